/** Tells whether the files behind a cached result are still what they were. */
import type { BigIntStats } from "node:fs";
import { digest, readIfPresent, statIfPresent } from "./files.js";

/** With no `stat`, there was no such file: its appearance would change the result. */
export type Stamp = readonly [path: string, stat?: string, hash?: string];

/** Compilers and the like are too big to hash on every build, and are not touched idly. */
const largestHashedSize = 4n << 20n;

function statFile(path: string): BigIntStats | undefined {
  const stats = statIfPresent(path);
  return stats?.isFile() ? stats : undefined;
}

/** The change time is the one that `cp -p` and `touch` cannot set back. */
function statText(stats: BigIntStats): string {
  return `${stats.ino}:${stats.size}:${stats.mtimeNs}:${stats.ctimeNs}`;
}

function hashOf(path: string): string | undefined {
  const content = readIfPresent(path);
  return content && digest(content);
}

function changedSince(stats: BigIntStats, time: number): boolean {
  // File times come from a clock that lags by a tick, and some file systems keep whole seconds only.
  const slack = stats.ctimeNs % 1_000_000_000n === 0n ? 2000 : 20;
  return Number(stats.ctimeMs) >= time - slack;
}

/** Undefined if a file changed after `startedAt`, since nobody knows which version the work saw. */
export function stampFiles(paths: Iterable<string>, startedAt: number): Stamp[] | undefined {
  const stamps: Stamp[] = [];
  for (const path of new Set(paths)) {
    const size = statFile(path)?.size;
    const hash = size !== undefined && size <= largestHashedSize ? hashOf(path) : undefined;
    // Taken after the hash, so that a write in between is seen.
    const stats = statFile(path);
    if (!stats) stamps.push([path]);
    else if (changedSince(stats, startedAt)) return undefined;
    else stamps.push(hash ? [path, statText(stats), hash] : [path, statText(stats)]);
  }
  return stamps;
}

export function isCurrent([path, stat, hash]: Stamp): boolean {
  const stats = statFile(path);
  if (!stats) return stat === undefined;
  return statText(stats) === stat || (hash !== undefined && hashOf(path) === hash);
}
