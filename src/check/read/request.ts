/** What passes between `check` and the process that reads one file for it. */
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { SourceUnit } from "../syntax/tree.js";

export interface SourceRequest {
  readonly file: string;
  readonly library: string;
  readonly language: "c" | "c++";
  /** Clang's arguments: the standard, macros, search paths and forced includes. */
  readonly args: readonly string[];
  /** Folders to try for a header that is not found. */
  readonly nearby: readonly string[];
  /** The path of `Python.h`. */
  readonly pythonHeader: string;
  readonly parseSeconds: number;
}

export type SourceAnswer =
  | { readonly kind: "read"; readonly unit: SourceUnit }
  | { readonly kind: "refused"; readonly diagnostics: readonly Diagnostic[] }
  | { readonly kind: "bug"; readonly error: unknown };
