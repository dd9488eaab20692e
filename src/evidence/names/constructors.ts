/** What a constructor hands out is owned. Anything else is borrowed from the call's first object. */

import { isPyObjectPointer, isTextPointer, targetOf } from "../../model/types.js";
import { allSlots, type Call, label, RESULT, type Slot } from "../call.js";
import { type Claim, claim, type Disposal, type Library } from "../claims.js";
import { isVoidPointer, isWritablePointer, objectId } from "../kinds.js";
import { objectArguments } from "../objects.js";
import { suppliedPointer } from "../views.js";
import { familyOf } from "./destructors.js";
import { canOwn } from "./holders.js";
import { constructorVerb } from "./verbs.js";
import { ALLOCATING_VERBS, VIEW_WORDS } from "./word-lists.js";
import { wordAmong } from "./words.js";

/** The ids of the types that this function shows to be allocated by C: it constructs them, or they are its outputs. */
export function typesMadeBy(call: Call): string[] {
  return allSlots(call).flatMap((slot) => {
    const id = madeObject(slot);
    if (id === undefined) return [];
    if (slot.index !== RESULT || isMarkedMalloc(call)) return [id];
    const verb = constructorVerb(call.name, false)?.verb;
    // `T *init(T *)` returns the caller's own struct.
    const mayReturnArgument = objectArguments(call).some(
      ({ type }) => objectId(type) === id && isWritablePointer(type),
    );
    return verb && (!mayReturnArgument || ALLOCATING_VERBS.has(verb)) ? [id] : [];
  });
}

export function ownedResults(call: Call, { disposals }: Library): Claim[] {
  return allSlots(call).flatMap((slot) => {
    const disposal = disposals.get(madeObject(slot) ?? "");
    const isDescribed = slot.notes.owner || slot.notes.shape || slot.notes.next || slot.notes.as?.value === "int";
    if (!disposal || isDescribed || possibleParent(slot, objectArguments(call), call) || isPlaced(call)) return [];
    const [evidence, release] = [constructorEvidence(call), releaseOfFamily(call, disposal)];
    if (!evidence || !release) return [];
    const destructor = release.kind === "function" ? release.name : release.kind;
    return [claim(slot, "free", release, `${evidence}, and \`${destructor}\` frees ${label(slot)}`)];
  });
}

/** The first of `objects` that could own what `made` hands out, as `parent` does in `node_new(Node *parent)`. */
function possibleParent(made: Slot, objects: readonly Slot[], { lookup }: Call): Slot | undefined {
  return objects.find(
    ({ type, notes }) =>
      notes.adoptedBy?.value !== made.index && canOwn(type, suppliedPointer(made) ?? made.type, lookup),
  );
}

/** `stream_init(void *buffer, size_t size)` builds the object in its caller's memory. */
function isPlaced(call: Call): boolean {
  const hasRoom = call.slots.some(({ type, notes }) => isVoidPointer(type) && isWritablePointer(type) && notes.shape);
  return hasRoom && constructorVerb(call.name, false)?.verb === "init";
}

/** An owned result keeps alive no object of its own type, as if it were a copy, unless it is named as a reference. */
export function referringResults(call: Call): Claim[] {
  const word = wordAmong(call.name, VIEW_WORDS);
  const original = objectArguments(call).find(({ type }) => objectId(type) === objectId(call.returns.type));
  if (!word || !original || call.returns.notes.free?.isFirm !== false) return [];
  const reason = `the name says "${word}", so the result may point into ${label(original)}`;
  return [claim(call.returns, "owner", original.index, reason)];
}

/** `popen` ends with `pclose`, although most of its type end otherwise. */
export function releaseOfFamily(call: Call, { release, counterparts }: Disposal): Disposal["release"] | undefined {
  const named = constructorVerb(call.name, false);
  if (!named || !counterparts.has(familyOf(named))) return release;
  const name = counterparts.get(familyOf(named));
  return name === undefined ? undefined : { kind: "function", name };
}

export function borrowedResults(call: Call): Claim[] {
  const objects = objectArguments(call).filter(({ notes }) => !notes.consumed?.value);
  const [first] = objects;
  if (!first) return [];
  return allSlots(call)
    .filter((slot) => staysPointer(slot) && (slot.notes.free?.value.kind ?? "never") === "never")
    .map((slot) => {
      const writable = possibleParent(slot, objects, call) ?? objects.find(({ type }) => isWritablePointer(type));
      const owner = (constructorEvidence(call) && writable) || first;
      return claim(slot, "owner", owner.index, `${label(slot)} may point into ${label(owner)}, or belong to it`);
    });
}

function constructorEvidence(call: Call): string | undefined {
  const named = constructorVerb(call.name, objectArguments(call).length > 0);
  if (named) return `the name says "${named.verb}"`;
  return isMarkedMalloc(call) ? "the function is marked `malloc`" : undefined;
}

function isMarkedMalloc({ attributes }: Call): boolean {
  return attributes.some(({ name }) => name === "malloc");
}

/** Nobody frees through a pointer to const. */
function madeObject(slot: Slot): string | undefined {
  const type = suppliedPointer(slot);
  return type && !targetOf(type)?.isConst ? objectId(type) : undefined;
}

/** False for what is copied, or turned into something that does not point into C's memory. */
export function staysPointer(slot: Slot): boolean {
  const type = suppliedPointer(slot);
  const form = slot.notes.as?.value;
  if (!type || isPyObjectPointer(type) || slot.notes.drop?.value) return false;
  return form === undefined ? !isTextPointer(type) : form === "pointer" || form === "array" || form === "list";
}
