/**
 * Guesses that a caller can add to a graph. Some remove paths that the code has, which suits a search for bugs but
 * not a proof. Every member is optional.
 */
import type { Call, Expr } from "../syntax/tree.js";

export interface FlowHooks {
  /** Passed to `sourceText`, which names the temporaries. */
  readonly addressNames?: ReadonlyMap<string, string>;
  /** Whether the path ends after the last expression of an `if` or `else` branch. */
  endsBranch?(last: Expr): boolean;
  /**
   * Whether a `switch` with this many labels covers every value that occurs. If so, no path goes around its cases,
   * and its `default` starts with a `forget`.
   */
  isExhaustive?(labels: number): boolean;
  /** Whether a call in a `try` changes its arguments, so that the handlers must forget those variables. */
  changesArguments?(call: Call): boolean;
  /** Whether a returned value reports failure. It decides `Block.maySucceed`. */
  isFailure?(returned: Expr | undefined): boolean;
}
