/** Parameters for which a comment allows NULL. */
import { targetOf } from "../../model/types.js";
import { bestKnown, type Call, isOutput, mentionedBy, type Slot } from "../call.js";
import { type Claim, claim } from "../claims.js";
import type { Declared } from "../declared.js";
import { isWritablePointer } from "../kinds.js";
import * as phrases from "./phrases.js";
import { describing, quoting, type Statement, statementsOf } from "./statements.js";
import { captured, parameterNamed } from "./subjects.js";

export function commentedNulls(call: Call, declared: Declared): Claim[] {
  const statements = statementsOf(call, declared);
  return bestKnown(call).slots.flatMap((slot) => {
    if (slot.type.kind !== "pointer" || slot.type.reference || isOutput(call.slots[slot.index] ?? slot)) return [];
    const isAbout = ({ under, text }: Statement) => under === slot.index || text.includes(`@${slot.name} `);
    if (statements.some((each) => isAbout(each) && phrases.NULL_IS_REFUSED.test(each.text))) return [];
    // General remarks are copied from function to function, so a parameter's own description has the last word.
    const isDescribed = describing(slot, statements).length > 0;
    const found = statements.find((each) => {
      if (each.under === slot.index) return describesNull(each, slot, call);
      return namesAsNull(each, slot, call) && !(isDescribed && /^if\b/i.test(each.text));
    });
    return found ? [claim(slot, "nullable", true, quoting(found))] : [];
  });
}

function describesNull(statement: Statement, slot: Slot, call: Call): boolean {
  const { text } = statement;
  if (namesAsNull(statement, slot, call)) return true;
  const found = phrases.MAY_BE_NULL.exec(text) ?? phrases.OR_NULL.exec(text) ?? phrases.IF_IT_IS_NULL.exec(text);
  if (!found) return false;
  const [before, after] = [text.slice(0, found.index), text.slice(found.index)];
  if (phrases.BAD_OUTCOME.test(after) || (/@\w+ $/.test(before) && !/^or/i.test(after))) return false;
  const isLocation = phrases.IS_LOCATION.test(text);
  const target = targetOf(slot.type);
  const holdsPointers = target?.kind === "pointer" || call.lookup.pointee(slot.type)?.fields !== undefined;
  const isHeld = holdsPointers && phrases.NULL_IS_HELD.test(before.replace(/NULL-terminated/gi, ""));
  if (!isLocation && (isHeld || phrases.NULL_IS_GIVEN.test(before))) return false;
  // Of a pointer that C writes, "or NULL" may be what C writes.
  const holdsPointer = isWritablePointer(slot.type) && targetOf(slot.type)?.kind === "pointer";
  const isPlainlyPassed = phrases.NULL_IS_PASSED.test(after);
  if (
    holdsPointer &&
    !slot.notes.terminated?.value &&
    !(isPlainlyPassed && (isLocation || !/^or NULL\.?$/i.test(after)))
  )
    return false;
  return !phrases.NULL_ONLY_IF.test(text) || isEmptyThen(statement, slot, call);
}

/** "May be NULL if @n is 0" is safe where `n` is checked against the array. */
function isEmptyThen(statement: Statement, slot: Slot, call: Call): boolean {
  const length = parameterNamed(captured(phrases.NULL_IF_EMPTY, statement.text), statement, call);
  const extents = slot.notes.shape?.value ?? [];
  return length !== undefined && extents.some((extent) => mentionedBy(extent, call).includes(length));
}

function namesAsNull(statement: Statement, slot: Slot, call: Call): boolean {
  const { text } = statement;
  if (parameterNamed(captured(phrases.THING_MAY_BE_NULL, text), statement, call)?.index !== slot.index) return false;
  if (/^if\b/i.test(text)) return !/\b(?:may|can) be NULL/i.test(text) && !phrases.BAD_OUTCOME.test(text);
  return !phrases.NULL_ONLY_IF.test(text) && targetOf(slot.type)?.kind !== "pointer";
}
