/**
 * Decides what a C++ module exports. A static member or an inline function's static variable is defined wherever it
 * is used, and the loader merges all that are exported under one name, even between modules that know nothing of each
 * other. So a module exports just those that one of its own shared libraries knows too.
 */
import { readGraph } from "./binaries.js";
import { sharedLibraryName } from "./libraries.js";

/** `module` exports everything now, and was linked from the `opened` files. */
export function symbolsToShare(module: string, opened: readonly string[]): string[] {
  const symbolsOf = (path: string) => readGraph(path)?.symbols.filter(({ binding }) => binding !== "local") ?? [];
  const libraries = [...new Set(opened)].filter((path) => sharedLibraryName.test(path));
  const known = new Set(libraries.flatMap(symbolsOf).map(({ name }) => name));
  return symbolsOf(module).flatMap(({ name, section }) => (section !== 0 && known.has(name) ? name : []));
}
