/** Python stops freeing an object that it owns on a guess as soon as C may have taken it over. */
import { type Call, type Finding, finding, isCompanion, isOutput, label, type Slot } from "../call.js";
import { isVoidPointer, isWritablePointer, objectId } from "../kinds.js";
import { objectArguments } from "./objects.js";
import { destructorVerb } from "./verbs.js";
import { vocabulary, wordAmong } from "./words.js";

const ADOPTS = vocabulary("add append attach insert push set");
const MOVES = vocabulary("realloc resize grow");

/** The ids of the types that have a destructor. Only those can be owned on a guess. */
type Disposable = Pick<ReadonlySet<string>, "has" | "size">;

export function handovers(call: Call, disposable: Disposable): Finding[] {
  return [...typedHandovers(call, disposable), ...(disposable.size > 0 ? untypedHandovers(call) : [])];
}

/** A `void *` takes any instance, as in `list_append(List *, void *item)` and `lib_free(void *)`. */
function untypedHandovers(call: Call): Finding[] {
  const [first] = objectArguments(call);
  const adopting = wordAmong(call.name, ADOPTS);
  const closing = destructorVerb(call.name)?.verb;
  return call.slots
    .filter((slot) => takesAnyObject(slot, call))
    .flatMap((slot) => {
      if (adopting && first && first.index < slot.index && isWritablePointer(first.type)) {
        const reason = `the name says "${adopting}", so ${label(first)} may take over an object passed as ${label(slot)}`;
        return [finding(slot, "disowned", { adoptedBy: first.index }, reason)];
      }
      const reason = `the name says "${closing}", so the call may free an object passed as ${label(slot)}`;
      return closing ? [finding(slot, "disowned", {}, reason)] : [];
    });
}

function takesAnyObject(slot: Slot, call: Call): boolean {
  const { shape, value, as, consumed, keptBy } = slot.notes;
  const isSettled = shape || value || consumed || keptBy || (as && as.value !== "pointer");
  return (
    isVoidPointer(slot.type) &&
    isWritablePointer(slot.type) &&
    !isSettled &&
    !isOutput(slot) &&
    !isCompanion(slot, call)
  );
}

function typedHandovers(call: Call, disposable: Disposable): Finding[] {
  const objects = objectArguments(call);
  const [first] = objects;
  const closing = destructorVerb(call.name)?.verb;
  const adopting = wordAmong(call.name, ADOPTS);
  return objects.flatMap((slot) => {
    const id = objectId(slot.type) ?? "";
    const isSettled = slot.notes.consumed || slot.notes.keptBy;
    if (!first || isSettled || !isWritablePointer(slot.type) || !disposable.has(id)) return [];
    if (slot !== first && adopting && isWritablePointer(first.type)) {
      const reason = `the name says "${adopting}", so ${label(first)} may take ${label(slot)} over`;
      return [finding(slot, "disowned", { adoptedBy: first.index }, reason)];
    }
    const verb = closing ?? (objectId(call.returns.type) === id ? wordAmong(call.name, MOVES) : undefined);
    if (verb) return [finding(slot, "disowned", {}, `the name says "${verb}", so the call may free ${label(slot)}`)];
    const reason = `${label(slot)} is not const and follows ${label(first)}, which may take it over`;
    return slot === first ? [] : [finding(slot, "disowned", {}, reason)];
  });
}
