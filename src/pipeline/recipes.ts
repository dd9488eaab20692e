/** The flags with which each kind of translation unit is compiled. The user's come last, so that they win. */

import { join } from "node:path";
import type { GeneratedSource } from "../emit/source.js";
import type { Preamble } from "../model/preamble.js";
import { macroFlag } from "../project/compile-settings.js";
import { isCppSource } from "../project/inputs.js";
import { fileStem } from "../project/naming.js";
import type { Project } from "../project/project.js";
import type { Unit } from "../toolchain/compile.js";
import { isClang } from "../toolchain/cpp-flags.js";
import { librariesOf } from "../toolchain/exports.js";
import { runtimeFlags } from "../toolchain/flags.js";
import { runtimeFolder } from "../toolchain/installation.js";
import { platformOf } from "../toolchain/platforms/index.js";
import { pythonLibraries } from "../toolchain/python.js";
import { limitedApi } from "../toolchain/stable-abi.js";
import type { Compiler } from "../toolchain/types.js";
import { cppModuleFlags, cppStandaloneFlags, defaultCppStandard } from "./cpp-recipes.js";
import { moduleCompiler, pythonComesFirst, type Tools } from "./tools.js";

const each = (flag: string, values: readonly string[]) => values.flatMap((value) => [flag, value]);
const stdFlag = (std: string | undefined) => (std === undefined ? [] : [`-std=${std}`]);
const includeFlags = (project: Project) => project.includeDirs.map((folder) => `-I${folder}`);

/** A wheel's bytes must not depend on the folder that it is built in, which `assert` would write into them. */
const wheelFlags = (project: Project) => (project.isForWheel ? [`-ffile-prefix-map=${process.cwd()}=.`] : []);

/** Python's headers have the same place in the search path as they have for the reader. */
const pythonFlags = (tools: Tools) =>
  each(pythonComesFirst(tools) ? "-isystem" : "-idirafter", tools.python.includeDirs);

/** Wrappers are C99, so the headers of an older project are read and compiled as that, with its `inline` rules. */
export function moduleDialect({ std }: Project): { std: string | undefined; cflags: string[] } {
  const isOld = std !== undefined && /^(c|gnu)(89|90)$|^iso9899:199[04]/.test(std);
  return isOld ? { std: std.startsWith("gnu") ? "gnu99" : "c99", cflags: ["-fgnu89-inline"] } : { std, cflags: [] };
}

/**
 * The hot paths are tuned by hand, and gain nothing from the rest of `-O2`, which takes twice as long. Clang has no
 * such middle way.
 */
function lightOptimisation(compiler: Compiler): string[] {
  const forGcc = ["-finline-small-functions", "-freorder-blocks-algorithm=stc", "-fipa-ra"];
  return ["-O1", "-foptimize-sibling-calls", "-falign-functions=16", ...(isClang(compiler) ? [] : forGcc)];
}

/** Turns off two passes of GCC that are slow on the runtime and barely improve it. */
const slowPasses = ["-fno-inline-functions-called-once", "-fno-tree-pta"];

export function runtimeUnit(project: Project, tools: Tools): Unit {
  const userFlags = runtimeFlags(project.cflags);
  const flags = [
    ...lightOptimisation(tools.compiler),
    ...(isClang(tools.compiler) ? [] : slowPasses),
    ...(project.language === "c++" ? [] : ["-DFRL_ONLY_C", "-fno-asynchronous-unwind-tables"]),
    ...["-std=gnu11", "-fPIC", "-fvisibility=hidden", "-fno-plt", "-fno-strict-aliasing"],
    ...["-ffunction-sections", "-fdata-sections", `-ffile-prefix-map=${runtimeFolder}=ferrule`],
    ...(project.isAbi3 ? [`-D${limitedApi}`] : []),
    ...each("-isystem", tools.python.includeDirs),
    ...userFlags,
  ];
  const isShared = !userFlags.some((flag) => /[/\\]/.test(flag));
  return { compiler: tools.compiler, flags, source: join(runtimeFolder, "ferrule.c"), isShared };
}

export function sourceUnit(project: Project, tools: Tools, source: string): Unit {
  const isCpp = isCppSource(source);
  const cppStd = project.cppStd ?? (project.language === "c++" ? defaultCppStandard : undefined);
  const flags = [
    ...["-O2", "-fPIC", "-fno-semantic-interposition"],
    ...wheelFlags(project),
    ...stdFlag(isCpp ? cppStd : project.std),
    ...project.macros.map(macroFlag),
    ...each("-include", project.forcedIncludes),
    ...includeFlags(project),
    ...(isCpp ? project.cppFlags : project.cflags),
    ...pythonFlags(tools),
  ];
  return { compiler: (isCpp && tools.cppCompiler) || tools.compiler, flags, source };
}

export interface ModuleText extends Pick<GeneratedSource, "text" | "runtimeInclude"> {
  readonly preamble: Preamble;
  readonly wantsFullOptimisation: boolean;
}

export function moduleFileName(project: Project): string {
  return `${fileStem(project.name)}_module.${project.language === "c++" ? "cpp" : "c"}`;
}

/** The line is left empty, so that the compiler's line numbers still match the source's origins. */
function withoutRuntimeInclude({ text, runtimeInclude }: ModuleText): string {
  if (!runtimeInclude) return text;
  const lines = text.split("\n");
  return lines.with(runtimeInclude.line - 1, "").join("\n");
}

/** In characters: some two seconds of compiling. */
const LARGE_UNIT = 700_000;

export function moduleUnit(project: Project, tools: Tools, module: ModuleText): Unit {
  const dialect = moduleDialect(project);
  const optimisation = module.wantsFullOptimisation ? ["-O2"] : lightOptimisation(moduleCompiler(project, tools));
  // `ferrule.h` comes by its path, which leaves that name free for a header of the user's. The compiler then reads it
  // before the source, so the macros that it has to see become flags too.
  const source = { name: moduleFileName(project), text: withoutRuntimeInclude(module) };
  const runtimeHeader = [
    ...(module.runtimeInclude?.macros ?? []).map(({ name, value }) => `-D${name}=${value}`),
    "-include",
    join(runtimeFolder, "ferrule.h"),
    `-ffile-prefix-map=${runtimeFolder}=ferrule`,
  ];
  if (project.language === "c++") {
    // The standard library relies on inlining.
    const inlining = ["-finline-functions", "-ftree-vectorize"];
    const own = cppModuleFlags(project, tools, module.preamble);
    return {
      compiler: moduleCompiler(project, tools),
      flags: [
        ...optimisation,
        ...inlining,
        ...wheelFlags(project),
        ...runtimeHeader,
        "-iquote",
        join(runtimeFolder, "support"),
        ...own,
        ...pythonFlags(tools),
      ],
      source,
    };
  }
  const flags = [
    ...optimisation,
    ...["-fPIC", "-fvisibility=hidden", "-fno-plt", "-fno-asynchronous-unwind-tables", "-fno-strict-aliasing"],
    // Either would compile, and then compute something else.
    ...["-Werror=implicit-function-declaration", "-Werror=int-conversion"],
    ...stdFlag(dialect.std),
    ...dialect.cflags,
    ...wheelFlags(project),
    ...runtimeHeader,
    ...each("-iquote", module.preamble.quoteDirs),
    ...includeFlags(project),
    ...(project.ownFunctionFlags ?? []),
    ...project.cflags,
    ...pythonFlags(tools),
  ];
  const hasOwnWay = isClang(tools.compiler) || project.cflags.some((flag) => /^-f(no-)?lto/.test(flag));
  return { compiler: tools.compiler, flags, source, isLarge: module.text.length > LARGE_UNIT && !hasOwnWay };
}

/** What another build system needs beside the generated source. */
export interface Recipe {
  readonly cflags: readonly string[];
  /** The user's sources that the generated one does not include. */
  readonly sources: readonly string[];
  /** What those need in addition: the generated source has its macros and forced includes written in. */
  readonly sourceCflags: readonly string[];
  readonly ldflags: readonly string[];
  /** For C++, or with `separateRuntime`: what the C compiler needs for the runtime, which is then a file of its own. */
  readonly runtimeCflags?: readonly string[];
}

const plain = ["-O2", "-fPIC", "-fno-strict-aliasing"];

/** For the module's generated source, in GCC's spelling. */
export function standaloneFlags(project: Project, tools: Tools, preamble: Preamble): string[] {
  if (project.language === "c++") return [...cppStandaloneFlags(project, tools, preamble), ...pythonFlags(tools)];
  const dialect = moduleDialect(project);
  return [
    ...plain,
    ...stdFlag(dialect.std),
    ...dialect.cflags,
    ...each("-iquote", preamble.quoteDirs),
    ...includeFlags(project),
    ...(project.ownFunctionFlags ?? []),
    ...project.cflags,
    ...pythonFlags(tools),
  ];
}

export function standaloneRecipe(project: Project, tools: Tools, preamble: Preamble): Recipe {
  const sources = project.sources.filter((source) => !preamble.includedSources.includes(source));
  const sourceCflags = [...project.macros.map(macroFlag), ...each("-include", project.forcedIncludes)];
  const { compiler } = tools;
  const platform = platformOf(compiler);
  const { importFolders } = librariesOf({ libraries: project.libraries, driver: compiler });
  const isCpp = project.language === "c++";
  const forRuntime = [...plain, ...runtimeFlags(project.cflags), ...pythonFlags(tools)];
  return {
    cflags: platform.spell(standaloneFlags(project, tools, preamble), moduleCompiler(project, tools)),
    sources,
    sourceCflags: sources.length > 0 ? platform.spell(sourceCflags, compiler) : [],
    ldflags: platform.standaloneLinkFlags(
      project.libraries,
      importFolders,
      pythonLibraries(tools.python, project.isAbi3),
    ),
    ...((isCpp || project.separatesRuntime) && { runtimeCflags: platform.spell(forRuntime, compiler) }),
  };
}
