import { targetOf } from "../../model/types.js";
import { type Call, label } from "../call.js";
import { against, type Claim, claim, type Library } from "../claims.js";
import type { Declared } from "../declared.js";
import { isCompatible, isWritablePointer, objectId } from "../kinds.js";
import { canOwn } from "../names/holders.js";
import { adoptingVerb, constructorVerb } from "../names/verbs.js";
import { wordAmong } from "../names/words.js";
import { objectArguments } from "../objects.js";
import { owning } from "../owning.js";
import { type Ownership, ownershipIn } from "./ownership.js";
import { ADDS_REFERENCE, COPYING, FAMILY_WORDS } from "./phrases.js";
import { quoting } from "./statements.js";

export function commentedResults(call: Call, library: Library): Claim[] {
  return ownershipIn(call, library.declared).flatMap((ownership) => {
    const { slot, type, verdict, statement, deallocators } = ownership;
    const reason = quoting(statement);
    if (verdict === "borrowed") return [claim(slot, "free", { kind: "never" }, reason)];
    if (verdict === "unclear") {
      const doubt = `who frees ${label(slot)} depends on a condition: ${reason}`;
      return slot.notes.free === undefined ? [against(slot, "free", doubt), claim(slot, "doubt", doubt, doubt)] : [];
    }
    if (!isCredible(ownership, call, library)) return [];
    return owning({ slot, type, deallocators, reason }, call, library);
  });
}

/** The types of the objects that the caller is told to free. C allocates these, so they may have a destructor. */
export function typesSaidToBeOwned(call: Call, declared: Declared): string[] {
  return ownershipIn(call, declared).flatMap(({ type, verdict }) => (verdict === "owned" && objectId(type)) || []);
}

/** What is merely new may belong to an argument, and what is returned may be an argument. */
function isCredible({ type, verdict, statement, deallocators }: Ownership, call: Call, library: Library): boolean {
  if (ADDS_REFERENCE.test(statement.text)) {
    const [only] = objectArguments(call);
    return (
      call.slots.length === 1 &&
      only !== undefined &&
      isCompatible(only.type, type) &&
      library.disposals.get(objectId(type) ?? "")?.isCounted === true
    );
  }
  // Nothing says whether the strings of an array are the caller's too.
  if (targetOf(type)?.kind === "pointer" && deallocators.length === 0) return false;
  if (verdict === "owned" || objectId(type) === undefined) return true;
  const parents = objectArguments(call).filter(
    (slot) => isWritablePointer(slot.type) && canOwn(slot.type, type, call.lookup),
  );
  if (parents.length === 0) return true;
  if (adoptingVerb(call.name) || wordAmong(call.name, FAMILY_WORDS)) return false;
  // The copy of a list whose links the header shows may lose its head in any later call.
  const isCopy = COPYING.test(call.name) && COPYING.test(statement.text) && !call.lookup.pointee(type)?.fields;
  // Whoever makes an object of a counted type gets a reference of its own.
  const isCounted = library.disposals.get(objectId(type) ?? "")?.isCounted === true;
  return isCopy || isCounted || (verdict === "fresh" && !constructorVerb(call.name, true));
}
