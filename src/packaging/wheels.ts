/** Builds modules, and makes an ordinary or an editable wheel of them. */
import { basename, dirname, resolve } from "node:path";
import { type Diagnostic, FerruleError } from "../diagnostics/diagnostic.js";
import { moduleHidden, sameModuleTwice, wheelNeedsFolders } from "../diagnostics/packaging.js";
import { displayPath } from "../diagnostics/print.js";
import { runCommand } from "../pipeline/run.js";
import type { Products, Summary } from "../pipeline/stages.js";
import { companionFiles, writeModule } from "../pipeline/write.js";
import { kindOf } from "../project/inputs.js";
import type { Options } from "../project/options.js";
import type { Cached } from "../toolchain/cache.js";
import { findPython } from "../toolchain/python.js";
import type { Member } from "./archives.js";
import {
  bareDistribution,
  configPaths,
  type Distribution,
  describeDistribution,
  packageMembers,
} from "./distribution.js";
import { hasOwnProject, type Pyproject, readPyproject } from "./pyproject.js";
import { wheelTag, writeWheel } from "./wheel-file.js";

export interface WheelResult {
  readonly wheelPath: string;
  readonly modules: readonly Summary[];
  /** Those of the modules too. */
  readonly warnings: readonly Diagnostic[];
}

type Built = Cached<Products["build"]>;
type Progress = ((step: string) => void) | undefined;

/** With no inputs, a project's own configurations are built. */
async function buildAll(pyproject: Pyproject | undefined, options: Options, progress: Progress) {
  const inputLists = pyproject && !options.inputs?.length ? configPaths(pyproject).map((path) => [path]) : undefined;
  const built: Built[] = [];
  for (const inputs of inputLists ?? [options.inputs]) {
    built.push(await runCommand("build", { ...options, inputs }, progress));
  }
  const names = built.map(({ value }) => value.name);
  const distribution = pyproject ? describeDistribution(pyproject, names) : bareDistribution(names[0] ?? "");
  requireImportable(names, distribution);
  const modules = built.map(({ value: { name, counts, warnings } }) => ({ name, counts, warnings }));
  const isAbi3 = built.every(({ value }) => value.versionedName !== undefined);
  return { built, distribution, modules, tag: wheelTag(await findPython(options.python), isAbi3) };
}

function requireImportable(names: readonly string[], { files }: Distribution): void {
  for (const [index, name] of names.entries()) {
    if (names.indexOf(name) !== index) throw new FerruleError(sameModuleTwice(name));
    const stem = name.replaceAll(".", "/");
    const rival = files.find(({ path }) => path === `${stem}.py` || path === `${stem}/__init__.py`);
    if (rival) throw new FerruleError(moduleHidden(name, displayPath(rival.source)));
  }
}

/**
 * Type checkers read installed stubs only from a package with a `py.typed`. So a top-level module is installed as the
 * `__init__` of a package, which is imported just the same.
 */
function moduleMembers({ value, payload }: Built, own: readonly Member[]): Member[] {
  const { name, fileName, stub, cpp } = value;
  const parts = name.split(".");
  const stem = parts.join("/");
  const submodules = cpp?.submoduleStubs ?? [];
  const isTopLevel = parts.length === 1;
  const suffix = fileName.slice(fileName.indexOf("."));
  const ancestors = parts.slice(1).map((_, index) => parts.slice(0, index + 1).join("/"));
  const typedPackage =
    ancestors.find((folder) => own.some(({ path }) => path === `${folder}/__init__.py`)) ?? ancestors.at(-1) ?? stem;
  return [
    { path: isTopLevel ? `${stem}/__init__${suffix}` : stem + suffix, content: payload, isExecutable: true },
    { path: isTopLevel || submodules.length > 0 ? `${stem}/__init__.pyi` : `${stem}.pyi`, content: stub },
    ...submodules.map(({ path, text }) => ({ path: [...parts.slice(0, -1), path].join("/"), content: text })),
    ...companionFiles(isTopLevel ? stem : parts.slice(0, -1).join("/"), value),
    { path: `${typedPackage}/py.typed`, content: "" },
  ];
}

export async function buildWheel(out: string, options: Options, progress?: Progress): Promise<WheelResult> {
  const config = options.inputs?.find((path) => kindOf(path) === "config");
  const root = [...(config ? [dirname(resolve(config))] : []), process.cwd()].find(hasOwnProject);
  const pyproject = root === undefined ? undefined : readPyproject(root);
  const { built, distribution, modules, tag } = await buildAll(pyproject, { ...options, wheel: true }, progress);
  const own = packageMembers(distribution);
  // The user's own stub or `py.typed` wins.
  const members = [...built.flatMap((module) => moduleMembers(module, own)), ...own];
  const contents = [...new Map(members.map((member) => [member.path, member])).values()];
  const folders = [...new Set(built.flatMap(({ value }) => value.libraryFolders))].map(displayPath);
  return {
    wheelPath: writeWheel(out, distribution.metadata, tag, contents),
    modules,
    warnings: [...modules.flatMap(({ warnings }) => warnings), ...(folders.length ? [wheelNeedsFolders(folders)] : [])],
  };
}

/** The modules are built in place, where `ferrule build` can renew them. The wheel only points there. */
export async function buildEditable(out: string, options: Options): Promise<WheelResult> {
  const pyproject = readPyproject(process.cwd());
  const { built, distribution, modules, tag } = await buildAll(pyproject, options, undefined);
  const { packages, metadata } = distribution;
  const importRoots = new Set(packages.map((path) => dirname(path)));
  for (const { value, payload } of built) {
    const home = packages.find((path) => basename(path) === value.name.split(".")[0]) ?? packages[0];
    const importRoot = home === undefined ? pyproject.root : dirname(home);
    importRoots.add(importRoot);
    await writeModule(importRoot, value, { content: payload, isExecutable: true });
  }
  const pointer = { path: `_${metadata.stem.split("-")[0]}_editable.pth`, content: `${[...importRoots].join("\n")}\n` };
  const warnings = modules.flatMap((module) => module.warnings);
  return { wheelPath: writeWheel(out, metadata, tag, [pointer]), modules, warnings };
}
