import { defineConfig } from "vitest/config";

/** Property tests and large imports, which take most of the time. */
const SLOW = [
  "analysis",
  "fields-in-store",
  "local-source",
  "paging",
  "grouping",
  "ranges",
  "facets",
  "remote",
  "import-files",
  "import-csv",
  "limits",
  "segmented-file",
];

export default defineConfig(({ mode }) => ({
  test: {
    include: ["src/**/*.test.ts"],
    exclude: mode === "quick" ? SLOW.map((name) => `**/${name}.test.ts`) : [],
    setupFiles: ["src/testing/detach-buffers.ts"],
    // Sharing modules between files halves the time. The full run keeps them apart.
    isolate: mode !== "quick",
    testTimeout: 120_000,
    maxWorkers: "100%",
  },
}));
