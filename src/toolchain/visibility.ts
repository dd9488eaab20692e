/**
 * Decides what a C++ module exports. A static member or an inline function's static variable is defined wherever it
 * is used, and the loader merges all that are exported under one name, even between modules that know nothing of each
 * other. So a module exports just those that one of its own shared libraries knows too.
 */
import { writeFileSync } from "node:fs";
import { sharedLibraryName, toLinker } from "./platform.js";
import { readSections } from "./sections.js";
import type { Workspace } from "./workspace.js";

/** The flags with which to link `module` again. It exports everything now, and was linked from the `opened` files. */
export function exportFlags(workspace: Workspace, module: string, opened: readonly string[]): string[] {
  const symbolsOf = (path: string) => readSections(path)?.symbols.filter(({ binding }) => binding !== "local") ?? [];
  const libraries = [...new Set(opened)].filter((path) => sharedLibraryName.test(path));
  const known = new Set(libraries.flatMap(symbolsOf).map(({ name }) => name));
  const shared = symbolsOf(module).filter(({ name, section }) => section !== 0 && known.has(name));
  const script = workspace.newPath("exports.map");
  writeFileSync(script, `{ global: PyInit_*;\n${shared.map(({ name }) => `"${name}";\n`).join("")}local: *; };\n`);
  return toLinker("--version-script", script);
}
