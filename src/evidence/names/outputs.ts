/** A `T **` to an incomplete type is an output, or with a destructor's verb an object to close. */

import type { Model } from "../../model/declarations.js";
import { targetOf } from "../../model/types.js";
import { type Call, label, type Slot } from "../call.js";
import { type Claim, claim } from "../claims.js";
import type { Declared } from "../declared.js";
import { isDataPointer, isWritablePointer, objectId } from "../kinds.js";
import { isInteger } from "./array-kinds.js";
import { isCollectionName, isNamedAfter, lengthName } from "./length-names.js";
import { constructorVerb, destructorVerb, type Verbed } from "./verbs.js";
import { MAKING_WORD, OUTPUT_NAMES, UPDATING_VERBS } from "./word-lists.js";
import { wordAmong, wordsOf } from "./words.js";

const updatedByModel = new WeakMap<Model, ReadonlySet<string>>();

export function handleOutputs(call: Call, declared?: Declared): Claim[] {
  const isMade = constructorVerb(call.name, false) !== undefined;
  const closing = closingVerb(call.name);
  return call.slots.flatMap((slot) => {
    const handle = targetOf(slot.type);
    const record = handle && objectId(handle) ? call.lookup.pointee(handle) : undefined;
    if (!record || !isWritablePointer(slot.type) || isDescribed(slot) || isArray(slot, call)) return [];
    if (closing) {
      const reason = `the name says "${closing.verb}", and ${label(slot)} is a pointer that C can set to NULL`;
      return record.fields && call.slots.length > 1 ? [] : [claim(slot, "cleared", true, reason)];
    }
    const mayBeVariable = !isMade && !wordAmong(slot.name, OUTPUT_NAMES);
    const isUpdatedElsewhere = mayBeVariable && declared && updatedTypes(declared.model).has(record.id);
    const isUpdated = slot.index === 0 && (wordAmong(call.name, UPDATING_VERBS) || isUpdatedElsewhere);
    if (mayBeVariable && hasUnnamedTwin(slot, call)) return [];
    // Beside a result of the same type, it offers an object to reuse.
    const isAbstract = record.cpp?.traits.isAbstract === true;
    if ((record.fields && !isAbstract) || isUpdated || objectId(call.returns.type) === record.id) return [];
    const described = `the ${isAbstract ? "abstract" : "incomplete"} \`${record.spelling}\``;
    return [claim(slot, "dir", "out", `${label(slot)} points to a pointer to ${described}`)];
  });
}

/** In `init_free_list`, "free" is part of what is made. */
function closingVerb(name: string): Verbed | undefined {
  const [closing, words] = [destructorVerb(name), wordsOf(name)];
  const position = words.indexOf(closing?.verb ?? "");
  const isMadeFirst = words.slice(0, Math.max(position, 0)).some((word) => MAKING_WORD.test(word));
  return isMadeFirst && position < words.length - 1 ? undefined : closing;
}

/** The types whose `T **` some function updates. For the library's other functions it is the caller's variable too. */
function updatedTypes(model: Model): ReadonlySet<string> {
  const known = updatedByModel.get(model);
  if (known) return known;
  const updated = new Set(
    model.functions.flatMap(({ name, params: [first] }) => {
      const handle = first && targetOf(first.type);
      const id = handle && objectId(handle);
      return id && wordAmong(name, UPDATING_VERBS) && !constructorVerb(name, false) ? [id] : [];
    }),
  );
  updatedByModel.set(model, updated);
  return updated;
}

/** Of two `T **` with no names, one is likely to be read. */
function hasUnnamedTwin(slot: Slot, call: Call): boolean {
  const idOf = ({ type }: Slot) => objectId(targetOf(type) ?? type);
  return (
    slot.name === "" &&
    call.slots.some((other) => other !== slot && !objectId(other.type) && idOf(other) === idOf(slot))
  );
}

/** These settings only make sense for something that Python passes. */
function isDescribed({ notes }: Slot): boolean {
  const { dir, shape, terminated, value, default: fallback, as, consumed, nullable } = notes;
  const isPassed = as?.value === "pointer" || (nullable?.source === "configuration" && nullable.value);
  return Boolean(dir || shape || terminated?.value || value || fallback || consumed || isPassed);
}

function isArray(slot: Slot, call: Call): boolean {
  const record = call.lookup.pointee(targetOf(slot.type) ?? slot.type);
  const isTypesOwnName = wordsOf(record?.spelling ?? "").includes(wordsOf(slot.name).at(-1) ?? "");
  if (slot.extent || (isCollectionName(slot.name) && !isTypesOwnName)) return true;
  if (call.slots.some((other) => isInteger(other) && isNamedAfter(other.name, slot.name))) return true;
  const [earlier, before, after] = [-2, -1, 1].map((offset) => call.slots[slot.index + offset]);
  if (after && couldCount(after)) return true;
  if (!before || !couldCount(before)) return false;
  const countsEarlier = earlier && isDataPointer(earlier.type) && objectId(earlier.type) === undefined;
  const isMade = constructorVerb(call.name, false) !== undefined || wordAmong(slot.name, OUTPUT_NAMES) !== undefined;
  return !countsEarlier && !isMade;
}

function couldCount(slot: Slot): boolean {
  return isInteger(slot) && (slot.name === "" || lengthName(slot.name) !== undefined);
}
