/**
 * Data goes one way through ferrule, so a stage may import only from itself and from those before it, and no files may
 * import each other in a cycle. An import of a type counts like any other.
 */
const stages = [
  "diagnostics",
  "model",
  "config",
  "clang",
  "read",
  "bodies",
  "evidence",
  "infer",
  "surface",
  "mappings",
  "plan",
  "emit",
  "toolchain",
  "project",
  "pipeline",
  "packaging",
  "embed",
  "check",
  "index",
  "cli",
];

const within = (names) => `^src/(${names.join("|")})[/.]`;

module.exports = {
  forbidden: [
    ...stages.slice(0, -1).map((stage, position) => ({
      name: `${stage}-imports-a-later-stage`,
      severity: "error",
      from: { path: within([stage]) },
      to: { path: within(stages.slice(position + 1)) },
    })),
    {
      name: "only-infer-hears-evidence",
      comment:
        "Later stages read decisions, and never a claim, a source or a word list. pipeline/study/ gathers evidence.",
      severity: "error",
      from: { path: within(stages.slice(stages.indexOf("infer") + 1)), pathNot: "^src/pipeline/study/" },
      to: { path: within(["evidence"]), pathNot: "^src/evidence/studies.ts" },
    },
    { name: "not-in-any-stage", severity: "error", from: {}, to: { path: "^src/", pathNot: within(stages) } },
    {
      name: "only-clang-touches-libclang",
      severity: "error",
      from: { pathNot: within(["clang"]) },
      to: { path: "node_modules/koffi/" },
    },
    { name: "circular", severity: "error", from: {}, to: { circular: true } },
    { name: "unresolved", severity: "error", from: {}, to: { couldNotResolve: true } },
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "require", "node", "default"] },
  },
};
