/** A function's control-flow graph. Its expressions have no effects: calls, assignments and choices are spelled out. */
import type { Call, Expr, Spot, Variable } from "../syntax/tree.js";

export type Instruction =
  | { readonly kind: "assign"; readonly target: Expr; readonly value: Expr; readonly at: Spot }
  /** A declaration without a value. */
  | { readonly kind: "declare"; readonly variable: Variable; readonly at: Spot }
  /** With no `result`, the code ignores it. */
  | { readonly kind: "call"; readonly call: Call; readonly result: Variable | undefined }
  /** The values go where the analysis cannot follow. */
  | { readonly kind: "escape"; readonly values: readonly Expr[] }
  /** Unseen code has run, which may have set or cleared an exception and changed these variables. */
  | { readonly kind: "forget"; readonly variables: readonly Variable[] }
  | { readonly kind: "note"; readonly text: string; readonly at: Spot };

export type Exit =
  /** With several targets, any may follow; with none, the path ends. */
  | { readonly kind: "jump"; readonly targets: readonly Block[] }
  | { readonly kind: "branch"; readonly test: Expr; readonly targets: readonly [Block, Block]; readonly at: Spot }
  | { readonly kind: "throw"; readonly targets: readonly []; readonly at: Spot }
  | { readonly kind: "return"; readonly value: Expr | undefined; readonly targets: readonly []; readonly at: Spot };

export class Block {
  readonly instructions: Instruction[] = [];
  exit: Exit = { kind: "jump", targets: [] };
  /** Its place in reverse postorder. */
  order = -1;
  predecessors = 0;
  /** The bits of the names that may be read from here on. */
  live = 0n;
  /** It leads to a `return` of something other than a literal failure. */
  maySucceed = false;
}

export interface Graph {
  /** In reverse postorder, so the entry is first. */
  readonly blocks: readonly Block[];
  /** A bit for each variable, and for each name of a field, a global or a function. */
  readonly bits: ReadonlyMap<Variable | string, bigint>;
}

/** The analysis's own variables, which hold what an expression gave. */
export const temporaries = new WeakSet<Variable>();
