/** Tells whether the files behind a cached result are still what they were. */
import type { BigIntStats } from "node:fs";
import { basename, dirname, sep } from "node:path";
import { digest, listFolder, readIfPresent, statIfPresent } from "./files.js";

export type Stamp = readonly [path: string, state: string, hash?: string];

const absent = "absent";

/** Compilers and the like are too big to hash on every build, and are not touched idly. */
const largestHashedSize = 4n << 20n;

/** The change time is the one that `cp -p` and `touch` cannot set back. */
function stateOf(stats: BigIntStats | undefined): string {
  if (!stats) return absent;
  return stats.isFile() ? `${stats.ino}:${stats.size}:${stats.mtimeNs}:${stats.ctimeNs}` : "not a file";
}

/** The dependency on which sources a folder holds, so that a new one is noticed. */
export function listingOf(folder: string): string {
  return `${folder}${sep}`;
}

const isListing = (path: string) => path.endsWith(sep);

/** A build may write its own module into the folder, so only the names that could be read count. */
function listingState(folder: string): string {
  const isRead = (path: string) => /\.([ch](c|h|pp|xx|\+\+)?|gir)$/i.test(path) || statIfPresent(path)?.isDirectory();
  const names = listFolder(folder).filter((path) => !/^(\.|__pycache__$)/.test(basename(path)) && isRead(path));
  return digest(names.sort().join("\n"));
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

/** One absent folder stands for all the files that it could hold. */
function outermostAbsent(path: string): string {
  const parent = dirname(path);
  return parent === path || statIfPresent(parent) ? path : outermostAbsent(parent);
}

/** The stages of one build depend on the same hundreds of headers, which need to be hashed only once. */
const latestStamps = new Map<string, Stamp>();

function knownHash(path: string, stats: BigIntStats): string | undefined {
  const [, state, hash] = latestStamps.get(path) ?? [];
  return state === stateOf(stats) ? hash : undefined;
}

/** Undefined if a file changed after `startedAt`, since nobody knows which version the work saw. */
export function stampFiles(paths: Iterable<string>, startedAt: number): Stamp[] | undefined {
  const stamps = new Map<string, Stamp>();
  for (const path of new Set(paths)) {
    if (isListing(path)) {
      stamps.set(path, [path, listingState(path)]);
      continue;
    }
    const before = statIfPresent(path);
    if (!before) {
      const missing = outermostAbsent(path);
      stamps.set(missing, [missing, absent]);
      continue;
    }
    const known = knownHash(path, before);
    const hash = known ?? (before.isFile() && before.size <= largestHashedSize ? hashOf(path) : undefined);
    // Taken again after a new hash, so that a write in between is seen.
    const stats = known ? before : statIfPresent(path);
    if (!stats || (stats.isFile() && changedSince(stats, startedAt))) return undefined;
    const stamp: Stamp = hash ? [path, stateOf(stats), hash] : [path, stateOf(stats)];
    stamps.set(path, stamp);
    latestStamps.set(path, stamp);
  }
  return [...stamps.values()];
}

export function isCurrent([path, state, hash]: Stamp): boolean {
  if (isListing(path)) return listingState(path) === state;
  return stateOf(statIfPresent(path)) === state || (hash !== undefined && hashOf(path) === hash);
}
