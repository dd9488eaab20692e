/** The part of a table's name that picks one overload: `(size_t) const`. */
import type { FunctionDeclaration } from "../../model/declarations.js";
import type { Lookup } from "../../model/lookup.js";
import { spell } from "../../model/spelling.js";
import type { CType, Parameter } from "../../model/types.js";

/** C++ text without what cannot change its meaning here: spacing, and a leading `::`. */
export function compact(text: string): string {
  return text
    .replace(/(^|[(,<]|\bconst\s)\s*::/g, "$1")
    .replace(/\s+/g, "")
    .replace("(void)", "()");
}

/** Splits a compact name before its parameter list. That of `operator()` is the second pair of brackets. */
export function splitOverload(key: string): { path: string; overload?: string } {
  const qualifiers = /\)((?:const|volatile|&)*)(?:noexcept)?$/.exec(key);
  if (!qualifiers) return { path: key };
  let [start, depth] = [qualifiers.index, 1];
  while (depth > 0 && start > 0) depth += { ")": 1, "(": -1 }[key[--start] ?? ""] ?? 0;
  const path = key.slice(0, start);
  if (depth > 0 || /(^|::)operator$/.test(path)) return { path: key };
  return { path, overload: key.slice(start, qualifiers.index + 1) + qualifiers[1] };
}

/** Compact: as the header writes it, with qualified names, and with no typedefs. */
export function overloadSpellings({ cpp, params }: FunctionDeclaration, lookup: Lookup): string[] {
  if (!cpp) return [];
  const own = compact(cpp.overload).replace(/noexcept$/, "");
  const declared = params.slice(cpp.role === "method" || cpp.role === "destructor" ? 1 : 0);
  const list = (text: (param: Parameter) => string) =>
    compact(`(${declared.map(text).join(",")})`) + own.slice(own.lastIndexOf(")") + 1);
  const canonical = (param: Parameter) => canonicalParameter(param, lookup);
  return [own, list((param) => param.written ?? canonical(param)), list(canonical)];
}

function canonicalParameter({ type, binding }: Parameter, lookup: Lookup): string {
  const text = canonicalType({ ...type, isConst: binding === "const" }, lookup);
  return binding === undefined ? text : `${text}${binding === "rvalue" ? "&&" : "&"}`;
}

function canonicalType(type: CType, lookup: Lookup): string {
  const qualifier = type.isConst ? "const " : "";
  if (type.kind === "bool") return `${qualifier}bool`;
  if (type.kind !== "pointer" || type.target.kind === "function" || type.target.kind === "array") {
    return spell({ ...type, typedefs: [], qualifiedByTypedef: false }, lookup);
  }
  const sign = { lvalue: "&", rvalue: "&&", none: `*${qualifier}` }[type.reference ?? "none"];
  return canonicalType(type.target, lookup) + sign;
}
