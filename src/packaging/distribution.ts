/** A Python project: its metadata, its configurations, and the user's own Python beside the modules. */
import { basename, dirname, join, resolve } from "node:path";
import { loadConfig } from "../config/load.js";
import { isFile, listFolder, readIfPresent, statIfPresent } from "../toolchain/files.js";
import type { Member } from "./archives.js";
import { type Metadata, projectMetadata } from "./metadata.js";
import type { Pyproject } from "./pyproject.js";
import { filesUnder, isLitter, matcher, memberFrom, pathFrom } from "./tree.js";
import { importNameOf, projectNameOf } from "./versions.js";

export interface Distribution {
  readonly metadata: Metadata;
  /** The absolute paths of top-level packages and `.py` files. */
  readonly packages: readonly string[];
  /** What those hold, each with the path at which it is installed. */
  readonly files: readonly { readonly source: string; readonly path: string }[];
}

export const firstVersion = "0.1.0";

export const describeModule = (name: string) => `The ${name} extension module.`;

export function configPaths({ root, tool }: Pyproject): string[] {
  return (tool.modules ?? ["ferrule.toml"]).map((path) => resolve(root, path));
}

/** As far as they are known without a build. One that is not stated is in no package. */
export function configuredNames(pyproject: Pyproject): string[] {
  return configPaths(pyproject).flatMap((path) => loadConfig(path).module.name ?? []);
}

/** A folder of C sources may have the project's name too, so a package has to hold some Python. */
export function findPackage(root: string, name: string): string | undefined {
  const holdsPython = (folder: string) =>
    filesUnder(folder, "", (path) => isLitter(folder, path)).some((path) => path.endsWith(".py"));
  const folders = [join(root, "src", name), join(root, name)];
  return folders.find((folder) => isFile(join(folder, "__init__.py"))) ?? folders.find(holdsPython);
}

function packagesOf({ root, project, tool, fault }: Pyproject, moduleNames: readonly string[]): string[] {
  if (tool.packages) {
    const missing = tool.packages.find((path) => !statIfPresent(resolve(root, path)));
    if (missing === undefined) return tool.packages.map((path) => resolve(root, path));
    throw fault("tool.ferrule.packages", `names "${missing}", which does not exist`, "check its path and spelling");
  }
  const parents = moduleNames.filter((name) => name.includes(".")).map((name) => name.replace(/\..*/, ""));
  const own = findPackage(root, importNameOf(project.name));
  const isExcluded = matcher(tool.exclude);
  const inSrc = listFolder(join(root, "src")).filter(
    (path) => !isLitter("", path) && !isExcluded(pathFrom(root, path)),
  );
  const packages = [
    ...parents.flatMap((name) => findPackage(root, name) ?? []),
    ...[...(own ? [own] : []), ...inSrc].filter((folder) => isFile(join(folder, "__init__.py"))),
  ];
  return [...new Set(packages)];
}

function versionIn(packagePath: string): string[] {
  const text = readIfPresent(isFile(packagePath) ? packagePath : join(packagePath, "__init__.py"))?.toString();
  return /^__version__\s*(?::[^=\n]+)?=\s*["']([^"'\n]+)["']/m.exec(text ?? "")?.slice(1) ?? [];
}

export function describeDistribution(pyproject: Pyproject, moduleNames: readonly string[]): Distribution {
  const { root, tool } = pyproject;
  const packages = packagesOf(pyproject, moduleNames);
  const isExcluded = matcher(tool.exclude);
  const files = packages.flatMap((start) => {
    const parent = dirname(start);
    const isLeftOut = (path: string) => isLitter(parent, path) || isExcluded(pathFrom(root, join(parent, path)));
    return filesUnder(parent, basename(start), isLeftOut).map((path) => ({ source: join(parent, path), path }));
  });
  return { metadata: projectMetadata(pyproject, packages.flatMap(versionIn)[0]), packages, files };
}

/** For a module that has no `pyproject.toml`. */
export function bareDistribution(moduleName: string): Distribution {
  const description = describeModule(moduleName);
  const readme = { text: `${description}\n`, "content-type": "text/plain" };
  const project = { name: projectNameOf(moduleName), version: firstVersion, description, readme, "license-files": [] };
  const fault = (key: string, problem: string): never => {
    throw new Error(`${key} ${problem}`);
  };
  return { metadata: projectMetadata({ root: process.cwd(), project, tool: {}, fault }), packages: [], files: [] };
}

export function packageMembers({ files }: Distribution): Member[] {
  return files.map(({ source, path }) => memberFrom(source, path));
}
