/** What a type family supplies: C text for each direction, and the Python type. */
import type { Release, ValueNotes } from "../infer/annotations.js";
import type { Lookup } from "../model/lookup.js";
import type { CType, FunctionType } from "../model/types.js";
import type { Hint } from "./hint.js";

/** What a mapping may ask for. Asking for something is what brings it into the module. */
export interface Context {
  readonly lookup: Lookup;
  /** C text for the type's `fr_type`. */
  typeRef(type: CType): string;
  /** The Python class of a record or enum, by id. An enum with no name has none. */
  className(id: string): string | undefined;
  /** C text for an `fr_destructor`. */
  destructorRef(release: Release): string;
  /** Lets Python call pointers to such a function. */
  allowCalls(type: FunctionType): void;
  /** The trampoline for a function pointer; undefined if Python cannot implement its signature. */
  callback(
    type: FunctionType,
    notes: ValueNotes,
    name: string,
  ): { readonly ref: string; readonly hint: Hint } | undefined;
}

/** From Python to C. */
export interface Input {
  /** A `value` is converted straight into a C variable. A `span` holds memory until the wrapper ends. */
  readonly storage: "value" | "span";
  /** A C call that gives -1 on failure. */
  convert(source: string, variable: string): string;
  /** What C is given. */
  value(variable: string): string;
  /** Puts a C expression, such as a default, in the variable: a statement, or without `;` a call that can fail. */
  supply(variable: string, expression: string): string;
  readonly hint: Hint;
  /** A result may point into it. */
  readonly lendsMemory?: boolean;
  /** Flags for `fr_check_shape`. */
  readonly shapeFlags?: string;
  /** Why C could reach past it. */
  readonly unchecked?: string | undefined;
}

/** What a result has to be told about its call. */
export interface Origin {
  /** C text for the object that it is borrowed from. */
  readonly owner: string;
  /** With `false`, what is owned on a guess is freed only by `close()`. */
  readonly autoFree: boolean;
}

/** Extents and the like, as C text. They are evaluated only once the call is known to have succeeded. */
export interface Measures {
  readonly extents: readonly string[];
  readonly used?: string | undefined;
}

/** From C to Python. */
export interface Output {
  /** A C expression for a new reference. It takes ownership, if there is any to take. */
  wrap(value: string, origin: Origin): string;
  /** Gives that object its final form. */
  readonly finish?: (object: string, measures: Measures) => string;
  readonly hint: Hint;
  /** It stands for C memory, which may belong to an argument. */
  readonly isReference?: boolean;
  /** `wrap` has to run even if the call failed, or something would leak. */
  readonly takesOwnership?: boolean;
}

/** Where a value from C turns up, which sets its default form. */
export type Position = "result" | "allocated" | "field" | "callback";

export function valueInput(convert: Input["convert"], hint: Hint): Input {
  return { storage: "value", convert, hint, value: (name) => name, supply: (name, text) => `${name} = ${text};` };
}

export function spanInput(convert: Input["convert"], hint: Hint, more: Partial<Input> = {}): Input {
  const supply = (name: string, text: string): string => `fr_lend_raw(&${name}, ${text});`;
  return { storage: "span", convert, hint, value: (name) => `fr_data(&${name})`, supply, ...more };
}
