/** Libraries often keep their headers in a folder of their own, just below one that is searched. */
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { Diagnostic, Place } from "../../diagnostics/diagnostic.js";
import { includeNotFound } from "../../diagnostics/reading.js";

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

export function missingHeader(name: string, searched: readonly string[], place?: Place): Diagnostic {
  const below = searched.flatMap((folder) => entriesOf(folder).map((entry) => join(folder, entry)));
  const homes = /^\.\.?\//.test(name) ? [] : below.filter((folder) => existsSync(join(folder, name)));
  return includeNotFound(name, searched, homes.length === 1 ? homes[0] : undefined, place);
}
