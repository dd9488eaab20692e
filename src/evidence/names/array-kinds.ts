/** Which parameters could be arrays at all, and which could be their lengths. */

import type { RecordDeclaration } from "../../model/declarations.js";
import { isByte, isCharacter, isScalar, isTextPointer, isWideChar, targetOf } from "../../model/types.js";
import { type Call, isCompanion, type Slot } from "../call.js";
import { isPlainElement, isVoidPointer, objectId, variableRows } from "../kinds.js";
import { isCollectionName, isContextName, isNamedAfter, isSizeName, isStrideName } from "./length-names.js";
import { PLURAL_STRUCT_NAME, SIZE_LIKE_ARRAY_NAME, WRITABLE_PATH_NAME } from "./word-lists.js";
import { bareWordsOf, wordsOf } from "./words.js";

/** `rows` are fixed arrays, as in `double points[][3]`. Writable characters count as `bytes`. */
export type ArrayKind = "numbers" | "rows" | "bytes" | "void" | "text" | "structs" | "strings";

export function arrayKind(slot: Slot, call: Call): ArrayKind | undefined {
  const element = targetOf(slot.type);
  if (!element || isCompanion(slot, call)) return undefined;
  if (element.kind === "void") return isOpaque(slot, call) ? undefined : "void";
  if (isCharacter(element)) return element.isConst || WRITABLE_PATH_NAME.test(slot.name) ? "text" : "bytes";
  if (isByte(element)) return element.isConst && /name$|path$/i.test(slot.name) ? "text" : "bytes";
  if (isScalar(element)) return element.kind === "integer" && pointsToSize(slot, call) ? undefined : "numbers";
  if (isTextPointer(element)) return "strings";
  if (!isPlainElement(element, call.lookup) || variableRows(element).length > 0) return undefined;
  if (element.kind === "array") return "rows";
  return objectId(slot.type) === undefined ? undefined : "structs";
}

export function isInteger({ type }: Slot): boolean {
  return type.kind === "integer" && !isWideChar(type);
}

/**
 * A length that is fixed, optional or converted in some other way is no longer an input's to supply. It still sizes
 * what Python allocates, or C would get room for one element and be told that there is more.
 */
export function mayGiveShape({ notes }: Slot, pointer: Slot): boolean {
  const isAllocated = pointer.notes.dir?.value === "out" || pointer.notes.scratch?.value === true;
  return isAllocated || (!notes.value && !notes.default && !notes.as);
}

/** With a stride, a length no longer says how much memory is touched. */
export function hasStride(call: Call): boolean {
  const isStrideOf = (name: string) =>
    call.slots.some((slot) => slot.type.kind === "pointer" && name === `s${slot.name}`);
  return call.slots.some((slot) => isInteger(slot) && (isStrideName(slot.name) || isStrideOf(slot.name)));
}

/** Whether a pointer to a struct is named, or used, as an array of them is. */
export function holdsManyStructs(slot: Slot, length: Slot, call: Call): boolean {
  const record = call.lookup.pointee(slot.type);
  if (!record) return false;
  const typeNames = [record.tag ?? "", ...record.typedefs].map((name) => wordsOf(name).join("")).filter(Boolean);
  // `struct options *options` is one thing with a plural name.
  if (isCollectionName(slot.name)) {
    const last = bareWordsOf(slot.name).at(-1) ?? "";
    return !PLURAL_STRUCT_NAME.test(last) && !typeNames.some((name) => name.includes(last));
  }
  const isMethod = typeNames.some((name) => wordsOf(call.name).join("").includes(name.replace(/[st]$/, "")));
  const isReadOnly = targetOf(slot.type)?.isConst === true;
  return isReadOnly && !isMethod && isSmallValue(record) && /^(n|count)$/.test(length.name);
}

function isSmallValue(record: RecordDeclaration): boolean {
  return record.fields?.every(({ type }) => isScalar(type)) ?? false;
}

/** A handle, a closure, or the block that an allocator is to resize: a length beside it is about something else. */
function isOpaque(slot: Slot, call: Call): boolean {
  const element = targetOf(slot.type);
  const isNamedHandle = element?.typedefs.some((name) => !/void/i.test(name));
  if (isNamedHandle || isContextName(slot.name)) return true;
  if (element?.isConst) return false;
  const isResized = isVoidPointer(call.returns.type) && slot.index === 0;
  return isResized || (call.isCallback && slot.name === "") || /alloc|free/i.test(call.name);
}

/** `size_t *written_len` and `int *outl` carry one number. */
function pointsToSize(slot: Slot, call: Call): boolean {
  const measuresAnother = call.slots.some((other) => other !== slot && isNamedAfter(slot.name, other.name));
  return measuresAnother || (isSizeName(slot.name) && !SIZE_LIKE_ARRAY_NAME.test(slot.name));
}
