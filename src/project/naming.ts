import { basename } from "node:path";
import { FerruleError, type Place } from "../diagnostics/diagnostic.js";
import { badModuleName } from "../diagnostics/inputs.js";

const keywords = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for from global if
   import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/),
);

/** Only ASCII, because the name is also part of the C symbol `PyInit_NAME`. */
function toIdentifier(text: string): string {
  const name = text.replace(/\W/gu, "_").replace(/^(?=\d|$)/, "_");
  return keywords.has(name) ? `${name}_` : name;
}

/** `libfoo.so.1` and `libfoo.h` both give `libfoo`. */
export function stemOf(path: string): string {
  return basename(path).replace(/\.so(\.\d+)*$|\.[^.]*$/, "");
}

export function defaultModuleName(stem: string, standardModules: readonly string[]): string {
  const name = toIdentifier(stem);
  return standardModules.includes(name) ? `${name}_c` : name;
}

/** `pkg._core` gives `_core`, after which its files are named. */
export function fileStem(moduleName: string): string {
  return moduleName.slice(moduleName.lastIndexOf(".") + 1);
}

export function checkedModuleName(name: string, place?: Place): string {
  const valid = name.split(".").map(toIdentifier).join(".");
  if (valid !== name) throw new FerruleError(badModuleName(name, valid, place));
  return name;
}
