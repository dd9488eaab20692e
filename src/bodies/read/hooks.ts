/** What a caller that knows one API can change in how bodies are read. Every member is optional. */
import type { ClangType, Cursor } from "../../clang/ast.js";
import type { Tree } from "../../clang/bodies.js";
import type { SourceFile } from "../../clang/files.js";
import type { Call, Callee, Expr, List, Type } from "../syntax/tree.js";
import type { StandInHints } from "./stand-ins.js";

export interface ReadHooks {
  readonly standIns?: StandInHints;
  /**
   * Also reads sizes, offsets, atomic operations, `new`, operators and smart pointers, which a proof needs. Of included
   * headers, it then reads just the functions that are called, in system headers and as instances of templates too.
   */
  readonly isExact?: boolean;
  /** With `isExact`: the functions to start from, by key or name. The default is all that sources define. */
  readonly wanted?: ReadonlySet<string> | undefined;
  /** Whether to leave out the functions and variables of an included file. System headers are always left out. */
  skipsHeader?(header: SourceFile): boolean;
  /** Whether a macro returns from the function. A function is skipped if Clang lost a statement that uses one. */
  isReturnMacro?(name: string): boolean;
  /** Gives `Type.mark`, by which the caller can later tell a family of records without libclang. */
  markRecord?(record: ClangType): boolean | undefined;
  /** Gives `Callee.name` for a function's declared name. */
  calleeName?(declared: string): string;
  /** Replaces each call, after its arguments are read. */
  rewriteCall?(call: Call, site: CallSite): Expr;
  /** Replaces each expression that is not a call, after its operands are read. */
  rewriteExpression?(expr: Expr, tree: Tree, calleeOf: (declaration: Cursor) => Callee): Expr;
  /** Reads the items of an initialiser list in the reader's place, or declines with undefined. */
  listItems?(type: Type, parts: readonly Tree[], read: (part: Tree | undefined) => Expr): List["items"] | undefined;
}

/** What is known of a call beyond its `Call`. These are functions because each costs calls into libclang. */
export interface CallSite {
  /** The identifier in the source, which is a macro's name if the call comes from a macro. */
  word(): string | undefined;
  /** Before implicit conversions. Undefined for a C++ member. */
  argumentTypes(): readonly Type[] | undefined;
}
