/** What passes between `check` and the process that reads one file for it. */
import type { Source } from "../../bodies/read/parse.js";
import type { SourceUnit } from "../../bodies/syntax/tree.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";

export interface SourceRequest extends Source {
  /** The path of libclang. */
  readonly library: string;
  /** The path of `Python.h`. */
  readonly pythonHeader: string;
  readonly parseSeconds: number;
}

export type SourceAnswer =
  | { readonly kind: "read"; readonly unit: SourceUnit }
  | { readonly kind: "refused"; readonly diagnostics: readonly Diagnostic[] }
  | { readonly kind: "bug"; readonly error: unknown };
