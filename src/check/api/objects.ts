/** How Python objects and CPython's constants appear in the tree of a function's body. */
import type { Expr, Type } from "../../bodies/syntax/tree.js";
import { fieldKey, sourceText } from "../../bodies/syntax/walk.js";

/** Whether a record starts with `PyObject`, as `read/hooks.ts` marked it. Undefined if the record is incomplete. */
export const isObject = (type: Type | undefined) => type?.mark;
export const isObjectPointer = (type: Type | undefined) => type?.kind === "pointer" && isObject(type.target) === true;

/** Names that belong to CPython's API, public or private. */
export const hasApiPrefix = (name: string) => /^_?Py/.test(name);

/** For `self->items[i]` gives `Record.items[]`, which stands for all elements of that array in every instance. */
export function elementKey(expr: Expr | undefined): string | undefined {
  const array = expr?.kind === "element" ? expr.pointer : undefined;
  return array?.kind === "field" && isObject(array.owner) ? `${fieldKey(array)}[]` : undefined;
}

/** The variable behind each of CPython's constants, and its usual name, in the order of their `Py_CONSTANT_` numbers. */
export const CONSTANTS: readonly (readonly [variable: string, name: string])[] = [
  ["_Py_NoneStruct", "Py_None"],
  ["_Py_FalseStruct", "Py_False"],
  ["_Py_TrueStruct", "Py_True"],
  ["_Py_EllipsisObject", "Py_Ellipsis"],
  ["_Py_NotImplementedStruct", "Py_NotImplemented"],
  // These have no variable of their own.
  ...["ZERO", "ONE", "EMPTY_STR", "EMPTY_BYTES", "EMPTY_TUPLE"].map(
    (name) => [`_Py_CONSTANT_${name}`, `Py_CONSTANT_${name}`] as const,
  ),
];

export const SINGLETONS: ReadonlyMap<string, string> = new Map(CONSTANTS);

/** An expression for a message, with `Py_None` in place of `&_Py_NoneStruct`. */
export const describe = (expr: Expr) => sourceText(expr, SINGLETONS);
