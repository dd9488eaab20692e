/** Guesses the macros by which a library's build tells its headers that they are compiled for the library itself. */
import { readIfPresent } from "../../toolchain/files.js";

const DIRECTIVE = /^[ \t]*#[ \t]*(?:(?:el)?if.*|define[ \t]+(\w+))/gm;
/** Such as `GLIB_COMPILATION`, `BUILDING_LIBCURL` and `IN_LIBXML`. They reveal private fields and headers. */
const SWITCH = /\b_*(?:[A-Z][A-Z0-9]*_(?:COMPILATION|BUILDING|INTERNALS?)|BUILDING_[A-Z0-9_]+|IN_LIB[A-Z0-9]+)_*\b/g;

/** The switches that some of the files test and none defines. */
export function buildSwitchesIn(files: readonly string[]): string[] {
  const [tested, defined] = [new Set<string>(), new Set<string>()];
  for (const file of files) {
    for (const [line, name] of readIfPresent(file)?.toString("latin1").matchAll(DIRECTIVE) ?? []) {
      if (name) defined.add(name);
      else for (const each of line.match(SWITCH) ?? []) tested.add(each);
    }
  }
  return [...tested].filter((name) => !defined.has(name)).sort();
}
