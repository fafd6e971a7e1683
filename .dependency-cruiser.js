/** @type {import("dependency-cruiser").IConfiguration} */
export default {
  forbidden: [
    {
      name: "no-circular",
      comment: "Give one side what it needs, rather than the whole of the other.",
      severity: "error",
      from: {},
      to: { circular: true },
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
