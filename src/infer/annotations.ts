/** What is known about each value beyond its type: attributes, conventions and configuration, merged. */
import type { Diagnostic, Place } from "../diagnostics/diagnostic.js";

export interface Decision<T> {
  readonly value: T;
  /** Only a `convention` is a guess. */
  readonly source: "type" | "attribute" | "convention" | "config";
  /** For `inspect`, such as "`n` is named like a length and follows `x`". */
  readonly reason: string;
  /** The TOML line, inside the declaration's table, that would undo or change it: `params.x.shape = []`. */
  readonly override: string;
  /** Its line in the configuration file. */
  readonly place?: Place | undefined;
}

export type ExpressionPart =
  | { readonly kind: "text"; readonly text: string }
  /** By index from 0, whether it was written as a name or as `$2`. In a callback's own notes, the callback's. */
  | { readonly kind: "parameter"; readonly index: number }
  /** How many elements Python has passed for that parameter. Only a convention writes this. */
  | { readonly kind: "count"; readonly index: number }
  | { readonly kind: "result" }
  /** A sibling, in the notes of a field. */
  | { readonly kind: "field"; readonly name: string };

/** One C expression, with balanced brackets and no line break, whose references are resolved. */
export interface Expression {
  readonly text: string;
  readonly parts: readonly ExpressionPart[];
}

/** How an owned value is freed. */
export type Release =
  | { readonly kind: "never" }
  | { readonly kind: "free" }
  | { readonly kind: "delete" }
  | { readonly kind: "delete[]" }
  | { readonly kind: "function"; readonly name: string };

/** The one vocabulary of parameters, results and fields. Other parameters are named by index from 0. */
export interface ValueNotes {
  readonly dir?: Decision<"in" | "out" | "inout">;
  /** Never empty: `shape = []` in the configuration removes a guessed shape. Bytes, for `void *`. */
  readonly shape?: Decision<readonly Expression[]>;
  readonly order?: Decision<"C" | "F">;
  readonly used?: Decision<Expression>;
  readonly terminated?: Decision<boolean>;
  readonly next?: Decision<string>;
  readonly as?: Decision<"str" | "bytes" | "list" | "array" | "int" | "bool" | "pointer" | "object">;
  /** Python owns this result or output. Absent or `never`: it does not. */
  readonly free?: Decision<Release>;
  /** This result or output is borrowed from that parameter. */
  readonly owner?: Decision<number>;
  /** The callee takes this argument over or frees it: the object is closed by the call. */
  readonly consumed?: Decision<boolean>;
  readonly keptBy?: Decision<number>;
  /** C++: the callee may store this argument, and there is no object to tie it to. Never with `keptBy`. */
  readonly keptForGood?: Decision<boolean>;
  readonly nullable?: Decision<boolean>;
  readonly default?: Decision<Expression>;
  readonly value?: Decision<Expression>;
  readonly drop?: Decision<boolean>;
  readonly scratch?: Decision<boolean>;

  /**
   * A guess that C may have taken this argument over. If its ownership was itself a guess, Python stops freeing it,
   * and with `adoptedBy` it is from then on borrowed from that parameter. It stays usable.
   */
  readonly disowned?: Decision<{ readonly adoptedBy?: number }>;
  /**
   * A guess that C goes on using this argument, for as long as `by` lives or else for good. Unlike `keptBy`, it does not
   * stop a handle from being closed. `hook` releases it; passing -1 there asks C for a copy, and nothing is kept.
   * With `isItem`, `by` is a container, which is meant to keep more with each call.
   */
  readonly retained?: Decision<{ readonly by?: number; readonly hook?: number; readonly isItem?: boolean }>;
  /** On a text field: the sibling that says how far it may be read, if no NUL comes first. */
  readonly limit?: Decision<Expression>;
  /** A glob has made this pointer to bytes an output of one byte, although C may well write a whole string there. */
  readonly mayOverflow?: Decision<boolean>;
  /** A `T **` of a destructor: it takes an instance, and closes it if C writes NULL. */
  readonly cleared?: Decision<boolean>;

  /** On a function pointer: the `void *` parameter that carries its closure, and the callback's own that receives it. */
  readonly userData?: Decision<{ readonly parameter: number; readonly received: number }>;
  readonly destroy?: Decision<number>;
  /** Absent means `kept`. With `keptBy`, it is released when Python frees that object. */
  readonly scope?: Decision<"call" | "once" | "kept">;
  readonly onError?: Decision<Expression>;
  /** On a function pointer: its own parameters and result, with its typedef's table merged in. */
  readonly callback?: SignatureNotes;
}

export interface SignatureNotes {
  /** One for each parameter. */
  readonly params: readonly ValueNotes[];
  readonly returns: ValueNotes;
}

export interface ErrorRule {
  readonly when: Expression;
  readonly message?: Expression | undefined;
  readonly messagePlace?: Place | undefined;
  /** Where the code of an `OSError` comes from. Without one, `ffi.Error` is raised. */
  readonly osError: "errno" | "winerror" | undefined;
}

export interface FunctionNotes extends SignatureNotes {
  readonly name?: Decision<string>;
  readonly skip?: Decision<boolean>;
  readonly nogil?: Decision<boolean>;
  readonly error?: Decision<ErrorRule>;
  readonly invalidates?: Decision<number>;
  readonly vectorize?: Decision<boolean>;
}

export interface RecordNotes {
  readonly name?: Decision<string>;
  /** What `close()` calls. It is there with `auto-free = false` too. */
  readonly destructor?: Decision<Exclude<Release, { kind: "never" }>>;
  readonly fields: ReadonlyMap<string, ValueNotes>;
}

/** Has an entry for every function (by name) and every record (by id) of the model. */
export interface Annotations {
  readonly functions: ReadonlyMap<string, FunctionNotes>;
  readonly records: ReadonlyMap<string, RecordNotes>;
  /** Python names that the configuration gives to enums, by id. */
  readonly enumNames: ReadonlyMap<string, Decision<string>>;
  /** With `false`, a value that is owned on a guess is freed by `close()` alone. */
  readonly autoFree: boolean;
  /** What a `std::vector` becomes where it has no `as`. */
  readonly vectors: "list" | "array";
  readonly warnings: readonly Diagnostic[];
}
