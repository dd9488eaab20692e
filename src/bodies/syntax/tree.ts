/** Function bodies as plain data: Clang's tree without casts, conversions and parentheses. */

export interface Spot {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export interface Type {
  /** `unknown` is a type that a missing header or a template's argument would have given. */
  readonly kind: "void" | "integer" | "floating" | "pointer" | "array" | "record" | "function" | "unknown";
  readonly spelling: string;
  readonly size: number;
  /** Of a pointer or an array. */
  readonly target?: Type;
  /** A record's name. */
  readonly record?: string;
  /** What `ReadHooks.markRecord` said of a record. */
  readonly mark?: boolean | undefined;
  /** These, and the size of a record, an array or a vector, are read only with `ReadHooks.isExact`. */
  readonly isConst?: boolean;
  readonly isSigned?: boolean;
  readonly hasPointers?: boolean;
}

export interface Variable {
  readonly name: string;
  readonly type: Type;
  /** Code outside the tree may change the variable: a lambda, a `cleanup` function, a statement that Clang lost. */
  isHidden?: boolean;
}

export interface Callee {
  readonly name: string;
  /** The same in every file for one function. */
  readonly key: string;
  /** `system` is any header on a system path; `nowhere` means that the function's header is missing. */
  readonly declared: "project" | "system" | "nowhere";
  /** As declared, without `this`. A C++ reference has the type that it refers to. */
  readonly parameterTypes?: readonly Type[];
  readonly neverReturns?: boolean;
  /** A C++ constructor, method or operator, which may keep whatever it is given. */
  readonly isMember?: boolean;
  readonly isVirtual?: boolean;
  /** It has the `malloc` attribute. */
  readonly isAllocator?: boolean;
}

export interface Call {
  readonly kind: "call";
  /** Undefined for a call through a pointer. */
  readonly callee: Callee | undefined;
  readonly pointer?: Expr | undefined;
  readonly args: readonly Expr[];
  /** The types of `args` before implicit conversions. Absent unless `ReadHooks.rewriteCall` adds them. */
  readonly argumentTypes?: readonly Type[] | undefined;
  /** In a graph: the type that the result is assigned to or returned as, which tells of an undeclared callee. */
  readonly expectedType?: Type | undefined;
  /** The function or macro that the source names. */
  readonly written: string;
  readonly type: Type;
  readonly at: Spot;
}

export interface Field {
  readonly kind: "field";
  readonly base: Expr;
  readonly name: string;
  /** The record that declares the field. */
  readonly owner: Type;
  /** In bytes, from the start of `base`. */
  readonly offset?: number | undefined;
  readonly type: Type;
}

export interface List {
  readonly kind: "list";
  readonly type: Type;
  readonly items: readonly { readonly field: string | undefined; readonly value: Expr }[];
}

export type Expr =
  | { readonly kind: "number"; readonly value: number; readonly written?: string }
  | { readonly kind: "text"; readonly value: string }
  | { readonly kind: "local"; readonly variable: Variable }
  | {
      readonly kind: "global";
      readonly name: string;
      readonly key: string;
      readonly type: Type;
      /** The variable is undeclared, so its type is a guess. */
      readonly isStandIn: boolean;
    }
  | { readonly kind: "function"; readonly callee: Callee }
  | Field
  /** `*p` is `p[0]`. */
  | { readonly kind: "element"; readonly pointer: Expr; readonly index: Expr; readonly at: Spot; readonly type?: Type }
  | { readonly kind: "address"; readonly of: Expr }
  | { readonly kind: "not"; readonly operand: Expr }
  | {
      readonly kind: "binary";
      readonly operator: string;
      readonly left: Expr;
      readonly right: Expr;
      /** Of arithmetic on pointers: the size of an element. */
      readonly scale?: number;
      readonly type?: Type;
    }
  | { readonly kind: "choice"; readonly test: Expr; readonly yes: Expr; readonly no: Expr; readonly at: Spot }
  | {
      readonly kind: "assign";
      readonly target: Expr;
      readonly value: Expr;
      /** As in `x++`, the expression gives what the target held before. */
      readonly yieldsOld?: boolean;
      readonly at: Spot;
    }
  | Call
  | List
  | { readonly kind: "statements"; readonly body: readonly Statement[] }
  /** An expression that the tree cannot express. Its value is unknown, and it may keep any of `parts`. */
  | { readonly kind: "opaque"; readonly parts: readonly Expr[] };

export type Statement =
  | { readonly kind: "block"; readonly body: readonly Statement[] }
  | { readonly kind: "expression"; readonly value: Expr }
  | { readonly kind: "declare"; readonly variable: Variable; readonly value: Expr | undefined; readonly at: Spot }
  | { readonly kind: "if"; readonly test: Expr; readonly yes: Statement; readonly no: Statement; readonly at: Spot }
  | {
      readonly kind: "loop";
      readonly test: Expr;
      readonly step: Expr | undefined;
      readonly body: Statement;
      readonly testsFirst: boolean;
      readonly at: Spot;
    }
  | { readonly kind: "switch"; readonly value: Expr; readonly body: Statement; readonly at: Spot }
  /** `default` has no value. */
  | { readonly kind: "case"; readonly value: Expr | undefined; readonly body: Statement }
  | { readonly kind: "label"; readonly name: string; readonly body: Statement }
  | { readonly kind: "goto"; readonly name: string; readonly at: Spot }
  | { readonly kind: "break" | "continue" }
  | { readonly kind: "return"; readonly value: Expr | undefined; readonly at: Spot }
  | { readonly kind: "try"; readonly body: Statement; readonly handlers: readonly Statement[] }
  | { readonly kind: "throw"; readonly at: Spot }
  /** Control goes where the analysis does not follow: a computed `goto`. */
  | { readonly kind: "leave" };

export interface Definition {
  readonly name: string;
  readonly key: string;
  /** A method's first parameter is `this`. */
  readonly parameters: readonly Variable[];
  readonly result: Type;
  readonly body: Statement;
  /** The function has compile errors, so `body` may lack statements. */
  readonly isDamaged: boolean;
  /** It has an `#if`, and a header that may decide it, such as `config.h`, was not found. */
  readonly dependsOnMissingHeader?: boolean;
  readonly at: Spot;
  readonly end: Spot;
}

export interface Global {
  readonly name: string;
  readonly key: string;
  readonly type: Type;
  readonly value: Expr | undefined;
  readonly isStatic: boolean;
  readonly at: Spot;
}

/** A function that is defined but could not be read. */
export interface Skipped {
  readonly name: string;
  readonly reason: string;
  readonly at: Spot;
}

/** One source file, with the project's headers that it includes. */
export interface SourceUnit {
  readonly functions: readonly Definition[];
  readonly globals: readonly Global[];
  readonly skipped: readonly Skipped[];
  /** With `ReadHooks.isExact`: every file that was read. */
  readonly files: readonly string[];
  readonly missingHeaders: readonly { readonly name: string; readonly at: Spot | undefined }[];
  readonly errors: readonly { readonly text: string; readonly at: Spot | undefined }[];
}

/** The name of the call that stands for handing a raw pointer to a smart one. */
export const SMART_POINTER = "a smart pointer";

export const UNKNOWN_TYPE: Type = { kind: "unknown", spelling: "?", size: 0 };
export const UNKNOWN: Expr = { kind: "opaque", parts: [] };
export const NOTHING: Statement = { kind: "block", body: [] };
export const number = (value: number): Expr => ({ kind: "number", value });
