/**
 * ferrule's own wheel and sdist. The wheel's Python package is also the npm package, with its dependencies inside, and
 * holds enough to make the same wheel again.
 */
import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isFile } from "../toolchain/files.js";
import { ferruleVersion, packageFolder } from "../toolchain/installation.js";
import type { Member } from "./archives.js";
import { projectMetadata } from "./metadata.js";
import { readPyproject } from "./pyproject.js";
import { writeSdist } from "./sdist.js";
import { filesUnder, memberFrom } from "./tree.js";
import { platformTag, writeWheel } from "./wheel-file.js";

interface Manifest {
  readonly files?: readonly string[];
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly optionalDependencies?: Readonly<Record<string, string>>;
}

/** Node needs this one, and koffi's binary an older one. */
const oldestGlibcMinor = 28;
const isJunk = (path: string) => /^(node_modules|__pycache__|\..*)$/.test(basename(path));
const manifestIn = (folder: string): Manifest => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
const ownMetadata = () => projectMetadata(readPyproject(packageFolder), ferruleVersion());

function findDependency(name: string, from: string): string | undefined {
  const folder = join(from, "node_modules", name);
  if (isFile(join(folder, "package.json"))) return folder;
  return dirname(from) === from ? undefined : findDependency(name, dirname(from));
}

/** By name. Of the optional ones, which are koffi's binaries, npm has installed only this platform's. */
function dependenciesOf(folder: string, found = new Map<string, string>()): Map<string, string> {
  const { dependencies = {}, optionalDependencies = {} } = manifestIn(folder);
  for (const name of Object.keys({ ...dependencies, ...optionalDependencies })) {
    const home = findDependency(name, folder);
    if (home === undefined && name in optionalDependencies) continue;
    if (home === undefined || (found.get(name) ?? home) !== home) throw new Error(`need exactly one copy of ${name}`);
    if (!found.has(name)) dependenciesOf(home, found.set(name, home));
  }
  return found;
}

function glibcMinor(): number {
  const { header } = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  return Number(header.glibcVersionRuntime?.split(".")[1] ?? 0);
}

/** `platform` is as Python's sysconfig names it. */
export function buildOwnWheel(out: string, platform: string): string {
  const isManylinux = glibcMinor() >= oldestGlibcMinor;
  const copied = (folder: string, paths: readonly string[], to: string): Member[] =>
    paths.map((path) => ({ ...memberFrom(join(folder, path), join(to, path)), isExecutable: false }));
  const own = ["package.json", "README.md", "LICENSE", ...(manifestIn(packageFolder).files ?? [])];
  const ownFiles = own.flatMap((path) => filesUnder(packageFolder, path, isJunk));
  const launcher = join(packageFolder, "python", "ferrule");

  const dependencies = [...dependenciesOf(packageFolder)].flatMap(([name, folder]) => {
    const isUsed = (path: string) =>
      (/(^|\/)(licen[cs]e[^/]*|package\.json)$|\.([cm]?js|node)$/i.test(path) || name === "spdx-license-ids") &&
      !(isManylinux && path.startsWith("musl_")) &&
      !(name === "zod" && path.endsWith(".cjs"));
    return copied(folder, filesUnder(folder, "", isJunk).filter(isUsed), `ferrule/node_modules/${name}`);
  });
  const members = [
    ...copied(launcher, filesUnder(launcher, "", isJunk), "ferrule"),
    ...copied(packageFolder, ownFiles, "ferrule").filter(({ path }) => !path.endsWith(".d.ts")),
    ...dependencies,
  ];
  const tag = platformTag(platform).replace(/^linux/, isManylinux ? `manylinux_2_${oldestGlibcMinor}` : "$&");
  return writeWheel(out, ownMetadata(), `py3-none-${tag}`, members);
}

/** `sources` are the files and folders from which the wheel is built. */
export function buildOwnSdist(out: string, root: string, sources: readonly string[]): string {
  const files = sources.flatMap((path) => filesUnder(root, path, isJunk));
  return writeSdist(out, ownMetadata(), root, files);
}
