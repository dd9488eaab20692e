/** The vocabulary in which evidence describes a parameter, a result or a field. */
import type { Place } from "../diagnostics/diagnostic.js";
import type { Certainty, Source } from "./sources.js";

/** One settled question about a value, with the evidence that settled it. */
export interface Note<T> {
  readonly value: T;
  readonly source: Source;
  readonly certainty: Certainty;
  /** The user or the compiler vouches for it. */
  readonly isFirm: boolean;
  /** For `inspect`, such as "`n` is named like a length and follows `x`". */
  readonly reason: string;
  /** The TOML line, inside the declaration's table, that would undo or change it: `params.x.shape = []`. */
  readonly override: string;
  /** The line of the configuration file that sets it, if one does. */
  readonly place?: Place | undefined;
}

export type ExpressionPart =
  | { readonly kind: "text"; readonly text: string }
  /** By index from 0, whether it was written as a name or as `$2`. In a callback's own notes, the callback's. */
  | { readonly kind: "parameter"; readonly index: number }
  /** How many elements Python has passed for that parameter. Only a guess writes this. */
  | { readonly kind: "count"; readonly index: number }
  | { readonly kind: "result" }
  /** A sibling, in the notes of a field. */
  | { readonly kind: "field"; readonly name: string };

/** One C expression, with balanced brackets and no line break, whose references are resolved. */
export interface Expression {
  readonly text: string;
  readonly parts: readonly ExpressionPart[];
  /** The expression is the number of elements that fit in this parameter, which counts bytes. */
  readonly bytesIn?: number;
}

/** How an owned value is freed. */
export type Release =
  | { readonly kind: "never" }
  | { readonly kind: "free" }
  | { readonly kind: "delete" }
  | { readonly kind: "delete[]" }
  | { readonly kind: "function"; readonly name: string };

/** What a call probably does to the length of the vectors in an object. */
export type Resizing = "grows" | "may-resize";

/** How a value is passed, and in what form. Other parameters are named by index from 0. */
export interface PassingValues {
  dir: "in" | "out" | "inout";
  /** Never empty: `shape = []` rules a shape out. It counts bytes for a `void *`. */
  shape: readonly Expression[];
  order: "C" | "F";
  used: Expression;
  terminated: boolean;
  next: string;
  as: "str" | "bytes" | "list" | "array" | "int" | "bool" | "pointer" | "object";
  /** How Python frees this result or output. With `never`, Python does not own it. */
  free: Release;
  /** The parameter that this result or output is borrowed from. */
  owner: number;
  /** The type counts references, and Python takes one of its own: to a borrowed result, or for C to steal. */
  ref: { readonly take: string; readonly release: string };
  nullable: boolean;
  default: Expression;
  value: Expression;
  drop: boolean;
  scratch: boolean;
  /** On a text field: the sibling that says how far the text may be read, if no NUL comes first. */
  limit: Expression;
  /** A glob has made this pointer to bytes an output of one byte, although C may well write a whole string there. */
  mayOverflow: boolean;

  /** On a function pointer: the `void *` parameter that carries its closure, and the callback's own that receives it. */
  userData: { readonly parameter: number; readonly received: number };
  destroy: number;
  /** Absent means `kept`. */
  scope: "call" | "once" | "kept";
  onError: Expression;
}

/** What C does with an argument. Inference turns these into one `Lifetime`, so no later stage sees them. */
export interface LifetimeValues {
  /** C frees the argument or takes it over, so the call closes the object. */
  consumed: boolean;
  /** A destructor's `T **`. It takes an instance, which is closed if C writes NULL. */
  cleared: boolean;
  /** C stores the argument and frees it later: in that parameter, in the result (`RESULT`), or in a global. */
  adoptedBy: number | "global";
  /** C may take the argument over, and with `adoptedBy` stores it in that parameter. The object stays usable. */
  disowned: { readonly adoptedBy?: number };
  /** That parameter stores a pointer to the argument. */
  keptBy: number;
  /** C stores the argument, and there is no object to tie it to. */
  keptForGood: boolean;
  /**
   * C may go on using the argument for as long as `by` lives, or else for good. `hook` is the callback that releases it.
   * With `isItem`, `by` is a container, which is meant to keep more with each call.
   */
  retained: { readonly by?: number; readonly hook?: number; readonly isItem?: boolean };
}

/** Findings that only add a check or choose a message. No setting changes one, so `inspect` does not list them. */
export interface PrecautionValues {
  /** A pointer has a neighbour that looks like its length, although the two are not paired. */
  besideLength: boolean;
  /** An integer is named like a length or a dimension. */
  namedLikeSize: boolean;
  /** A pointer is named like several things. */
  namedLikeArray: boolean;
  /** A pointer to a struct is declared or described as an array. */
  holdsMany: boolean;
  /** `adoptedBy` is about the objects in this table, which itself stays the caller's. */
  givesElements: boolean;
  /** A borrowed result is a new object, which another call may still adopt. */
  adoptable: boolean;
  /** Why the function cannot be called `known`, whatever else is settled. */
  doubt: string;
  /** An owned or consumed object counts its references, and the call gives or takes exactly one. */
  counted: boolean;
  /** Python stops freeing this result when it loses sight of it. `bare` memory has no destructor to go by. */
  tentative: "object" | "bare";
  /** The call takes a reference of its own to the argument, and stores that in this parameter or in a global. */
  sharedWith: number | "global";
  /** A result, or an adopted argument, is certain to be freed by its owner, so Python must not give it away. */
  lent: boolean;
  /** The call frees or adopts the argument, so an object that is `lent` is refused. */
  needsOwnership: boolean;
  /** C takes the struct for the start of a larger one, or counts references to it, so Python's own is refused. */
  madeByC: boolean;
  /** The call may detach objects from the argument, after which nothing in it counts as `lent`. */
  unsettles: boolean;
  /** On the first argument of a C++ function: the call may move the elements of the argument's vectors. */
  resizes: Resizing;
  /** On the first argument of a C++ function: the call may destroy objects that the argument owns. */
  removes: boolean;
}

export type NoteValues = PassingValues & LifetimeValues & PrecautionValues;
export type NoteKey = keyof NoteValues;
export type NoteValue<Key extends NoteKey> = NoteValues[Key];

/** What is settled so far. `null` marks a key that is ruled out, so that no weaker source fills it in. */
export type Notes = { readonly [Key in NoteKey]?: Note<NoteValue<Key>> | null };

/** The value of a claim that its key does not apply: "this text is copied, so nothing keeps it". */
export const RULED_OUT = Symbol("ruled out");

/** The answer that one source gives to one question. */
export interface Verdict extends Note<unknown> {
  readonly key: NoteKey;
}

const LIFETIME_KEYS: Readonly<Record<keyof LifetimeValues, true>> = {
  consumed: true,
  cleared: true,
  adoptedBy: true,
  disowned: true,
  keptBy: true,
  keptForGood: true,
  retained: true,
};

const PRECAUTION_KEYS: Readonly<Record<keyof PrecautionValues, true>> = {
  besideLength: true,
  namedLikeSize: true,
  namedLikeArray: true,
  holdsMany: true,
  givesElements: true,
  adoptable: true,
  doubt: true,
  counted: true,
  tentative: true,
  sharedWith: true,
  lent: true,
  needsOwnership: true,
  madeByC: true,
  unsettles: true,
  resizes: true,
  removes: true,
};

export function isPrecaution(key: NoteKey): boolean {
  return key in PRECAUTION_KEYS;
}

export function isAboutLifetime(key: NoteKey): boolean {
  return key in LIFETIME_KEYS;
}
