/** @type {import("dependency-cruiser").IConfiguration} */
export default {
  forbidden: [
    {
      name: "no-circular",
      comment: "Give one side what it needs, rather than the whole of the other.",
      severity: "error",
      from: {},
      // A thread names the workers' script only to have its address.
      to: { circular: true, viaOnly: { pathNot: "^src/worker[.]ts$" } },
    },
    {
      name: "ui-folders-point-one-way",
      comment: "Move what both folders need into one that is below them.",
      severity: "error",
      scope: "folder",
      from: { path: "^src/ui/[^/]+$" },
      to: { path: "^src/ui/[^/]+$", circular: true },
    },
  ],
  options: {
    includeOnly: "^src/",
    // Imports of types alone count too.
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
  },
};
