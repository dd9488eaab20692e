/** What a call may do. The API's tables and the summaries of the user's own functions are both written in these terms. */

import type { Spot } from "../../bodies/syntax/tree.js";
import type { Step } from "../findings.js";
import type { Range } from "./range.js";

/**
 * Where a value came from, which decides what the code owes it.
 *
 * - `presumed`: from an unknown function. It is new only if the code treats it so.
 * - `static`: `Py_None`, a static type.
 * - `field`: read from a field or a global, which may own it.
 * - `parameter`: of a function that only the user's code calls. What happens to it goes into the summary.
 */
export type Source = "new" | "presumed" | "borrowed" | "static" | "field" | "parameter" | "unknown" | "garbage";

export type Resource = "object" | "memory" | "buffer";

/**
 * How a failure comes about: from input (`real`), only when memory runs out, or only from a misuse that callers
 * usually rule out (`remote`). A remote one counts only where the code tests for it.
 */
export type Odds = "real" | "memory" | "remote";

/** The place in one of the user's functions that is at fault if its caller comes to harm. */
export interface Blame {
  readonly within: string;
  readonly path: readonly Step[];
  /** The failed call whose exception it leaves set. */
  readonly failure: { readonly what: string; readonly at: Spot; readonly isRaised?: boolean } | undefined;
}

/** A result, or what is written through a pointer. Numbers are positions of arguments. */
export interface Product {
  readonly range: Range;
  readonly source?: Source | undefined;
  readonly resource?: Resource | undefined;
  readonly sameAs?: number | undefined;
  /** It is valid only while that argument lives. */
  readonly lender?: number | undefined;
  /** It is an array over that argument's memory. */
  readonly over?: number | undefined;
  /** The name of its Python type. */
  readonly type?: string | undefined;
  /** Its type has been tested. */
  readonly isChecked?: boolean | undefined;
  /** The name of the global, such as `_Py_NoneStruct`. */
  readonly singleton?: string | undefined;
  /** It differs from every value that existed before. */
  readonly isFresh?: boolean | undefined;
  /** Something else keeps it alive for good, as `sys.modules` does a module. */
  readonly isKept?: boolean | undefined;
  /** It is an array of references that its lender owns. */
  readonly holdsItems?: boolean | undefined;
  /** What the fields of a new instance hold. */
  readonly fill?: "zero" | "garbage" | undefined;
  readonly blame?: Blame | undefined;
}

/** What an outcome requires of one argument, and does with it. */
export interface Effect {
  /** The outcome happens only for these values. */
  readonly when?: Range | undefined;
  readonly dereferences?: boolean | undefined;
  /** It is not even looked at, so it may have been released. */
  readonly isUntouched?: boolean | undefined;
  /** References added or, if negative, released or stolen. */
  readonly gain?: number | undefined;
  readonly steals?: boolean | undefined;
  readonly frees?: boolean | undefined;
  readonly escapes?: boolean | undefined;
  /** It goes to an unknown function, which may or may not take it over. */
  readonly isDoubted?: boolean | undefined;
  /** That argument takes a reference of its own to it; -1 is the result. */
  readonly keeper?: number | undefined;
  readonly output?: Product | undefined;
  /** `output` may not be written, so the old value may stay. */
  readonly isOptional?: boolean | undefined;
  /** `output` is written only over NULL. Anything else there is the caller's own buffer. */
  readonly isOnlyForNull?: boolean | undefined;
  /** What it points to is consumed, before `output` takes its place. */
  readonly replaces?: boolean | undefined;
  readonly buffer?: "acquire" | "release" | undefined;
}

export interface Outcome {
  readonly result: Product;
  readonly exception: "same" | "set" | "cleared" | "unknown";
  /** Only if the call has failed, when it might not have. */
  readonly failure?: Odds | undefined;
  /** The outcome happens only if an exception is set at the call, or only if none is. */
  readonly whenRaised?: boolean | undefined;
  /** The user's code sets the exception itself. */
  readonly isRaised?: boolean | undefined;
  /** The failure is the function's own refusal of an argument. */
  readonly isTypeError?: boolean | undefined;
  /** It depends on a field or the like, so a caller may know that it cannot happen. */
  readonly isGuess?: boolean | undefined;
  readonly effects: readonly (Effect | undefined)[];
}

export interface Contract {
  /** With none, it never returns. */
  readonly outcomes: readonly Outcome[];
  /** The same arguments give the same result. */
  readonly isPure?: boolean;
  /** The Python types that arguments must have. */
  readonly types?: readonly (string | undefined)[];
}
