import type { Survey } from "../input/survey.js";
import type { Places } from "../places.js";
import type { Scope } from "../scope.js";
import type { UnitIndex } from "../unit-index.js";
import { Attributes } from "./attributes.js";
import { Docs } from "./docs.js";
import { Symbols } from "./symbols.js";
import { TagNames } from "./tag-names.js";
import { TypeReader } from "./types.js";

/** What every reader of declarations works with. */
export interface ReaderContext {
  readonly index: UnitIndex;
  readonly scope: Scope;
  readonly places: Places;
  readonly originalNames: Survey["originalNames"];
  readonly tags: TagNames;
  readonly types: TypeReader;
  readonly docs: Docs;
  readonly attributes: Attributes;
  readonly symbols: Symbols;
}

/** `index` is of the unit that the model is read from, `annotated` of the one that shows attributes. */
export function createReaderContext(
  survey: Survey,
  scope: Scope,
  index: UnitIndex,
  annotated: UnitIndex,
): ReaderContext {
  const tags = new TagNames(index);
  const attributes = new Attributes(annotated);
  return {
    index,
    scope,
    places: survey.places,
    originalNames: survey.originalNames,
    tags,
    types: new TypeReader(index, tags, scope),
    docs: new Docs(index),
    attributes,
    symbols: new Symbols(index, scope, attributes, survey.hasGnuInline),
  };
}
