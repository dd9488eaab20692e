/** `(transfer ...)`: who owns a result, and which arguments C takes over. */
import { type CType, isTextPointer, targetOf } from "../../model/types.js";
import { bestKnown, type Call, RESULT } from "../call.js";
import { type Claim, claim, type Library } from "../claims.js";
import { ownershipIn } from "../comments/ownership.js";
import type { Declared } from "../declared.js";
import { isCompatible, isDataPointer, isVoidPointer, objectId } from "../kinds.js";
import { destructorVerb } from "../names/verbs.js";
import { adopterOf, owning } from "../owning.js";
import { deepRelease, inheritedDeallocator } from "../releases.js";
import { suppliedPointer } from "../views.js";
import { type Mark, marksOn } from "./gtk-doc.js";
import { marking } from "./passing.js";

export function annotatedTransfers(given: Call, library: Library): Claim[] {
  const call = bestKnown(given);
  return marksOn(call, library.declared).flatMap((mark) => {
    if (!mark.transfer) return [];
    const type = suppliedPointer(mark.slot);
    return type ? handedOut(mark, type, given, library) : takenOver(mark, given, library);
  });
}

/** The types of the objects that the function is marked as giving to its caller. */
export function typesTransferredBy(call: Call, declared: Declared): string[] {
  return marksOn(bestKnown(call), declared).flatMap(({ slot, transfer }) => {
    const type = transfer === "full" ? suppliedPointer(slot) : undefined;
    return (type && objectId(type)) ?? [];
  });
}

function handedOut(mark: Mark, type: CType, call: Call, library: Library): Claim[] {
  const { slot, transfer } = mark;
  const reason = marking(mark, `transfer ${transfer}`);
  if (transfer === "none") return [claim(slot, "free", { kind: "never" }, reason)];
  if (transfer !== "full" && transfer !== "container" && transfer !== "floating") return [];
  const said = ownershipIn(call, library.declared).find((each) => each.slot.index === slot.index);
  // An annotation that its own comment contradicts is a slip, and a leak is the lesser harm.
  if (said?.verdict === "borrowed" || said?.verdict === "unclear") return [];
  let deallocators = said?.deallocators ?? [];
  if (
    transfer === "full" &&
    deallocators.length === 0 &&
    isTextPointer(targetOf(type) ?? type) &&
    !isTextPointer(type)
  ) {
    const deep = mark.array?.isTerminated && deepRelease(type, library.declared);
    if (deep && deep.kind === "function") deallocators = [deep.name];
  }
  // Libraries that use these annotations allocate with the functions of the library that they build on.
  const inherited = isTextPointer(type) && deallocators.length === 0 && inheritedDeallocator(library.declared);
  if (inherited) deallocators = [inherited];
  return owning({ slot, type, deallocators, reason }, call, library);
}

/** `(transfer none)` on an argument is only the default, and C may well keep the pointer. */
function takenOver(mark: Mark, call: Call, { freeing }: Library): Claim[] {
  const { slot, transfer, direction = "in" } = mark;
  if (transfer !== "full" || direction !== "in" || slot.index === RESULT || !isDataPointer(slot.type)) return [];
  // A `void *` may be given any Python object, and its hook may be Python's too.
  if (freeing.get(call.name)?.index === slot.index || (isVoidPointer(slot.type) && !slot.notes.shape)) return [];
  const reason = marking(mark, "transfer full");
  const endsHere = destructorVerb(call.name) && slot.index === 0 && !isCompatible(slot.type, call.returns.type);
  return [endsHere ? claim(slot, "consumed", true, reason) : claim(slot, "adoptedBy", adopterOf(slot, call), reason)];
}
