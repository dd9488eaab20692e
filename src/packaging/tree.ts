/** The files of a project's folder. Paths here are relative to that folder, and have `/` on every system. */
import { readdirSync, readFileSync, realpathSync } from "node:fs";
import { basename, isAbsolute, join, posix, relative } from "node:path";
import picomatch from "picomatch";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { fileUnreadable } from "../diagnostics/packaging.js";
import { generatedMarker } from "../emit/source.js";
import { withSlashes } from "../read/input/search-path.js";
import { isFile, readIfPresent, statIfPresent, systemMessage } from "../toolchain/files.js";
import type { Member } from "./archives.js";

export function pathFrom(root: string, path: string): string {
  return withSlashes(relative(root, path));
}

export function isInside(root: string, path: string): boolean {
  const way = pathFrom(root, path);
  return !/^\.\.(\/|$)/.test(way) && !isAbsolute(way);
}

/** Follows links, but not in a circle. `isLeftOut` is asked about folders too. */
export function filesUnder(root: string, start: string, isLeftOut: (path: string) => boolean): string[] {
  const visit = (path: string, ancestors: readonly string[]): string[] => {
    const stats = statIfPresent(join(root, path));
    if (!stats?.isDirectory()) return stats?.isFile() ? [path] : [];
    const real = realpathSync(join(root, path));
    if (ancestors.includes(real)) return [];
    return readOrFail(real, () => readdirSync(real).sort())
      .map((name) => posix.join(path, name))
      .flatMap((child) => (isLeftOut(child) ? [] : visit(child, [...ancestors, real])));
  };
  return visit(start, []);
}

/** A glob that matches a folder matches all that is in it. */
export function matcher(globs: readonly string[] = []): (path: string) => boolean {
  const bare = globs.map((glob) => glob.replace(/^\.?\/|\/+$/g, "")).filter(Boolean);
  const isMatch = picomatch([...bare, ...bare.map((glob) => `${glob}/**`)], { dot: true });
  return (path) => isMatch(path);
}

export function filesMatching(root: string, glob: string): string[] {
  const { base, glob: rest } = picomatch.scan(glob.replace(/^\.?\//, ""));
  const depth = rest.includes("**") ? Number.POSITIVE_INFINITY : posix.join(glob).split("/").length;
  const isMatch = matcher([glob]);
  const isLeftOut = (path: string) => isLitter(root, path) || (path.split("/").length > depth && !isMatch(path));
  return filesUnder(root, base, isLeftOut).filter(isMatch);
}

/** What tools leave behind: hidden files, caches, environments, and the output of a build in place. */
export function isLitter(root: string, path: string): boolean {
  const name = basename(path);
  if (/^(\..*|__pycache__|node_modules)$|\.(py[co]|egg-info|(cpython-[\w-]+|abi3)\.so|pyd)$|~$/.test(name)) return true;
  if (!name.endsWith(".pyi")) return isFile(join(root, path, "pyvenv.cfg"));
  return readIfPresent(join(root, path))?.toString().split("\n", 1)[0]?.includes(generatedMarker) ?? false;
}

/** `path` is the name that it gets in the archive. */
export function memberFrom(file: string, path: string): Member {
  const isExecutable = (Number(statIfPresent(file)?.mode ?? 0) & 0o100) !== 0;
  return { path, content: readOrFail(file, () => readFileSync(file)), isExecutable };
}

function readOrFail<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new FerruleError(fileUnreadable(path, systemMessage(error)));
  }
}
