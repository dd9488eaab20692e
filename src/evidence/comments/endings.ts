/** How a comment says that an array ends, where it gives no length. */
import { type CType, isCharacter, targetOf } from "../../model/types.js";
import { bestKnown, type Call, isOutput, mentionedBy, type Slot } from "../call.js";
import { type Claim, claim } from "../claims.js";
import type { Declared } from "../declared.js";
import { isBytesOrVoid, isPlainElement } from "../kinds.js";
import { isInteger } from "../names/array-kinds.js";
import { lengthName } from "../names/length-names.js";
import * as phrases from "./phrases.js";
import { describing, isConditional, quoting, statementsOf } from "./statements.js";
import { typeWords } from "./subjects.js";

/** Arrays that end at a zero, and arrays of structs of which only that much is said. */
export function commentedEndings(given: Call, declared: Declared): Claim[] {
  const [statements, call] = [statementsOf(given, declared), bestKnown(given)];
  const isTaken = (length: Slot) =>
    call.slots.some(({ notes }) => notes.shape?.value.some((extent) => mentionedBy(extent, call).includes(length)));
  return [...call.slots, call.returns].flatMap((slot) => {
    const own = describing(slot, statements);
    const pointer = isOutput(slot) && !slot.notes.shape ? targetOf(slot.type) : slot.type;
    const element = pointer && targetOf(pointer);
    if (!element || slot.notes.shape || isBytesOrVoid(element) || isCharacter(element)) return [];
    if (element.kind === "record") {
      const many =
        slot.role === "parameter" && !isOutput(slot) && own.find(({ text }) => phrases.SURELY_ARRAY.test(text));
      const isContainer = typeWords(element).some((word) => phrases.CONTAINER_WORD.test(word));
      return many && !isContainer && isPlainElement(element, call.lookup)
        ? [claim(slot, "holdsMany", true, quoting(many))]
        : [];
    }
    const ending = own.find(({ text }) => isZeroTerminated(text, element));
    const hasLength =
      slot.role === "parameter" &&
      call.slots.some(
        (other) =>
          isInteger(other) && Math.abs(other.index - slot.index) === 1 && lengthName(other.name) && !isTaken(other),
      );
    const mayBeOutput =
      element.kind === "pointer" &&
      slot.role === "parameter" &&
      !isOutput(slot) &&
      own.some(({ text }) => phrases.IS_OUTPUT.test(text));
    return ending && !hasLength && !mayBeOutput && !isConditional(ending)
      ? [claim(slot, "terminated", true, quoting(ending))]
      : [];
  });
}

/** In "an array of NULL-terminated strings", it is the strings that end so. */
function isZeroTerminated(text: string, element: CType): boolean {
  const found = phrases.ZERO_TERMINATED.exec(text);
  if (!found || phrases.ENDS_IN_DOUBT.test(text.slice(0, found.index))) return false;
  if (element.kind !== "pointer") return true;
  const next = text.slice(found.index + found[0].length);
  return phrases.ARRAY_FOLLOWS.test(next) || (/^NULL|NULL$/.test(found[0]) && phrases.POINTER_FOLLOWS.test(next));
}
