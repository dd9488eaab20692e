/** A `char *` from C that may lack a terminator stays a pointer, since reading it as text could run off its end. */

import { isTextPointer, targetOf } from "../../model/types.js";
import { allSlots, type Call, label, type Slot } from "../call.js";
import { type Claim, claim } from "../claims.js";
import { isWritablePointer } from "../kinds.js";
import { suppliedPointer } from "../views.js";
import { isInteger } from "./array-kinds.js";
import { isNamedAfter, lengthName } from "./length-names.js";
import { ABOUT_TEXT } from "./word-lists.js";
import { bareWordsOf } from "./words.js";

export function unterminatedResults(call: Call): Claim[] {
  return allSlots(call).flatMap((slot) => {
    const type = suppliedPointer(slot);
    if (!type || !isTextPointer(type)) return [];
    if (isWritablePointer(type) && isAllocator(call)) {
      return [
        claim(slot, "as", "pointer", `the function looks like an allocator, so ${label(slot)} holds no text yet`),
      ];
    }
    const length = call.slots.find(isLengthOutput);
    if (!length) return [];
    return [claim(slot, "as", "pointer", `${label(length)} may give its length, so it may have no terminator`)];
  });
}

/** In a callback: text that is followed by a size, where the two could not be paired. */
export function unterminatedArguments(callback: Call): Claim[] {
  return callback.slots.flatMap((slot) => {
    const next = callback.slots[slot.index + 1];
    if (!next || !isTextPointer(slot.type) || !isInteger(next)) return [];
    if (callback.slots.some((other) => other !== slot && isNamedAfter(next.name, other.name))) return [];
    const isSize = next.name === "" ? next.type.typedefs.includes("size_t") : lengthName(next.name) !== undefined;
    const reason = `${label(next)} may have a part in the length of ${label(slot)}, so it may have no terminator`;
    return isSize ? [claim(slot, "as", "pointer", reason)] : [];
  });
}

export function isAllocator(call: Call): boolean {
  const words = bareWordsOf(call.name);
  const has = (wanted: string) => call.attributes.some(({ name }) => name === wanted);
  if (words.some((word) => /alloc(ate)?$/.test(word)) || has("alloc_size")) return true;
  const isAboutText =
    call.slots.some(({ type }) => isTextPointer(type) && !isWritablePointer(type)) ||
    words.some((word) => ABOUT_TEXT.test(word));
  const makesBuffer =
    words.some((word) => /^(new|create)$/.test(word)) && words.some((word) => /^buf(fer)?$/.test(word));
  return !isAboutText && (has("malloc") || makesBuffer);
}

function isLengthOutput({ name, type, notes }: Slot): boolean {
  const target = targetOf(type);
  if (target?.kind !== "integer" || target.size === 1 || target.isConst || notes.shape) return false;
  return name === ""
    ? target.typedefs.includes("size_t")
    : lengthName(name.replace(/^p(?=n|len|size)/, "")) !== undefined;
}
