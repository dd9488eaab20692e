/** Refuses files that are too large to read, or that a compiler would misread. */
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { CursorKind } from "../../clang/kinds.js";
import type { Unit } from "../../clang/unit.js";
import { type Diagnostic, FerruleError } from "../../diagnostics/diagnostic.js";
import { fileTooLarge, tooManyDeclarations } from "../../diagnostics/limits.js";
import { limits } from "../../model/limits.js";
import { swallowedLineFault, wideEncodingFault } from "./encoding.js";
import type { SearchPath } from "./search-path.js";

function firstBytes(path: string): string {
  const [start, descriptor] = [Buffer.alloc(4), openSync(path, "r")];
  try {
    return start.toString("latin1", 0, readSync(descriptor, start));
  } finally {
    closeSync(descriptor);
  }
}

function faultOnSight(path: string): Diagnostic | undefined {
  try {
    const { size } = statSync(path);
    return size > limits.headerBytes
      ? fileTooLarge(path, size, limits.headerBytes)
      : wideEncodingFault(path, firstBytes(path));
  } catch {
    // Clang says why a file cannot be opened.
    return undefined;
  }
}

/** What shows without a parse. */
export function checkFiles(paths: readonly string[]): void {
  const faults = paths.flatMap((path) => faultOnSight(path) ?? []);
  if (faults.length > 0) throw new FerruleError(...faults);
}

/** Throws what is wrong with the user's files, and returns warnings about installed ones, which they cannot mend. */
export function checkUnit(unit: Unit, search: SearchPath, subject: string): Diagnostic[] {
  const { topLevel } = unit;
  if (topLevel.length > limits.declarations)
    throw new FerruleError(tooManyDeclarations(subject, topLevel.length, limits.declarations));
  const included = topLevel.flatMap((cursor) => (cursor.kind === CursorKind.Inclusion && cursor.includedFile) || []);
  const files = [...new Set(included)].filter(({ path }) => !search.isBuiltIn(path) && !search.isPython(path));
  checkFiles(files.map(({ path }) => path));
  return files.flatMap(({ path, bytes }) => {
    const fault = swallowedLineFault(path, bytes);
    if (fault && search.systemName(path) === undefined) throw new FerruleError(fault);
    return fault ? [{ ...fault, severity: "warning" } as const] : [];
  });
}
