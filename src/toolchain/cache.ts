/**
 * Results kept between runs, one atomically written file each: a line with the hash of the rest, a line of JSON,
 * then the payload. A cache that is damaged or cannot be written only costs time.
 */
import { mkdirSync, utimesSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { digest, discard, isFile, listFolder, readIfPresent, replaceFiles, statIfPresent } from "./files.js";
import { userCacheFolder } from "./host.js";
import { isCurrent, type Stamp, stampFiles } from "./stamps.js";

export interface Cacheable<T> {
  /** Survives JSON. */
  readonly value: T;
  readonly payload?: Uint8Array;
  /** Absolute paths that the result depends on, including those where the lack of a file mattered. */
  readonly dependencies: readonly string[];
  /** It depends on something that cannot be watched, and is not stored. */
  readonly isVolatile?: boolean;
}

export interface Cached<T> extends Cacheable<T> {
  readonly payload: Uint8Array;
  readonly wasCached: boolean;
}

const entryFormat = 1;
const day = 24 * 60 * 60 * 1000;
const longestUnused = 30 * day;

export function cacheFolder(): string {
  return resolve(process.env.FERRULE_CACHE_DIR || join(userCacheFolder(), "ferrule"));
}

/** The part of a key that holds these environment variables. */
export function environmentKey(names: readonly string[]): Record<string, string | undefined> {
  return Object.fromEntries(names.map((name) => [name, process.env[name]]));
}

/** The stored result for `key` if its dependencies are unchanged, or else a fresh one. */
export async function cached<T>(kind: string, key: unknown, compute: () => Promise<Cacheable<T>>): Promise<Cached<T>> {
  const folder = join(cacheFolder(), "entries");
  const path = join(folder, `${kind}-${digest(JSON.stringify([entryFormat, key]))}`);
  const stored = load<T>(path);
  if (stored) return stored;

  const startedAt = Date.now();
  const result = { payload: new Uint8Array(), ...(await compute()), wasCached: false };
  const stamps = result.isVolatile ? undefined : stampFiles(result.dependencies, startedAt);
  if (stamps) {
    bestEffort(() => {
      // Damage may have left a file for the folder, or a folder for the entry.
      if (isFile(folder)) discard(folder);
      if (statIfPresent(path)?.isDirectory()) discard(path);
      mkdirSync(folder, { recursive: true });
      const header = `${JSON.stringify({ value: result.value, stamps })}\n`;
      const body = Buffer.concat([Buffer.from(header), result.payload]);
      replaceFiles([{ path, content: Buffer.concat([Buffer.from(`${digest(body)}\n`), body]) }]);
      pruneDaily(folder);
    });
  }
  return result;
}

function load<T>(path: string): Cached<T> | undefined {
  const content = readIfPresent(path);
  if (!content) return undefined;
  const hashEnd = content.indexOf("\n");
  const body = content.subarray(hashEnd + 1);
  if (content.toString("latin1", 0, hashEnd) !== digest(body)) return undefined;

  const headerEnd = body.indexOf("\n");
  const { value, stamps }: { value: T; stamps: Stamp[] } = JSON.parse(body.toString("utf8", 0, headerEnd));
  if (!stamps.every(isCurrent)) return undefined;
  bestEffort(() => utimesSync(path, new Date(), new Date()));
  return { value, payload: body.subarray(headerEnd + 1), dependencies: stamps.map(([file]) => file), wasCached: true };
}

function age(path: string): number {
  return Date.now() - Number(statIfPresent(path)?.mtimeMs ?? 0);
}

function pruneDaily(folder: string): void {
  const marker = join(folder, "last-pruned");
  if (age(marker) < day) return;
  writeFileSync(marker, "");
  for (const path of listFolder(folder)) if (age(path) > longestUnused) discard(path);
}

function bestEffort(action: () => void): void {
  try {
    action();
  } catch {
    // A read-only or full cache folder must not fail the build.
  }
}
