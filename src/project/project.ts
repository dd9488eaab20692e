/** Merges the options, the configuration file, pkg-config and the environment into one description of a module. */
import { basename, dirname, isAbsolute, resolve } from "node:path";
import type { Config, ModuleConfig } from "../config/config.js";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { nothingToRead, unknownInput } from "../diagnostics/inputs.js";
import { cppFlagsAmong } from "../toolchain/cpp-flags.js";
import { librariesAmong } from "../toolchain/flags.js";
import type { Libraries } from "../toolchain/libraries.js";
import { type PackageFlags, packageFlags } from "../toolchain/pkg-config.js";
import { limitedApi } from "../toolchain/stable-abi.js";
import { environmentWords } from "../toolchain/words.js";
import {
  type CompileSettings,
  forcedInclude,
  parseMacro,
  readCompileFlags,
  resolveLinkFlags,
  withoutOverridden,
} from "./compile-settings.js";
import { classifyInputs, type Input, type InputKind, kindOf, locate } from "./inputs.js";
import { languageOf } from "./language.js";
import { checkedModuleName, defaultModuleName, stemOf } from "./naming.js";
import type { Options } from "./options.js";

export interface Project extends CompileSettings {
  readonly name: string;
  readonly config: Config | undefined;
  /** Of the headers. Undefined means C, unless they turn out to need C++. */
  readonly language: "c" | "c++" | undefined;
  /** Absolute, or names to find on the include path. */
  readonly headers: readonly string[];
  readonly sources: readonly string[];
  /** `std` is for C only. */
  readonly cppStd: string | undefined;
  /** What the C++ compiler gets in place of `cflags`. */
  readonly cppFlags: readonly string[];
  /** Known after reading: what makes the module's unit call the user's functions, and not built-in ones. */
  readonly ownFunctionFlags?: readonly string[];
  readonly libraries: Libraries;
  readonly only: readonly string[];
  readonly exclude: readonly string[];
  /** What `--read` names, as absolute paths. */
  readonly studied: readonly string[];
  readonly isStrict: boolean;
  readonly isAbi3: boolean;
  readonly isForWheel: boolean;
  readonly keepsUndefined: boolean;
  readonly separatesRuntime: boolean;
  /** The paths that decided all this. */
  readonly dependencies: readonly string[];
}

export async function resolveProject(options: Options, standardModules: readonly string[]): Promise<Project> {
  const given = classifyInputs(options.inputs ?? []);
  const configPath = given.find(({ kind }) => kind === "config")?.path;
  // The schema library takes longer to load than most headers take to read.
  const config = configPath ? (await import("../config/load.js")).loadConfig(configPath) : undefined;
  const table: Partial<ModuleConfig> = config?.module ?? {};
  const inputs = given.flatMap((input) => (config && input.kind === "config" ? configuredInputs(config) : [input]));
  const pathsOf = (kind: InputKind) => unique(inputs.filter((input) => input.kind === kind).map(({ path }) => path));
  const [headers, sources] = [pathsOf("header"), pathsOf("source")];
  if (headers.length + sources.length === 0 && !config?.module.code)
    throw new FerruleError(nothingToRead(config && { file: config.path }));

  const packages = await packageFlags([...(table.packages ?? []), ...(options.packages ?? [])]);
  const base = configPath ? dirname(configPath) : process.cwd();
  const forC = compileSettings(options, table, packages, base, []);
  const evidence = { headers, sources, hasCode: Boolean(table.code), hasCppStandard: forC.cppStd !== undefined };
  const language = languageOf({ ...evidence, chosen: options.language ?? table.language });
  const isCpp = language === "c++";
  const settings = isCpp ? compileSettings(options, table, packages, base, environmentWords("CXXFLAGS")) : forC;

  const searchedFor = [...headers, ...settings.forcedIncludes].filter((name) => !isAbsolute(name));
  return {
    ...settings,
    name: moduleName(options, config, inputs, standardModules),
    config,
    headers,
    sources,
    language,
    cflags: forC.cflags,
    cppFlags: isCpp ? cppFlagsAmong(settings.cflags) : forC.cflags,
    libraries: {
      files: pathsOf("library"),
      names: [...(table.libraries ?? []).filter((name) => !isAbsolute(name)), ...(options.libraries ?? [])],
      folders: unique([...(options.libraryDirs ?? []).map((folder) => resolve(folder)), ...(table.libraryDirs ?? [])]),
      flags: [
        resolveLinkFlags(packages.libs, process.cwd()),
        resolveLinkFlags(table.ldflags ?? [], base),
        resolveLinkFlags(environmentWords("LDFLAGS"), process.cwd()),
        resolveLinkFlags(options.ldflags ?? [], process.cwd()),
        librariesAmong(settings.cflags),
      ],
    },
    only: [...(table.only ?? []), ...(options.only ?? [])],
    exclude: [...(table.exclude ?? []), ...(options.exclude ?? [])],
    studied: unique([...(table.read ?? []), ...(options.read ?? []).map((path) => resolve(path))]),
    isStrict: Boolean(options.strict || table.strict),
    isAbi3: usesStableAbi(options, table),
    isForWheel: options.wheel ?? false,
    keepsUndefined: options.keepUndefined ?? false,
    separatesRuntime: options.separateRuntime ?? false,
    dependencies: [
      ...[...given, ...inputs].map(({ path }) => resolve(path)),
      ...searchedFor.flatMap((name) => [resolve(name), resolve(base, name)]),
      ...packages.dependencies,
    ],
  };
}

function usesStableAbi(options: Options, table: Partial<ModuleConfig>): boolean {
  return Boolean(options.abi3 || table.abi3);
}

function unique<T>(items: readonly T[]): T[] {
  return [...new Set(items)];
}

function configuredInputs({ module, modulePlaces }: Config): Input[] {
  const stray = module.sources.find((path) => kindOf(path) !== "source");
  if (stray !== undefined) throw new FerruleError(unknownInput(stray, modulePlaces.sources));
  // A bare name was not beside the file, and must not be taken from the current folder instead.
  const header = (path: string): Input =>
    isAbsolute(path) ? locate("header", path, modulePlaces.headers) : { kind: "header", path };
  return [
    ...module.headers.map(header),
    ...module.sources.map((path) => locate("source", path, modulePlaces.sources)),
    ...module.libraries.filter(isAbsolute).map((path) => locate("library", path, modulePlaces.libraries)),
  ];
}

/** Where they disagree, the command line wins over CFLAGS, that over the file, and that over pkg-config. */
export function compileSettings(
  options: Options,
  table: Partial<ModuleConfig>,
  packages: PackageFlags,
  base: string,
  cxxflags: readonly string[],
): CompileSettings & Pick<Project, "cppStd"> {
  const weakestFirst: CompileSettings[] = [
    readCompileFlags(packages.cflags, process.cwd()),
    readCompileFlags(table.cflags ?? [], base),
    {
      includeDirs: table.includeDirs ?? [],
      macros: [...(usesStableAbi(options, table) ? [limitedApi] : []), ...(table.defines ?? [])].map((define) =>
        parseMacro({ define }),
      ),
      forcedIncludes: [],
      std: table.std,
      cflags: [],
    },
    readCompileFlags(environmentWords("CFLAGS"), process.cwd()),
    readCompileFlags(cxxflags, process.cwd()),
    readCompileFlags(options.cflags ?? [], process.cwd()),
    {
      includeDirs: (options.includeDirs ?? []).map((folder) => resolve(folder)),
      macros: (options.macros ?? []).map(parseMacro),
      forcedIncludes: (options.forcedIncludes ?? []).map((file) => forcedInclude(file, process.cwd())),
      std: options.std,
      cflags: [],
    },
  ];
  return {
    includeDirs: unique(weakestFirst.toReversed().flatMap((layer) => layer.includeDirs)),
    macros: withoutOverridden(weakestFirst.flatMap((layer) => layer.macros)),
    forcedIncludes: unique(weakestFirst.flatMap((layer) => layer.forcedIncludes)),
    std: weakestFirst.findLast(({ std }) => std !== undefined && !std.includes("++"))?.std,
    cppStd: weakestFirst.findLast(({ std }) => std?.includes("++"))?.std,
    cflags: weakestFirst.flatMap((layer) => layer.cflags),
  };
}

function moduleName(
  options: Options,
  config: Config | undefined,
  inputs: readonly Input[],
  standardModules: readonly string[],
): string {
  if (options.module !== undefined) return checkedModuleName(options.module);
  if (config?.module.name !== undefined) return checkedModuleName(config.module.name, config.modulePlaces.name);
  const path = inputs[0]?.path ?? config?.path ?? "";
  const stem = basename(path) === "ferrule.toml" ? basename(dirname(path)) : stemOf(path);
  return defaultModuleName(stem, standardModules);
}
