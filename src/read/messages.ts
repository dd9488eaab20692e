/** What passes between ferrule and its reader's process, in V8's serialisation. */
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import type { ReadRequest, ReadResult } from "./request.js";

export interface Question {
  readonly request: ReadRequest;
  readonly parseSeconds: number;
}

export type Answer =
  | { readonly kind: "read"; readonly result: ReadResult }
  | { readonly kind: "refused" | "needs-cpp"; readonly diagnostics: readonly Diagnostic[] }
  | { readonly kind: "bug"; readonly error: unknown };

/** Not standard output, on which libclang and modules from `NODE_OPTIONS` may print. */
export const ANSWER_DESCRIPTOR = 3;
