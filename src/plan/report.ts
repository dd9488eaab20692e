import type { Place } from "../diagnostics/diagnostic.js";
import type { DeclarationKind } from "../model/declarations.js";

export interface Reason {
  readonly text: string;
  /** The TOML that would change it, with its table's header. */
  readonly toml?: string;
}

/** What became of one declaration. */
export interface Outcome {
  /** As in C. */
  readonly name: string;
  readonly kind: DeclarationKind;
  readonly place: Place;
  readonly status: "bound" | "skipped";
  /** It takes a pointer whose extent ferrule cannot verify. */
  readonly unchecked: boolean;
  /** How Python sees it; absent when skipped. */
  readonly signature?: string;
  readonly reasons: readonly Reason[];
}
