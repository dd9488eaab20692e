/** Recognises the classes of the standard library that have a Python form. */
import type { ClangType } from "../../clang/ast.js";
import { templateArguments, typeArguments } from "../../clang/cpp.js";
import { CppKind } from "../../clang/cpp-kinds.js";
import type { StandardFamily, StandardType } from "../../model/types.js";
import { ownerOf, standardName } from "./entities.js";

export interface StandardShape extends Pick<StandardType, "family" | "className" | "length" | "hasDeleter"> {
  readonly args: readonly ClangType[];
}

const ALL = Number.POSITIVE_INFINITY;

/** Each class's family, and how many of its template arguments the family has. */
const FAMILIES = new Map<string, readonly [StandardFamily, number]>([
  ["basic_string", ["string", 1]],
  ["basic_string_view", ["string_view", 1]],
  ["monostate", ["monostate", 0]],
  ["chrono::time_point", ["system_time", 0]],
  ["basic_istream", ["istream", 0]],
  ["basic_ostream", ["ostream", 0]],
  ["optional", ["optional", 1]],
  ["vector", ["vector", 1]],
  ["deque", ["sequence", 1]],
  ["list", ["sequence", 1]],
  ["multiset", ["sequence", 1]],
  ["unordered_multiset", ["sequence", 1]],
  ["multimap", ["sequence", 2]],
  ["unordered_multimap", ["sequence", 2]],
  ["reference_wrapper", ["reference_wrapper", 1]],
  ["weak_ptr", ["shared_ptr", 1]],
  ["array", ["array", 1]],
  ["span", ["span", 1]],
  ["initializer_list", ["initializer_list", 1]],
  ["set", ["set", 1]],
  ["unordered_set", ["set", 1]],
  ["unique_ptr", ["unique_ptr", 1]],
  ["shared_ptr", ["shared_ptr", 1]],
  ["map", ["map", 2]],
  ["unordered_map", ["map", 2]],
  ["pair", ["tuple", 2]],
  ["tuple", ["tuple", ALL]],
  ["variant", ["variant", ALL]],
  ["function", ["function", 1]],
]);

/** A dynamic extent is the largest `size_t`, which reads as -1. */
function lengthOf({ declaration }: ClangType): { length?: number } {
  const length = templateArguments(declaration).find((each) => typeof each === "bigint");
  return length !== undefined && length >= 0n ? { length: Number(length) } : {};
}

/** `type` is a canonical class type. */
export function standardShape(type: ClangType, valueClasses: readonly string[]): StandardShape | undefined {
  const { declaration } = type;
  const className = standardName(declaration) ?? "";
  const [family, count] = valueClasses.includes(className) ? (["value", 0] as const) : (FAMILIES.get(className) ?? []);
  if (!family || ownerOf(declaration)?.kind !== CppKind.Namespace) return undefined;
  const all = typeArguments(type);
  const [first, second] = all;
  const shape = { family, args: all.slice(0, count).filter((arg) => arg !== undefined) };
  switch (family) {
    case "string":
    case "string_view":
      return /^(char|wchar_t)$/.test(first?.canonical.spelling ?? "") ? shape : undefined;
    case "istream":
    case "ostream":
      return first?.canonical.spelling === "char" ? shape : undefined;
    case "system_time":
      return first && standardName(first.canonical.declaration) === "chrono::system_clock" ? shape : undefined;
    case "value":
      return { ...shape, className, ...lengthOf(type) };
    case "array":
    case "span":
      return { ...shape, ...lengthOf(type) };
    case "unique_ptr":
      return second && standardName(second.canonical.declaration) === "default_delete"
        ? shape
        : { ...shape, hasDeleter: true };
    default:
      return shape;
  }
}
