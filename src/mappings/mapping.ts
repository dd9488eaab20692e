/** What a type family supplies: C text for each direction, and the Python type. */
import type { Release, ValueNotes } from "../infer/annotations.js";
import type { Lookup } from "../model/lookup.js";
import type { CType, FunctionType, Parameter } from "../model/types.js";
import type { Hint } from "./hint.js";

/** What a mapping may ask of the planner. A type, class or destructor is in the module only if something asks for it. */
export interface MappingContext {
  readonly lookup: Lookup;
  /** Absent for C. */
  readonly dialect?: Dialect | undefined;
  /** C text for the type's `frl_type`. */
  typeRef(type: CType): string;
  /** The Python class of a record or enum, by id. An enum with no name has none. */
  className(id: string): string | undefined;
  /** C text for an `frl_destructor` of pointers to `target`. */
  destructorRef(release: Release, target?: CType): string;
  /** Lets Python call pointers to such a function. */
  allowCalls(type: FunctionType): void;
  /** The trampoline for a function pointer; undefined if Python cannot implement its signature. */
  callback(
    type: FunctionType,
    notes: ValueNotes,
    name: string,
  ): { readonly ref: string; readonly hint: Hint } | undefined;
}

/** A parameter, with what the planning of a C++ call has found out about it. */
export interface PassedParameter extends Parameter {
  /** It stands for an object by value, so the callee cannot keep the object itself. */
  readonly isCopied?: boolean;
  /** The callee may keep the reference that it is given. */
  readonly isLasting?: boolean;
}

export interface InputSite {
  /** What to call a callback in messages. Without it, a function pointer takes only a C function. */
  readonly callbackName?: string | undefined;
  readonly isBesideLength?: boolean;
  /** Absent for a value that is part of another, or a callback's result. */
  readonly parameter?: PassedParameter | undefined;
}

/** The mappings of a language that has more types than C. */
export interface Dialect {
  input(type: CType, notes: ValueNotes, site: InputSite): Input;
  output(type: CType, notes: ValueNotes, position: Position, mayLieInBuffer: boolean): Output;
  /** An output of this type is a variable of the wrapper's, since it needs a constructor. */
  isLocalOutput(type: CType): boolean;
  /** Only the library makes objects of this class, so one that a callback gets outlasts the callback. */
  isHandle(id: string): boolean;
}

/** The callee takes an argument over. `check` is a call that gives -1 to refuse that; the others are statements. */
export interface Handover {
  check(variable: string): string;
  commit?(variable: string): string;
  /** `heir` gives C text for the span that now keeps whatever the argument kept. Call it only to use that text. */
  after(variable: string, heir: () => string): string;
}

/** The callee works on a copy, whose changes go back to the Python value. Both steps are conditions for failure. */
export interface WriteBack {
  readonly before?: ((source: string, variable: string) => string) | undefined;
  readonly after: (source: string, variable: string) => string;
}

/** C code that puts a value in an input's variable. */
export interface Supply {
  readonly code: string;
  /** If so, `code` is a call that gives -1 on failure. Otherwise it is a statement. */
  readonly canFail: boolean;
}

export const statement = (code: string): Supply => ({ code, canFail: false });
export const fallibleCall = (code: string): Supply => ({ code, canFail: true });

/** From Python to C. */
export interface Input {
  /** A `value` is converted straight into a C variable. A `span` holds memory until the wrapper ends. */
  readonly storage: "value" | "span";
  /** A C call that gives -1 on failure. */
  convert(source: string, variable: string): string;
  /** A quicker `convert`, after which the span is fit for nothing but `frl_data` and `frl_release`. */
  readonly convertDataOnly?: Input["convert"] | undefined;
  /** What C is given. */
  value(variable: string): string;
  /** `untyped`: `value` is the span's `void *`. `cast`: it is that pointer with its own type, in parentheses. */
  readonly valueForm?: "untyped" | "cast" | undefined;
  /** Puts a C expression, such as a default, in the variable. */
  supply(variable: string, expression: string): Supply;
  readonly hint: Hint;
  /** A result may point into the argument. */
  readonly lendsMemory?: boolean;
  /** Flags for `frl_check_shape`. */
  readonly shapeFlags?: string;
  /** Why C could reach past the argument's end. */
  readonly unchecked?: string | undefined;
  /** Declarations that the conversion needs beside the variable. */
  locals?(variable: string): readonly string[];
  /** The converted value, where that is not the variable itself. */
  lvalue?(variable: string): string;
  readonly handover?: Handover | undefined;
  readonly writeBack?: WriteBack | undefined;
}

/** What a result has to be told about its call. */
export interface Origin {
  /** C text for the object that the result is borrowed from, or `NULL`. Call it only to use that text. */
  readonly owner: () => string;
  /** With `false`, a result whose ownership was guessed is freed only by `close()`. */
  readonly autoFree: boolean;
}

/** For a value that is borrowed from nothing. */
export const noOwner: Origin = { owner: () => "NULL", autoFree: true };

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
  /** The Python object refers to C memory, which may belong to an argument. */
  readonly isReference?: boolean;
  /** `wrap` has to run even if the call failed, or something would leak. */
  readonly takesOwnership?: boolean;
}

/** Where a value from C turns up, which sets its default form. */
export type Position = "result" | "allocated" | "field" | "callback";

export function valueInput(convert: Input["convert"], hint: Hint): Input {
  return {
    storage: "value",
    convert,
    hint,
    value: (name) => name,
    supply: (name, text) => statement(`${name} = ${text};`),
  };
}

export function spanInput(convert: Input["convert"], hint: Hint, more: Partial<Input> = {}): Input {
  const supply = (name: string, text: string): Supply => statement(`frl_lend_raw(&${name}, ${text});`);
  const valueForm = more.value ? undefined : "untyped";
  return { storage: "span", convert, hint, value: (name) => `frl_data(&${name})`, valueForm, supply, ...more };
}
