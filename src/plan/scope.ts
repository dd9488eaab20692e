/** What the planning of one declaration can ask of the module's. */
import type { Annotations, Release } from "../infer/annotations.js";
import type { MappingContext } from "../mappings/mapping.js";
import type { Model } from "../model/declarations.js";
import type { FixedName, FixedNames } from "./plan.js";

export interface Scope extends MappingContext {
  readonly model: Model;
  readonly annotations: Annotations;
  readonly names: FixedNames;
  localNames(fixed: readonly FixedName[]): (wanted: string) => string;
  canFree(release: Release): boolean;
}
