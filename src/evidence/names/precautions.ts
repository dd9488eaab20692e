/** Guesses that only add a check or choose a message. A wrong one costs little, so `infer = false` leaves them on. */

import type { RecordDeclaration } from "../../model/declarations.js";
import { type CType, targetOf } from "../../model/types.js";
import { allSlots, type Call, label, type Slot } from "../call.js";
import { type Claim, claim } from "../claims.js";
import { objectId } from "../kinds.js";
import { holdsManyStructs } from "./array-kinds.js";
import { isCollectionName, isDataName, isSizeName, lengthName } from "./length-names.js";
import { constructorVerb } from "./verbs.js";
import { GROWING_METHOD, REMOVING_METHOD_VERBS, RESIZING_METHOD } from "./word-lists.js";
import { bareWordsOf, isPlural, singular, wordAmong, wordsOf } from "./words.js";

export function sizeNames(call: Call): Claim[] {
  return call.slots
    .filter(({ type, name }) => type.kind === "integer" && isSizeName(name))
    .map((slot) => claim(slot, "namedLikeSize", true, `${label(slot)} is named like a size`));
}

export function arrayNames(call: Call): Claim[] {
  return call.slots
    .filter(({ type, name }) => type.kind === "pointer" && isCollectionName(name))
    .map((slot) => claim(slot, "namedLikeArray", true, `${label(slot)} is named like several things`));
}

/** Structs that follow a pointer to their count, or that are named as the plural of their type, are an array. */
export function structArrayNames(call: Call): Claim[] {
  return call.slots.flatMap((slot) => {
    const [record, count] = [call.lookup.pointee(slot.type), call.slots[slot.index - 1]];
    // A body that was followed has had its say.
    if (!record?.fields || slot.notes.shape !== undefined || slot.verdicts?.shape || slot.verdicts?.keptBy) return [];
    if (!isCollectionName(slot.name)) return [];
    const last = bareWordsOf(slot.name).at(-1) ?? "";
    const isPluralOfType = isPlural(last) && record.typedefs.some((name) => wordsOf(name).at(-1) === singular(last));
    const isCounted =
      count &&
      targetOf(count.type)?.kind === "integer" &&
      lengthName(count.name) &&
      holdsManyStructs(slot, count, call);
    // A writable one may be the head of a list.
    const isMany = isCounted || (isPluralOfType && targetOf(slot.type)?.isConst && !pointsToItself(record));
    return isMany ? [claim(slot, "holdsMany", true, `${label(slot)} is named like several structs`)] : [];
  });
}

function pointsToItself({ id, fields = [] }: RecordDeclaration): boolean {
  return fields.some(({ type }) => objectId(type) === id);
}

/** Text beside a length may hold a NUL, and nothing checks that length against it. */
export function neighbouringLengths(call: Call): Claim[] {
  return call.slots
    .filter((slot) => slot.type.kind === "pointer" && isBesideLength(slot, call))
    .map((slot) => claim(slot, "besideLength", true, `a length stands beside ${label(slot)}`));
}

function isBesideLength(slot: Slot, call: Call): boolean {
  const [earlier, previous, next] = [-2, -1, 1].map((offset) => call.slots[slot.index + offset]);
  // `src` in `unpack(const char *src, char *dst, int packed_size, int capacity)` has its length further on.
  const target = targetOf(slot.type);
  const isInputData = target?.kind === "char" && target.isConst && isDataName(slot.name);
  if (isInputData && call.slots.slice(slot.index + 1).some(looksLikeLength)) return true;
  // A length that follows another pointer, or a C++ object, belongs to that.
  const isSpokenFor = earlier?.type.kind === "pointer" || (call.cpp !== undefined && earlier?.type.kind === "record");
  return looksLikeLength(next) || (!isSpokenFor && looksLikeLength(previous));
}

function looksLikeLength(slot: Slot | undefined): boolean {
  const type = slot && (targetOf(slot.type) ?? slot.type);
  if (!slot || type?.kind !== "integer" || type.size === 1) return false;
  return slot.name === "" ? type.typedefs.includes("size_t") : isSizeName(slot.name);
}

/** `node_new(parent)` is borrowed from `parent` on a guess, but may belong to nothing until another call adopts it. */
export function adoptableResults(call: Call): Claim[] {
  const verb = constructorVerb(call.name, true)?.verb;
  return allSlots(call)
    .filter(({ notes }) => verb && notes.owner?.certainty === "guessed")
    .map((slot) => claim(slot, "adoptable", true, `the name says "${verb}", so ${label(slot)} is new`));
}

/** A C++ function that may move or destroy what Python has borrowed from its first argument. */
export function containerChanges({ cpp, slots: [first], returns }: Call): Claim[] {
  if (!cpp || !first || cpp.role === "constructor") return [];
  const name = cpp.simpleName;
  const resizing = GROWING_METHOD.test(name) ? "grows" : RESIZING_METHOD.test(name) ? "may-resize" : undefined;
  // What a function returns in a smart pointer lives on.
  const removes = (name === "operator=" || wordAmong(name, REMOVING_METHOD_VERBS)) && !holdsSmartPointer(returns.type);
  return [
    ...(resizing ? [claim(first, "resizes", resizing, `\`${name}\` may resize a vector`)] : []),
    ...(removes ? [claim(first, "removes", true, `\`${name}\` may destroy what ${label(first)} owns`)] : []),
  ];
}

function holdsSmartPointer(type: CType): boolean {
  return type.kind === "standard" && (type.family.endsWith("_ptr") || type.args.some(holdsSmartPointer));
}
