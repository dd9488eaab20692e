/** Files that appear whole or not at all, and temporary ones that never outlive ferrule. */
import { createHash, randomBytes } from "node:crypto";
import { type BigIntStats, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";

const temporaries = new Set<string>();

// A program that uses the library may exit while a build is still under way.
process.once("exit", discardTemporaries);

/** An unused path in `folder`. Whatever is put there goes with `discard` or `discardTemporaries`. */
export function temporaryPath(folder: string): string {
  const path = join(folder, `.ferrule-${randomBytes(8).toString("hex")}`);
  temporaries.add(path);
  return path;
}

export function discard(path: string): void {
  temporaries.delete(path);
  try {
    // A compiler that was just stopped may still add a file while the folder is emptied.
    rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  } catch {
    // A leftover must not hide the outcome of the work itself.
  }
}

/** A process that ends on a signal has no exit event, and must call this itself. */
export function discardTemporaries(): void {
  for (const path of temporaries) discard(path);
}

export interface FileContent {
  readonly path: string;
  readonly content: Uint8Array | string;
  readonly isExecutable?: boolean | undefined;
  /** Its format has no room for the line that marks a generated file, so it replaces whatever has its name. */
  readonly isUnmarked?: boolean | undefined;
}

/** Writes all before it renames any. A process that has an old file mapped keeps the old one. */
export function replaceFiles(files: readonly FileContent[]): void {
  const staged = files.map((file) => ({ ...file, temporary: temporaryPath(dirname(file.path)) }));
  try {
    for (const { temporary, content, isExecutable } of staged) {
      writeFileSync(temporary, content, { flag: "wx", mode: isExecutable ? 0o777 : 0o666 });
    }
    for (const { temporary, path } of staged) moveOver(temporary, path);
  } finally {
    for (const { temporary } of staged) discard(temporary);
  }
}

/**
 * Windows refuses to replace a module that some process has loaded, but lets it be renamed. What was set aside goes
 * with a later build.
 */
function moveOver(temporary: string, path: string): void {
  if (process.platform === "win32" && /\.(pyd|dll)$/i.test(path) && isFile(path)) {
    renameSync(path, `${temporary}.old`);
    for (const old of listFolder(dirname(path))) if (/\.ferrule-\w+\.old$/.test(old)) discard(old);
  }
  renameSync(temporary, path);
}

export function statIfPresent(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isFile(path: string): boolean {
  return statIfPresent(path)?.isFile() ?? false;
}

export function readIfPresent(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/** The paths of what a folder holds, sorted; none if it cannot be read. */
export function listFolder(folder: string): string[] {
  try {
    return readdirSync(folder)
      .sort()
      .map((name) => join(folder, name));
  } catch {
    return [];
  }
}

export function digest(content: Uint8Array | string): string {
  return createHash("sha256").update(content).digest("hex");
}

/** Node's text for a failed system call, without the code before it and the temporary path after it. */
export function systemMessage(error: unknown): string {
  const message = error instanceof Error ? error.message : String(error);
  return /^[A-Z]+: ([^,]+),/.exec(message)?.[1] ?? message;
}

export function isWithin(folder: string, path: string): boolean {
  // Compilers for Windows write either separator.
  return (sep === "/" ? path : path.replaceAll("/", sep)).startsWith(folder + sep);
}

/** What `parser` makes of a binary file. Undefined if it is absent, or so damaged that an offset leads outside it. */
export function parseFile<T>(path: string, parser: (bytes: Buffer) => T | undefined): T | undefined {
  const bytes = readIfPresent(path);
  try {
    return bytes && parser(bytes);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
