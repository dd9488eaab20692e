/** Pointers to one value that a comment says C writes. */
import { isByte, isScalar, isWideChar, targetOf } from "../../model/types.js";
import type { Call, Slot } from "../call.js";
import { type Claim, claim } from "../claims.js";
import type { Declared } from "../declared.js";
import { isBytesOrVoid, isWritablePointer } from "../kinds.js";
import { isInteger } from "../names/array-kinds.js";
import { isBufferName, isCollectionName, isNamedAfter, lengthName } from "../names/length-names.js";
import { documentsOf } from "./documents.js";
import * as phrases from "./phrases.js";
import { describing, quoting, type Statement, statementsOf } from "./statements.js";
import { isCalled } from "./subjects.js";

export function commentedOutputs(call: Call, declared: Declared): Claim[] {
  const statements = statementsOf(call, declared);
  const sections = documentsOf(call, declared).flatMap((document) => document.sections);
  return call.slots.flatMap((slot) => {
    const own = describing(slot, statements);
    const isInput = sections.some(([index, { direction }]) => index === slot.index && direction && direction !== "out");
    if (own.length === 0 || isInput || !pointsToOneValue(slot, call, declared)) return [];
    const marked = (statement: Statement) => phrases.MARKED_DIRECTION.exec(statement.text)?.[1]?.toLowerCase();
    const updated = own.find((each) => marked(each)?.startsWith("in") || phrases.IS_UPDATED.test(each.text));
    if (updated) return isScalar(targetOf(slot.type) ?? slot.type) ? [claim(slot, "dir", "inout", quoting(updated))] : [];
    const written = own.find((each) => marked(each) || (each.isFirst && isDescribedAsOutput(each, slot)));
    if (!written || (!marked(written) && mayBeRead(slot, own, call))) return [];
    return [claim(slot, "dir", "out", quoting(written))];
  });
}

function isDescribedAsOutput({ text }: Statement, { type }: Slot): boolean {
  const found = phrases.IS_OUTPUT.exec(text);
  if (!found || phrases.NEGATION.test(text.slice(0, found.index).replace(/^if not NULL/i, ""))) return false;
  // "The record to be written" and "the table in which to store it" are objects that C reads.
  const isStruct = targetOf(type)?.kind === "record";
  return !/\bto be (?:written|found|returned)/i.test(text) && (!isStruct || /return location|^out|to (?:be )?fill|^filled|^receives/i.test(text) || phrases.IS_LOCATION.test(text));
}

/** A length after a buffer usually brings its capacity in. */
function mayBeRead(slot: Slot, own: readonly Statement[], call: Call): boolean {
  const previous = call.slots[slot.index - 1];
  const element = previous && isWritablePointer(previous.type) ? targetOf(previous.type) : undefined;
  const followsBuffer = element && (isBytesOrVoid(element) || (element.kind !== "pointer" && isCollectionName(previous?.name ?? "")));
  return Boolean(followsBuffer && lengthName(slot.name)) || own.some(({ text }) => phrases.MAY_BE_READ.test(text));
}

/** False wherever the pointer may be an array or a text buffer, for which room for one value would overflow. */
export function pointsToOneValue(slot: Slot, call: Call, declared: Declared): boolean {
  const target = targetOf(slot.type);
  if (!target || !isWritablePointer(slot.type) || slot.extent || slot.isArray || slot.notes.value) return false;
  if (target.kind === "void" || isByte(target) || isWideChar(target)) return false;
  if (slot.notes.shape || slot.verdicts?.shape || slot.verdicts?.terminated) return false;
  const own = describing(slot, statementsOf(call, declared)).map(({ text }) => text);
  // What a count counts is plural, but the count is one value.
  const isCount = target.kind === "integer" && own.some((text) => /\b(?:number|length|size|count) of\b|\blength\b/i.test(text));
  if (isCount && (lengthName(slot.name) || !isCollectionName(slot.name))) return !own.some((text) => phrases.SURELY_ARRAY.test(text) || /\b(?:each|per)\b/i.test(text));
  if (call.slots.some((other) => isInteger(other) && isNamedAfter(other.name, slot.name))) return false;
  const isBesideCount = [-1, 1].some((step) => {
    const other = call.slots[slot.index + step];
    return other && isInteger(other) && lengthName(other.name)?.unit === "count";
  });
  const isLocation = own.some((text) => phrases.IS_LOCATION.test(text));
  if (target.kind === "pointer") {
    const holdsArray = targetOf(target)?.kind === "pointer" && isLocation;
    return holdsArray || !(own.some((text) => phrases.IS_ARRAY.test(text)) || (!isLocation && (isBesideCount || isCollectionName(slot.name))));
  }
  // "The vector" and "the extents" are one struct if that is what its type is called.
  const isOwnName = (word: string) => target.kind === "record" && isCalled(word, { name: "", type: target });
  const several = new RegExp(phrases.MAY_BE_SEVERAL.source, "gi");
  const hints = own.flatMap((text) => head(text).match(several) ?? []);
  if (hints.some((word) => !isOwnName(word) && !(target.kind === "record" && /^(?:coordinates|vector)$/i.test(word)))) return false;
  const isPluralType = target.kind === "record" && target.typedefs.concat(target.id).some((name) => name.toLowerCase().includes(slot.name.toLowerCase()));
  const isNamedAsMany = (isCollectionName(slot.name) && !isPluralType) || (isScalar(target) && isBufferName(slot.name) && !isLocation);
  return !isNamedAsMany && !(isBesideCount && !isLocation);
}

/** "The index of the item in the list" is about an index, whatever follows. */
function head(text: string): string {
  return /\b(?:each|per|at least|array of)\b/i.test(text) ? text : (text.split(/ (?:in|from|within) (?:the|a|@)/)[0] ?? "");
}
