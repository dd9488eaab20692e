/** Which C++ functions the user wants. */
import type { Annotations } from "../../infer/annotations.js";
import type { CppDeclaration } from "../../model/declarations.js";
import type { Lookup } from "../../model/lookup.js";
import { type Obstacle, type Selection, whyConfiguredOut } from "../selection.js";

/** A member comes with its class, so `only` need not name it as well. */
export function whyUnwanted(
  { name, cpp }: CppDeclaration,
  { selection, annotations, lookup }: { selection: Selection; annotations: Annotations; lookup: Lookup },
): Obstacle | undefined {
  const { qualifiedName, simpleName, parent } = cpp;
  const owner = parent === undefined ? undefined : lookup.record(parent).cpp;
  const ownNames = [qualifiedName, owner ? `${owner.simpleName}::${simpleName}` : simpleName];
  const unwanted = selection.unwanted(...ownNames, ...(owner ? [owner.qualifiedName, owner.simpleName] : []));
  return unwanted ?? whyConfiguredOut(annotations.functions.get(name)) ?? selection.distrusted(name);
}
