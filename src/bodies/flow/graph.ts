/** A function's control-flow graph. Its expressions have no effects: calls, assignments and choices are spelled out. */
import type { Call, Expr, Spot, Variable } from "../syntax/tree.js";

export type Instruction =
  | { readonly kind: "assign"; readonly target: Expr; readonly value: Expr; readonly at: Spot }
  /** A declaration without a value. */
  | { readonly kind: "declare"; readonly variable: Variable; readonly at: Spot }
  /** With no `result`, the code ignores it. */
  | { readonly kind: "call"; readonly call: Call; readonly result: Variable | undefined }
  /** The values are used by an expression that the tree cannot express, which may keep them. */
  | { readonly kind: "escape"; readonly values: readonly Expr[] }
  /** Code outside the graph may have run, and changed these variables or any global state. */
  | { readonly kind: "forget"; readonly variables: readonly Variable[] }
  /** No effect: a step to show when a path is explained. */
  | { readonly kind: "note"; readonly text: string; readonly at: Spot };

export type Exit =
  /** With several targets, any may follow; with none, the path ends. */
  | { readonly kind: "jump"; readonly targets: readonly Block[] }
  /** The first target follows if the test is true. */
  | { readonly kind: "branch"; readonly test: Expr; readonly targets: readonly [Block, Block]; readonly at: Spot }
  | { readonly kind: "throw"; readonly targets: readonly []; readonly at: Spot }
  | { readonly kind: "return"; readonly value: Expr | undefined; readonly targets: readonly []; readonly at: Spot };

export class Block {
  readonly instructions: Instruction[] = [];
  exit: Exit = { kind: "jump", targets: [] };
  /** The block's place in reverse postorder. */
  order = -1;
  predecessors = 0;
  /** The names that may be read from this block on, as a union of `Graph.bits`. */
  live = 0n;
  /** The block leads to a `return` that `FlowHooks.isFailure` does not reject. */
  maySucceed = false;
}

export interface Graph {
  /** In reverse postorder, so the entry is first. */
  readonly blocks: readonly Block[];
  /** A bit for each variable, each name of a field, global or function, and each kind of operator. */
  readonly bits: ReadonlyMap<Variable | string, bigint>;
}

/** The variables that lowering adds, each to hold the value of a call or a choice. */
export const temporaries = new WeakSet<Variable>();
