/** A `T **` to an incomplete type is an output, or with a destructor's verb an object to close. */
import { targetOf } from "../../model/types.js";
import { type Call, type Finding, finding, label, type Slot } from "../call.js";
import { isDataPointer, isWritablePointer, objectId } from "../kinds.js";
import { isInteger } from "./array-kinds.js";
import { isCollectionName, isNamedAfter, lengthName } from "./length-names.js";
import { constructorVerb, destructorVerb } from "./verbs.js";
import { vocabulary, wordAmong, wordsOf } from "./words.js";

/** With one of these, a leading `T **` is a variable of the caller's that C reads before it writes. */
const UPDATES = vocabulary(`add append prepend insert push pop remove set put next advance replace swap move resize grow
  realloc reset clear update sort merge reverse`);
const OUTPUT_NAMES = vocabulary("out output result ret pp");

export function handleOutputs(call: Call): Finding[] {
  const closing = destructorVerb(call.name);
  return call.slots.flatMap((slot) => {
    const handle = targetOf(slot.type);
    const record = handle && objectId(handle) ? call.lookup.pointee(handle) : undefined;
    if (!record || !isWritablePointer(slot.type) || isDescribed(slot) || isArray(slot, call)) return [];
    if (closing) {
      const reason = `the name says "${closing.verb}", and ${label(slot)} is a pointer that C can set to NULL`;
      return record.fields && call.slots.length > 1 ? [] : [finding(slot, "cleared", true, reason)];
    }
    const isUpdated = slot.index === 0 && wordAmong(call.name, UPDATES) !== undefined;
    // Beside a result of the same type, it offers an object to reuse.
    if (record.fields || isUpdated || objectId(call.returns.type) === record.id) return [];
    return [finding(slot, "dir", "out", `${label(slot)} points to a pointer to the incomplete \`${record.spelling}\``)];
  });
}

/** These settings only make sense for something that Python passes. */
function isDescribed({ notes }: Slot): boolean {
  const { dir, shape, terminated, value, default: fallback, as, consumed, nullable } = notes;
  const isPassed = as?.value === "pointer" || (nullable?.source === "config" && nullable.value);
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
