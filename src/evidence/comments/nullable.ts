/** Parameters for which a comment allows NULL. */
import { targetOf } from "../../model/types.js";
import { bestKnown, type Call, isOutput, mentionedBy, type Slot } from "../call.js";
import { type Claim, claim } from "../claims.js";
import type { Declared } from "../declared.js";
import { isWritablePointer } from "../kinds.js";
import * as phrases from "./phrases.js";
import { quoting, type Statement, statementsOf } from "./statements.js";
import { captured, parameterNamed } from "./subjects.js";

export function commentedNulls(call: Call, declared: Declared): Claim[] {
  const statements = statementsOf(call, declared);
  return bestKnown(call).slots.flatMap((slot) => {
    if (slot.type.kind !== "pointer" || slot.type.reference || isOutput(call.slots[slot.index] ?? slot)) return [];
    const isAbout = ({ under, text }: Statement) => under === slot.index || text.includes(`@${slot.name} `);
    if (statements.some((each) => isAbout(each) && phrases.NULL_IS_REFUSED.test(each.text))) return [];
    const found = statements.find((each) =>
      each.under === slot.index ? describesNull(each, slot, call) : namesAsNull(each, slot, call),
    );
    return found ? [claim(slot, "nullable", true, quoting(found))] : [];
  });
}

function describesNull(statement: Statement, slot: Slot, call: Call): boolean {
  const { text } = statement;
  if (namesAsNull(statement, slot, call)) return true;
  const found = phrases.MAY_BE_NULL.exec(text) ?? phrases.OR_NULL.exec(text) ?? phrases.IF_IT_IS_NULL.exec(text);
  if (!found) return false;
  const [before, after] = [text.slice(0, found.index), text.slice(found.index)];
  if (phrases.BAD_OUTCOME.test(after) || /@\w+ $/.test(before) && !/^or/i.test(after)) return false;
  const isLocation = phrases.IS_LOCATION.test(text);
  if (!isLocation && phrases.NULL_IS_ANOTHERS.test(before.replace(/NULL-terminated/gi, ""))) return false;
  // Of a pointer that C writes, "or NULL" may be what C writes.
  const holdsPointer = isWritablePointer(slot.type) && targetOf(slot.type)?.kind === "pointer";
  const isPlainlyPassed = /^(?:or NULL(?:\.?$| to| if you)|[,;(]? ?if (?:not|non)|(?:an )?optional|pass)/i.test(after);
  if (holdsPointer && !slot.notes.terminated?.value && !(isPlainlyPassed && (isLocation || !/^or NULL\.?$/i.test(after)))) return false;
  return !phrases.NULL_ONLY_IF.test(text) || isEmptyThen(statement, slot, call);
}

/** "May be NULL if @n is 0" is safe where `n` is checked against the array. */
function isEmptyThen(statement: Statement, slot: Slot, call: Call): boolean {
  const length = parameterNamed(captured(/\bNULL,? (?:if|when) @?(\w+) (?:is|==) (?:0|zero)\b/i, statement.text), statement, call);
  const extents = slot.notes.shape?.value ?? [];
  return length !== undefined && extents.some((extent) => mentionedBy(extent, call).includes(length));
}

function namesAsNull(statement: Statement, slot: Slot, call: Call): boolean {
  const { text } = statement;
  if (parameterNamed(captured(phrases.THING_MAY_BE_NULL, text), statement, call)?.index !== slot.index) return false;
  if (/^if\b/i.test(text)) return !/\b(?:may|can) be NULL/i.test(text) && !phrases.BAD_OUTCOME.test(text);
  return !phrases.NULL_ONLY_IF.test(text) && targetOf(slot.type)?.kind !== "pointer";
}
