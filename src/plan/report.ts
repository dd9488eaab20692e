import type { Place } from "../diagnostics/diagnostic.js";
import type { PublishedDecision } from "../infer/annotations.js";
import type { DeclarationKind } from "../model/declarations.js";

export interface Reason {
  readonly text: string;
  /** The TOML that would change it, with its table's header. */
  readonly toml?: string;
}

/** How far a bound function can be trusted. `docs/evidence.md` defines the three. */
export type Safety = "known" | "guessed" | "unchecked";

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
  /** This and the rest are there for a bound function. */
  readonly safety?: Safety;
  readonly decisions?: readonly PublishedDecision[];
  /** The claims that lost to a stronger source. */
  readonly overruled?: readonly PublishedDecision[];
  /** What keeps the function from being `known`, each with the setting that would settle it. */
  readonly doubts?: readonly Reason[];
}
