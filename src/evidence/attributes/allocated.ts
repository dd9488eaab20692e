/** A bare `malloc` attribute on text and other memory. On an object, it is a sign of a constructor. */
import { isTextPointer, targetOf } from "../../model/types.js";
import type { Call } from "../call.js";
import type { Claim, Library } from "../claims.js";
import { ownershipIn } from "../comments/ownership.js";
import { isVoidPointer, isWritablePointer, objectId } from "../kinds.js";
import { isAllocator } from "../names/raw-text.js";
import { objectArguments } from "../objects.js";
import { owning } from "../owning.js";

/** The attribute says only that nothing else points to the memory, which is also true of a piece of an arena. */
export function allocatedResult(call: Call, library: Library): Claim[] {
  const { returns: slot } = call;
  const { type } = slot;
  const marks = call.attributes.filter(({ name }) => name === "malloc");
  if (marks.length === 0 || marks.some(({ args }) => args.length > 0)) return [];
  if (!isWritablePointer(type) || objectId(type) !== undefined || slot.notes.free !== undefined) return [];
  const said = ownershipIn(call, library.declared).find((each) => each.slot.index === slot.index);
  if (said?.verdict === "borrowed" || said?.verdict === "unclear") return [];
  // Memory with no type or text in it comes from an allocator, whatever its name.
  if (!said && (isVoidPointer(type) || (isTextPointer(type) && isAllocator(call)))) return [];
  const deallocators = said?.deallocators ?? [];
  const mayBeFromArena =
    objectArguments(call).some((each) => isWritablePointer(each.type)) ||
    call.slots.some(({ name }) => /ctx|context|pool|arena/i.test(name));
  if (deallocators.length === 0 && (targetOf(type)?.kind === "pointer" || (mayBeFromArena && !said))) return [];
  return owning({ slot, type, deallocators, reason: "the function is marked `malloc`" }, call, library);
}
