/** Python stops freeing an object that it owns on a guess as soon as C may have taken it over. */
import { targetOf } from "../../model/types.js";
import { type Call, type Finding, finding, isCompanion, isOutput, label, type Slot } from "../call.js";
import { isVoidPointer, isWritablePointer, objectId } from "../kinds.js";
import { isItemName } from "./length-names.js";
import { objectArguments } from "./objects.js";
import { adoptingVerb, destructorVerb } from "./verbs.js";
import { vocabulary, wordAmong } from "./words.js";

const MOVES = vocabulary("realloc resize grow convert");
const JOINS = vocabulary("join detach wait");
const WRAPS = vocabulary("wrap");

/** The ids of the types that have a destructor. Only those can be owned on a guess. */
type Disposable = Pick<ReadonlySet<string>, "has" | "size">;

export function handovers(call: Call, disposable: Disposable): Finding[] {
  return [...typedHandovers(call, disposable), ...(disposable.size > 0 ? untypedHandovers(call) : [])];
}

/** A `void *` takes any instance, as in `list_append(List *, void *item)` and `lib_free(void *)`. */
function untypedHandovers(call: Call): Finding[] {
  const [first] = objectArguments(call);
  const adopting = adoptingVerb(call.name);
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
  const adopting = adoptingVerb(call.name);
  return objects.flatMap((slot) => {
    const id = objectId(slot.type) ?? "";
    const isSettled = slot.notes.consumed || slot.notes.keptBy;
    if (!first || isSettled || !isWritablePointer(slot.type) || !disposable.has(id)) return [];
    if (slot !== first && adopting && isWritablePointer(first.type)) {
      const reason = `the name says "${adopting}", so ${label(first)} may take ${label(slot)} over`;
      return [finding(slot, "disowned", { adoptedBy: first.index }, reason)];
    }
    const made = objectId(call.returns.type);
    const joins = /thread/i.test(id) ? wordAmong(call.name, JOINS) : undefined;
    const verb = closing ?? joins ?? (made && wordAmong(call.name, made === id ? MOVES : WRAPS));
    if (verb) return [finding(slot, "disowned", {}, `the name says "${verb}", so the call may free ${label(slot)}`)];
    const taker = slot === first ? containerBefore(slot, call) : first;
    if (!taker) return [];
    const reason = `${label(slot)} is not const and follows ${label(taker)}, which may take it over`;
    return [finding(slot, "disowned", {}, reason)];
  });
}

/** What may hold an object without being one: the head of a list, or a handle that is a `void *`. */
function containerBefore(slot: Slot, call: Call): Slot | undefined {
  const [leading] = call.slots;
  const target = leading && leading !== slot && !isOutput(leading) ? targetOf(leading.type) : undefined;
  if (!target || target.isConst) return undefined;
  const isUntyped = target.kind === "void" && !leading?.notes.shape && !isItemName(leading?.name ?? "");
  const isAdopted = adoptingVerb(call.name) !== undefined && (isUntyped || objectId(target) !== undefined);
  return isAdopted || objectId(target) === objectId(slot.type) ? leading : undefined;
}
