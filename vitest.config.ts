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

/** These replace a module or spy on a class, which other files must not see. */
const MOCKING = ["cli/commands", "working-copies", "after-a-write"];

const filesOf = (names: string[]): string[] => names.map((name) => `src/**/${name}.test.ts`);

export default defineConfig(({ mode }) => {
  const shared = { setupFiles: ["src/testing/detach-buffers.ts"], testTimeout: 120_000, maxWorkers: "100%" };
  const apart = filesOf(mode === "quick" ? MOCKING : [...SLOW, ...MOCKING]);
  const together = { include: filesOf(["*"]), exclude: filesOf([...SLOW, ...MOCKING]) };
  return {
    test: {
      // They run in the order of their names, so no slow file is left for the end.
      projects: [
        { test: { ...shared, name: "apart", include: apart } },
        // Most files take less time to run than to load their modules and start SQLite, so they share both.
        { test: { ...shared, name: "together", ...together, isolate: false } },
      ],
    },
  };
});
