/** The output that a comment says is the length of the result. */
import { targetOf } from "../../model/types.js";
import { bestKnown, type Call, isOutput, referenceTo } from "../call.js";
import { against, type Claim, claim } from "../claims.js";
import type { Declared } from "../declared.js";
import { isBytesOrVoid } from "../kinds.js";
import { lengthName } from "../names/length-names.js";
import { isPlural, singular } from "../names/words.js";
import * as phrases from "./phrases.js";
import { describing, quoting, statementsOf } from "./statements.js";
import { captured } from "./subjects.js";

export function commentedResultLength(given: Call, declared: Declared): Claim[] {
  const [statements, call] = [statementsOf(given, declared), bestKnown(given)];
  const element = targetOf(call.returns.type);
  const counts = call.slots.filter(
    (slot) => isOutput(slot) && !slot.notes.shape && targetOf(slot.type)?.kind === "integer",
  );
  const handsOutMore = call.slots.some(
    (slot) => isOutput(slot) && targetOf(targetOf(slot.type) ?? slot.type) && !/err/i.test(slot.name),
  );
  if (!element || element.kind === "record" || element.kind === "function" || handsOutMore) return [];
  const found = counts.flatMap((count) => {
    const statement = describing(count, statements).find(({ text, isFirst }) => {
      const isOnlyLength =
        counts.length === 1 && /\blength\b/i.test(text) && !/@/.test(text) && lengthName(count.name)?.stem === "";
      return isFirst && (phrases.MEASURES_RESULT.test(text) || isOnlyLength);
    });
    const counted = statement && captured(phrases.NUMBER_OF, statement.text);
    const inBytes = statement && phrases.IN_BYTES.test(statement.text);
    const fits = isBytesOrVoid(element)
      ? !counted || inBytes
      : !inBytes && !phrases.COMPOUND_NOUNS.has(singular(counted ?? "")) && (!counted || isPlural(counted));
    return statement && fits && !phrases.OTHER_UNIT.test(statement.text) ? [{ count, reason: quoting(statement) }] : [];
  });
  const [only, second] = found;
  if (!only || second) return [];
  const unguessed = call.returns.notes.as?.certainty === "guessed" ? [against(call.returns, "as", only.reason)] : [];
  return [...unguessed, claim(call.returns, "shape", [referenceTo(only.count)], only.reason)];
}
