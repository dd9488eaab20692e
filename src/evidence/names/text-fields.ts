/** A struct's text need not end in a NUL if its length stands beside it: `{ const char *body; size_t body_len; }`. */

import { isCharacter, isTextPointer } from "../../model/types.js";
import { type Group, label, referenceTo, type Slot } from "../call.js";
import { type Claim, claim } from "../claims.js";
import type { Expression } from "../notes.js";
import { isInteger } from "./array-kinds.js";
import { isNamedAfter, lengthName } from "./length-names.js";
import { CONTENT_NAMES, SIZED_AS_TEXT } from "./word-lists.js";
import { bareWordsOf } from "./words.js";

export function textLimits({ slots }: Group): Claim[] {
  const lengths = slots.filter(isInteger);
  return slots.filter(isPlainText).flatMap((text) => {
    const named = lengths.filter(({ name }) => isNamedAfter(name, text.name));
    const beside = isContents(text) ? lengths.filter((length) => isBareLengthOf(length, text, slots)) : [];
    const fitting = [...named, ...beside].filter((length) => countsCharacters(length, text));
    // Beside a length, a size is the capacity.
    const length = fitting.find(({ name }) => lengthName(name)?.unit === "length") ?? fitting[0];
    if (!length) return [];
    const limit = hasRival(length, text, slots) ? unlessZero(referenceTo(length)) : referenceTo(length);
    return [claim(text, "limit", limit, `${label(text)} is read no further than ${label(length)} says`)];
  });
}

/** Whether another length could be that of `text`. C may then fill in that one, and leave `length` at zero. */
function hasRival(length: Slot, text: Slot, fields: readonly Slot[]): boolean {
  const others = fields.filter((field) => field !== text && ["pointer", "array"].includes(field.type.kind));
  return fields
    .filter((field) => field !== length && isInteger(field) && lengthName(field.name)?.unit === "length")
    .some(({ name }) => others.every((other) => !isNamedAfter(name, other.name)));
}

/** A negative limit means that the text ends at its NUL. */
function unlessZero({ text, parts }: Expression): Expression {
  return {
    text: `${text} ? ${text} : -1`,
    parts: [...parts, { kind: "text", text: " ? " }, ...parts, { kind: "text", text: " : -1" }],
  };
}

/** Text that no setting describes, and that would be read up to a NUL. */
function isPlainText({ type, notes }: Slot): boolean {
  const isText = isTextPointer(type) || (type.kind === "array" && !!type.length && isCharacter(type.element));
  return isText && notes.shape === undefined && !notes.as && !notes.terminated;
}

function isContents({ name }: Slot): boolean {
  return CONTENT_NAMES.has(bareWordsOf(name).at(-1) ?? "");
}

/** `len`, or `mv_size` for `mv_data`: right beside the text, or anywhere if the struct has no other pointer. */
function isBareLengthOf(length: Slot, text: Slot, fields: readonly Slot[]): boolean {
  const stem = lengthName(length.name)?.stem;
  if (stem !== "" && stem !== "byte" && stem !== bareWordsOf(text.name).slice(0, -1).join("")) return false;
  const others = fields.filter((field) => field !== text && ["pointer", "array"].includes(field.type.kind));
  const isNextTo = ({ index }: Slot) => Math.abs(index - length.index) === 1;
  return others.length === 0 || (isNextTo(text) && !others.some(isNextTo));
}

function countsCharacters({ name, type }: Slot, text: Slot): boolean {
  const { unit, stem } = lengthName(name) ?? {};
  if (unit === "length") return true;
  if (unit === "count") return stem === "byte";
  const subject = bareWordsOf(text.name).at(-1) ?? "";
  // An `int text_size` is as likely to be in points.
  if (subject === "text") return unit === "size" && type.kind === "integer" && type.size > 4;
  return unit === "size" && (CONTENT_NAMES.has(subject) || SIZED_AS_TEXT.has(subject));
}
