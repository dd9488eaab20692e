/** A pointer pairs with the length that is named after it, or else with the one beside it. */

import { type Call, label, referenceTo, type Slot } from "../call.js";
import { type Claim, claim } from "../claims.js";
import { isDataPointer, isWritablePointer, objectId } from "../kinds.js";
import { arrayKind, hasStride, holdsManyStructs, isInteger, mayGiveShape } from "./array-kinds.js";
import {
  couldMeasure,
  countsBytes,
  isBufferName,
  isCollectionName,
  isNamedAfter,
  isSizeName,
  lengthName,
} from "./length-names.js";
import { hasOtherExtent } from "./other-extents.js";
import { DIRECTION_WORDS, FENCEPOST_WORDS, MATRIX_WORDS, SINGLE_VALUE_WORDS } from "./word-lists.js";
import { bareWordsOf, singular, wordAmong } from "./words.js";

export function pairedLengths(call: Call): Claim[] {
  if (hasStride(call)) return [];
  const lengths = call.slots.filter(isInteger);
  const subjects = new Map(lengths.map((length) => [length, namesakesOf(length, call)]));
  const spokenFor = new Set([...subjects.values()].flat());

  const pairs = lengths.flatMap((length) => {
    const namesakes = subjects.get(length) ?? [];
    const pointers = namesakes.length > 0 ? namesakes : besideIt(length, call).filter((slot) => !spokenFor.has(slot));
    const isNamed = namesakes.length > 0;
    return pointers.map((pointer) => ({ pointer, length, isNamed, isSound: canPair(pointer, length, isNamed, call) }));
  });

  const isExplained = (size: Slot) =>
    pairs.some(({ length, isNamed, isSound }) => length === size && (isNamed || isSound));

  return pairs.flatMap(({ pointer, length, isNamed, isSound }) => {
    if (!isSound || !mayGiveShape(length, pointer)) return [];
    const isContested = pairs.some((other) => other.pointer === pointer && other.length !== length);
    if (isContested || !sizesAround(pointer, length, call).every(isExplained)) return [];
    const reason = isNamed
      ? `${label(length)} is named after ${label(pointer)}`
      : `${label(length)} is named like a length and stands beside ${label(pointer)}`;
    return [claim(pointer, "shape", [referenceTo(length)], reason)];
  });
}

function namesakesOf(length: Slot, call: Call): Slot[] {
  return call.slots.filter((slot) => isDataPointer(slot.type) && isNamedAfter(length.name, slot.name));
}

/** The pointers just before the length; if there are none, those just after it. */
function besideIt(length: Slot, call: Call): Slot[] {
  if (!lengthName(length.name)) return [];
  const previous = call.slots[length.index - 1];
  const kind = previous && arrayKind(previous, call);
  if (previous && kind && (kind !== "structs" || holdsManyStructs(previous, length, call))) {
    return isNumeric(previous, call) ? unlessMatrices(numbersFrom(previous, -1, call)) : [previous];
  }
  const next = call.slots[length.index + 1];
  const followsData = previous && isDataPointer(previous.type) && objectId(previous.type) === undefined;
  if (!next || (followsData && kind)) return [];
  switch (arrayKind(next, call)) {
    case undefined:
    case "text":
      return [];
    case "numbers":
    case "rows":
      return unlessMatrices(numbersFrom(next, 1, call)).filter(
        (slot) => !isSingleOutput(slot) && !wordAmong(slot.name, FENCEPOST_WORDS),
      );
    case "bytes":
    case "void":
      return isBufferName(next.name) || wordAmong(next.name, DIRECTION_WORDS) ? [next] : [];
    default:
      return [next];
  }
}

/** The unbroken run of pointers to numbers that starts at `first` and goes in the direction of `step`. */
function numbersFrom(first: Slot, step: 1 | -1, call: Call): Slot[] {
  const next = call.slots[first.index + step];
  return [first, ...(next && isNumeric(next, call) ? numbersFrom(next, step, call) : [])];
}

function isNumeric(slot: Slot, call: Call): boolean {
  const kind = arrayKind(slot, call);
  return kind === "numbers" || kind === "rows";
}

/** Beside a matrix, one length is the side of a square, and nothing says which of the others are square too. */
function unlessMatrices(run: Slot[]): Slot[] {
  return run.some(({ name }) => wordAmong(name, MATRIX_WORDS)) ? [] : run;
}

function isSingleOutput(slot: Slot): boolean {
  return isWritablePointer(slot.type) && SINGLE_VALUE_WORDS.has(bareWordsOf(slot.name).at(-1) ?? "");
}

/** The other integers that might have a say in the array's size. */
function sizesAround(pointer: Slot, length: Slot, call: Call): Slot[] {
  const holdsNumbers = isNumeric(pointer, call);
  const [from, to] = [Math.min(pointer.index, length.index), Math.max(pointer.index, length.index)];
  return call.slots.filter((slot) => {
    if (slot === length || !isInteger(slot)) return false;
    if (holdsNumbers && slot.index > from && slot.index < to) return true;
    const isNear = Math.abs(slot.index - length.index) === 1 || (slot.index > from && slot.index < to);
    return (isNear || (holdsNumbers && Math.abs(slot.index - pointer.index) === 1)) && isSizeName(slot.name);
  });
}

function canPair(pointer: Slot, length: Slot, isNamed: boolean, call: Call): boolean {
  const kind = arrayKind(pointer, call);
  const measure = lengthName(length.name);
  // With `dir` on a `char **`, C supplies one string.
  if (!kind || (kind === "strings" && (pointer.notes.dir?.value === "out" || !isCollectionName(pointer.name))))
    return false;
  if (hasOtherExtent(pointer, kind, length, isNamed, call)) return false;
  if (measure && countsBytes(measure) && !["bytes", "void", "text"].includes(kind)) return false;
  // The size or length of one struct is in bytes, as that of a socket address is.
  const mayBeBytes = measure?.unit === "size" || (measure?.unit === "length" && !isCollectionName(pointer.name));
  if (kind === "structs" && mayBeBytes) return false;
  // One vertex takes several numbers.
  if (kind === "numbers" && measure?.unit === "count" && singular(measure.stem) === "vertex") return false;
  if (isNamed) return kind !== "void" || measure?.unit !== "count" || isBufferName(pointer.name);
  if (!measure || !couldMeasure(measure, pointer.name)) return false;
  switch (kind) {
    case "text":
      return call.isCallback || isBufferName(pointer.name);
    case "void": {
      const isPlainN = measure.stem === "" && /^_*n\d*$/i.test(length.name);
      const countsBuffer = measure.stem === "" && isBufferName(pointer.name);
      return measure.unit !== "count" || countsBytes(measure) || isPlainN || countsBuffer;
    }
    case "structs":
      return holdsManyStructs(pointer, length, call);
    default:
      return true;
  }
}
