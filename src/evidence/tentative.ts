/** A result that no name or setting shows to be owned is one that a program may well be freeing in its own way. */
import { allSlots, type Call, label, type Slot } from "./call.js";
import { type Claim, claim, type Library } from "./claims.js";
import { isLikeC } from "./cpp-kinds.js";
import { objectId } from "./kinds.js";
import { ownedResults } from "./names/constructors.js";
import { suppliedPointer } from "./views.js";

export function tentativeOwnership(call: Call, library: Library): Claim[] {
  const owned = allSlots(call).filter((slot) => isOwnedOnEvidence(slot, call));
  if (owned.length === 0) return [];
  const named = new Set(isLikeC(call) ? ownedResults(call, library).map(({ index }) => index) : []);
  return owned.flatMap((slot) => {
    const id = objectId(suppliedPointer(slot) ?? slot.type);
    const disposal = library.disposals.get(id ?? "");
    if (named.has(slot.index) && disposal?.isEvident) return [];
    const isObject = disposal || (id !== undefined && call.lookup.record(id).cpp?.traits.isPlain === false);
    return [claim(slot, "tentative", isObject ? "object" : "bare", `a program may free ${label(slot)} itself`)];
  });
}

function isOwnedOnEvidence({ notes: { free }, type }: Slot, { attributes }: Call): boolean {
  if (!free || free.value.kind === "never") return false;
  if (!free.isFirm) return true;
  // A bare `malloc` does not name the deallocator.
  const marks = attributes.filter(({ name }) => name === "malloc");
  const isBareMalloc = marks.length > 0 && marks.every(({ args }) => args.length === 0);
  return free.source === "attribute" && isBareMalloc && objectId(type) === undefined;
}
