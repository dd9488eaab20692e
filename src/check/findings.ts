/** What `check` reports. */
import type { Spot } from "../bodies/syntax/tree.js";

export const RULES = {
  leak: "A reference or a block of memory is never released.",
  "borrowed-return": "A function that must return a new reference returns one that it does not own.",
  "over-release": "A reference is released, or given away, by code that does not own it.",
  "use-after-release": "An object, or something borrowed from it, is used after its release.",
  "null-deref": "A pointer that may be NULL, or was never set, is used.",
  "error-protocol": "A function fails with no exception set, or succeeds with one.",
  format: "A format string does not agree with its arguments.",
  "wrong-type": "A value is used as a kind of object that it is not.",
  "type-not-ready": "A static type is used without PyType_Ready.",
  "dangling-buffer": "Memory is freed while an array still points into it.",
  "buffer-not-released": "A Py_buffer is never released.",
  "half-built-dealloc": "A destructor needs a field that a failed constructor never set.",
} as const;

export type Rule = keyof typeof RULES;

export interface Step extends Spot {
  readonly message: string;
}

export interface Finding extends Spot {
  readonly rule: Rule;
  readonly function: string;
  readonly message: string;
  readonly remedy: string;
  /** The steps that lead to it, in order. The last is the finding itself. */
  readonly path: readonly Step[];
}

/** A finding that needs no path. */
export function findingAt(at: Spot, within: string, rule: Rule, message: string, remedy: string): Finding {
  return { rule, ...at, function: within, message, remedy, path: [{ ...at, message }] };
}
