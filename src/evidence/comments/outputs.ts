/** Pointers to one value that a comment says C writes. */
import { isByte, isScalar, isWideChar, targetOf } from "../../model/types.js";
import type { Call, Slot } from "../call.js";
import { type Claim, claim } from "../claims.js";
import type { Declared } from "../declared.js";
import { isBytesOrVoid, isPlainElement, isWritablePointer } from "../kinds.js";
import { isInteger } from "../names/array-kinds.js";
import { isBufferName, isCollectionName, isNamedAfter, lengthName } from "../names/length-names.js";
import { destructorVerb } from "../names/verbs.js";
import { documentsOf } from "./documents.js";
import { namesDestructorOf } from "./ownership.js";
import * as phrases from "./phrases.js";
import { describing, quoting, type Statement, statementsOf } from "./statements.js";
import { isCalled } from "./subjects.js";

export function commentedOutputs(call: Call, declared: Declared): Claim[] {
  const statements = statementsOf(call, declared);
  const sections = documentsOf(call, declared).flatMap((document) => document.sections);
  const isClearing = phrases.CLEARING_NAME.test(call.name) || destructorVerb(call.name) !== undefined;
  return call.slots.flatMap((slot) => {
    if (statements.length === 0 || (isClearing && slot.index === 0)) return [];
    const own = describing(slot, statements);
    const isInput = sections.some(([index, { direction }]) => index === slot.index && direction && direction !== "out");
    if (isInput || !pointsToOneValue(slot, call, declared)) return [];
    const marked = (statement: Statement) => phrases.MARKED_DIRECTION.exec(statement.text)?.[1]?.toLowerCase();
    const updated = own.find((each) => marked(each)?.startsWith("in") || phrases.IS_UPDATED.test(each.text));
    if (updated)
      return isScalar(targetOf(slot.type) ?? slot.type) ? [claim(slot, "dir", "inout", quoting(updated))] : [];
    const written =
      own.find((each) => marked(each) || (each.isFirst && isDescribedAsOutput(each, slot))) ??
      statements.find((each) => isHandedOut(each, slot, call, declared));
    if (!written || (!marked(written) && mayBeRead(slot, own, call))) return [];
    return [claim(slot, "dir", "out", quoting(written))];
  });
}

function isDescribedAsOutput({ text }: Statement, { type }: Slot): boolean {
  const found = phrases.IS_OUTPUT.exec(text);
  if (!found || phrases.NEGATION.test(text.slice(0, found.index).replace(/^if not NULL/i, ""))) return false;
  const isStruct = targetOf(type)?.kind === "record";
  return (
    !phrases.TO_BE_READ.test(text) &&
    (!isStruct || phrases.IS_OUTPUT_STRUCT.test(text) || phrases.IS_LOCATION.test(text))
  );
}

/** What the caller has to free comes out through the only `T **`, if the result cannot carry it. */
function isHandedOut({ text, under }: Statement, slot: Slot, call: Call, declared: Declared): boolean {
  const holdsPointer = ({ type }: Slot) => targetOf(type)?.kind === "pointer";
  if (!holdsPointer(slot) || !phrases.CALLER_FREES.test(text) || phrases.NOT_CALLERS.test(text)) return false;
  if (under !== undefined) return under === slot.index;
  const isOnlyWay = call.returns.type.kind !== "pointer" && call.slots.filter(holdsPointer).length === 1;
  return (
    isOnlyWay &&
    (phrases.ABOUT_RESULT.test(text) || namesDestructorOf(targetOf(slot.type) ?? slot.type, text, declared))
  );
}

/** A length after a buffer usually brings its capacity in. */
function mayBeRead(slot: Slot, own: readonly Statement[], call: Call): boolean {
  const previous = call.slots[slot.index - 1];
  const element = previous && isWritablePointer(previous.type) ? targetOf(previous.type) : undefined;
  const name = previous?.name ?? "";
  const isPlural =
    element && isPlainElement(element, call.lookup) && isCollectionName(name) && !/^(?:bytes|items)_/.test(name);
  const followsBuffer = element && (isBytesOrVoid(element) || isPlural);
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
  const isCount = target.kind === "integer" && own.some((text) => phrases.IS_COUNT.test(text));
  if (isCount && (lengthName(slot.name) || !isCollectionName(slot.name)))
    return !own.some((text) => phrases.SURELY_ARRAY.test(text) || phrases.ONE_FOR_EACH.test(text));
  // `text_size` measures `text` even if it is passed by address.
  const isLength = (other: Slot) =>
    isInteger(other) ||
    (isScalar(target) && targetOf(other.type)?.kind === "integer" && other !== slot && lengthName(other.name));
  if (call.slots.some((other) => isLength(other) && isNamedAfter(other.name, slot.name))) return false;
  const isBesideCount = [-1, 1].some((step) => {
    const other = call.slots[slot.index + step];
    return other && isInteger(other) && lengthName(other.name)?.unit === "count";
  });
  const isLocation = own.some((text) => phrases.IS_LOCATION.test(text));
  if (target.kind === "pointer") {
    const holdsArray = targetOf(target)?.kind === "pointer" && isLocation;
    return (
      holdsArray ||
      !(
        own.some((text) => phrases.IS_ARRAY.test(text) && !(isLocation && /buffer/i.test(text))) ||
        (!isLocation && (isBesideCount || isCollectionName(slot.name)))
      )
    );
  }
  // "The vector" and "the extents" are one struct if that is what its type is called.
  const isOwnName = (word: string) => target.kind === "record" && isCalled(word, { name: "", type: target });
  const several = new RegExp(phrases.MAY_BE_SEVERAL.source, "gi");
  const hints = own.flatMap((text) => head(text).match(several) ?? []);
  if (hints.some((word) => !isOwnName(word) && !(target.kind === "record" && phrases.MAY_BE_ONE_STRUCT.test(word))))
    return false;
  const isPluralType =
    target.kind === "record" &&
    target.typedefs.concat(target.id).some((name) => name.toLowerCase().includes(slot.name.toLowerCase()));
  const isNamedAsMany =
    (isCollectionName(slot.name) && !isPluralType) || (isScalar(target) && isBufferName(slot.name) && !isLocation);
  return !isNamedAsMany && !(isBesideCount && !isLocation);
}

/** "The index of the item in the list" is about an index, whatever follows. */
function head(text: string): string {
  return phrases.SURELY_SEVERAL.test(text) ? text : (text.split(phrases.PLACE_FOLLOWS)[0] ?? "");
}
