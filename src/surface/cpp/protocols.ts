/** Which of Python's container protocols a C++ class takes part in, judged by its members. */
import type { CppDeclaration } from "../../model/declarations.js";
import type { Lookup } from "../../model/lookup.js";

/** The special method that a container's `size()`, `contains(key)` or `count(key)` also stands for. */
export function protocolOf(
  { cpp, params, result }: CppDeclaration,
  siblings: readonly CppDeclaration[],
  lookup: Lookup,
): "__len__" | "__contains__" | undefined {
  if (cpp.role !== "method" || cpp.parent === undefined) return undefined;
  const isIterable = lookup.record(cpp.parent).cpp?.iteration !== undefined;
  if (!isIterable && !siblings.some((each) => each.cpp.operator === "[]")) return undefined;
  const form = `${result.kind} ${cpp.simpleName}(${params.length - 1})`;
  if (form === "integer size(0)") return "__len__";
  return form === "bool contains(1)" || (form === "integer count(1)" && isIterable && isMap(siblings))
    ? "__contains__"
    : undefined;
}

/** Iterating a map gives pairs, so Python's own `in`, which iterates, would never find a key. */
function isMap(members: readonly CppDeclaration[]): boolean {
  return members.some(({ cpp }) => cpp.operator === "[]") && !members.some(({ cpp }) => cpp.simpleName === "contains");
}

/** Whether a class with these members has a `size()` and is indexed by position, as opposed to by key. */
export function isSequence(siblings: readonly CppDeclaration[]): boolean {
  const has = (pattern: RegExp): boolean => siblings.some(({ cpp }) => pattern.test(cpp.simpleName));
  const indexes = siblings.filter(({ cpp, params }) => cpp.operator === "[]" && params.length === 2);
  const hasSize = siblings.some(
    ({ cpp, params, result }) =>
      cpp.simpleName === "size" && cpp.role === "method" && params.length === 1 && result.kind === "integer",
  );
  return (
    hasSize && indexes.every(({ params }) => params[1]?.type.kind === "integer") && !has(/^(find|count|contains|keys)$/)
  );
}

/**
 * A class with the first method and without the second has the second set to None. Python would otherwise iterate by
 * indexing upwards without end, and hash by identity objects that are equal by value.
 */
export const protocolsTurnedOff: ReadonlyMap<string, string> = new Map([
  ["__getitem__", "__iter__"],
  ["__eq__", "__hash__"],
]);
