/** Python stops freeing an object that it owns on a guess as soon as C may have taken it over. */

import { targetOf } from "../../model/types.js";
import { allSlots, type Call, isCompanion, isOutput, label, type Slot } from "../call.js";
import { type Claim, claim, type Library } from "../claims.js";
import { isBytesOrVoid, isVoidPointer, isWritablePointer, objectId } from "../kinds.js";
import { objectArguments } from "../objects.js";
import { suppliedPointer } from "../views.js";
import { canHold } from "./holders.js";
import { isItemName } from "./length-names.js";
import { adoptingVerb, constructorVerb, destructorVerb } from "./verbs.js";
import {
  ACCESSOR_VERBS,
  CONSULTING_WORDS,
  JOINING_VERBS,
  KEY_NAMES,
  MOVING_VERBS,
  STREAM_NAMES,
  STREAMING_VERBS,
  TAKING_WORDS,
  WRAPPING_VERBS,
} from "./word-lists.js";
import { bareWordsOf, wordAmong } from "./words.js";

/** Only a type that has a destructor can be owned on a guess, and so be handed over. */
export function handovers(call: Call, { disposals }: Library): Claim[] {
  return [...typedHandovers(call, disposals), ...(disposals.size > 0 ? untypedHandovers(call) : [])];
}

/** A `void *` takes any instance, as in `list_append(List *, void *item)` and `lib_free(void *)`. */
function untypedHandovers(call: Call): Claim[] {
  const [first] = objectArguments(call);
  const adopting = adoptingVerb(call.name);
  const closing = destructorVerb(call.name)?.verb;
  return call.slots
    .filter((slot) => takesAnyObject(slot, call))
    .flatMap((slot) => {
      if (adopting && first && first.index < slot.index && canHold(first.type, slot.type, call.lookup)) {
        const reason = `the name says "${adopting}", so ${label(first)} may take over an object passed as ${label(slot)}`;
        return [claim(slot, "disowned", { adoptedBy: first.index }, reason)];
      }
      const reason = `the name says "${closing}", so the call may free an object passed as ${label(slot)}`;
      return closing ? [claim(slot, "disowned", {}, reason)] : [];
    });
}

function takesAnyObject(slot: Slot, call: Call): boolean {
  const { shape, value, as, consumed, keptBy, adoptedBy } = slot.notes;
  const isSettled = shape || value || consumed || keptBy || adoptedBy || (as && as.value !== "pointer");
  return (
    isVoidPointer(slot.type) &&
    isWritablePointer(slot.type) &&
    !isSettled &&
    !isOutput(slot) &&
    !isCompanion(slot, call)
  );
}

function typedHandovers(call: Call, disposals: Library["disposals"]): Claim[] {
  return objectArguments(call).flatMap((slot) => {
    const isSettled = slot.notes.consumed || slot.notes.keptBy || slot.notes.adoptedBy;
    if (isSettled || !isWritablePointer(slot.type) || !disposals.has(objectId(slot.type) ?? "")) return [];
    return adoption(slot, call) ?? ending(slot, call) ?? unnamedHandover(slot, call) ?? [];
  });
}

/** The first object before `slot` that has room for a pointer to it. */
function holderBefore(slot: Slot, call: Call): Slot | undefined {
  return objectArguments(call).find(({ index, type }) => index < slot.index && canHold(type, slot.type, call.lookup));
}

/** `tree_attach(parent, child)` */
function adoption(slot: Slot, call: Call): Claim | undefined {
  const [verb, holder] = [adoptingVerb(call.name), holderBefore(slot, call)];
  if (!verb || !holder) return undefined;
  const reason = `the name says "${verb}", so ${label(holder)} may take ${label(slot)} over`;
  // Only the first object is surely the container. After a const one, the holder may be a mere context.
  return claim(slot, "disowned", holder === objectArguments(call)[0] ? { adoptedBy: holder.index } : {}, reason);
}

/** `gzclose_r(file)`, `thread_join(thread)`, `stack_resize(stack, n)` */
function ending(slot: Slot, call: Call): Claim | undefined {
  const [id, made] = [objectId(slot.type) ?? "", objectId(call.returns.type)];
  const joins = /thread/i.test(id) ? wordAmong(call.name, JOINING_VERBS) : undefined;
  const verb =
    closingVerb(slot, call) ?? joins ?? (made && wordAmong(call.name, made === id ? MOVING_VERBS : WRAPPING_VERBS));
  if (!verb) return undefined;
  return claim(slot, "disowned", {}, `the name says "${verb}", so the call may free ${label(slot)}`);
}

/** A destructor's verb, unless it is about something other than `slot`. */
function closingVerb(slot: Slot, call: Call): string | undefined {
  const verb = destructorVerb(call.name)?.verb;
  if (!verb || freesAnother(slot, call)) return undefined;
  const words = bareWordsOf(call.name);
  const isAccessor = ACCESSOR_VERBS.includes(words[words.indexOf(verb) - 1] ?? "");
  const next = call.slots[slot.index + 1];
  const removesEntry = verb.startsWith("del") && next !== undefined && isKey(next);
  return isAccessor || removesEntry ? undefined : verb;
}

/** In `shape_destroy(session, shape)`, the shape is what ends. */
function freesAnother(slot: Slot, call: Call): boolean {
  return call.slots.some((other) => other !== slot && other.notes.consumed?.value && objectId(other.type));
}

/** What follows the container in `db_delete(db, const char *key)` and `list_delete(list, int index)`. */
function isKey({ name, type }: Slot): boolean {
  const target = targetOf(type);
  return (target?.isConst === true && isBytesOrVoid(target)) || wordAmong(name, KEY_NAMES) !== undefined;
}

/** `queue_submit(queue, job)`: no word says that the job is taken over, and none says that it is not. */
function unnamedHandover(slot: Slot, call: Call): Claim | undefined {
  if (isOnlyUsed(slot, call) || freesAnother(slot, call)) return undefined;
  const [first] = objectArguments(call);
  const taker = slot === first ? containerBefore(slot, call) : holderBefore(slot, call);
  if (taker) {
    const reason = `${label(slot)} is not const and follows ${label(taker)}, which may take it over`;
    return claim(slot, "disowned", {}, reason);
  }
  // In `point_create(const Session *, Coordinates *)`, the session cannot take the coordinates, but the point can.
  const made = slot === first || !constructorVerb(call.name, true) ? undefined : holderMadeFor(slot, call);
  return made && claim(slot, "disowned", {}, `${label(slot)} is not const, and ${label(made)} may take it over`);
}

function holderMadeFor(held: Slot, call: Call): Slot | undefined {
  return allSlots(call).find((slot) => {
    const made = suppliedPointer(slot);
    return made && objectId(made) !== objectId(held.type) && canHold(made, held.type, call.lookup);
  });
}

/** Whether the names show that the call works with `slot` and is then done with it. */
function isOnlyUsed(slot: Slot, call: Call): boolean {
  if (adoptingVerb(call.name) || wordAmong(call.name, TAKING_WORDS)) return false;
  if (wordAmong(call.name, CONSULTING_WORDS) && !constructorVerb(call.name, true)) return true;
  const isStream = [slot.name, objectId(slot.type) ?? ""].some((name) => wordAmong(name, STREAM_NAMES));
  if (isStream && wordAmong(call.name, STREAMING_VERBS) && !constructorVerb(call.name, true)) return true;
  // `backup_init(Db *to, Db *from)` makes a third thing from two equals, and neither goes into the other.
  const [first] = objectArguments(call);
  const [own, made] = [objectId(slot.type), objectId(call.returns.type)];
  const isPeer = first !== slot && first !== undefined && isWritablePointer(first.type) && objectId(first.type) === own;
  return isPeer && made !== undefined && made !== own;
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
