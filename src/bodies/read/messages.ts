/** What passes between a build and the process that reads function bodies for it. */
import type { SourceUnit } from "../syntax/tree.js";
import type { Source } from "./parse.js";

export interface WantedSource extends Source {
  /** As `ReadHooks.wanted`. */
  readonly wanted?: readonly string[];
}

export interface BodiesQuestion {
  /** The path of libclang. */
  readonly library: string;
  readonly sources: readonly WantedSource[];
  readonly parseSeconds: number;
}

export type BodiesAnswer =
  | { readonly kind: "read"; readonly units: readonly SourceUnit[] }
  | { readonly kind: "refused" }
  | { readonly kind: "bug"; readonly error: unknown };
