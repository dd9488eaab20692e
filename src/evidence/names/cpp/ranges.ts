/** Two pointers that mark the ends of one range are one argument: from two, C++ would run between unrelated objects. */

import { spell } from "../../../model/spelling.js";
import { type Call, label, referenceTo, type Slot } from "../../call.js";
import { type Claim, claim } from "../../claims.js";
import type { Expression } from "../../notes.js";
import { RANGE_ENDS } from "../word-lists.js";
import { bareWordsOf } from "../words.js";

/** `beginDoc` and `endDoc`. */
function areEnds(first: Slot, second: Slot): boolean {
  const words = bareWordsOf(first.name);
  const expected = words.map((word) => (Object.hasOwn(RANGE_ENDS, word) ? RANGE_ENDS[word] : word)).join();
  return expected !== words.join() && expected === bareWordsOf(second.name).join();
}

function isRange(first: Slot, second: Slot, { lookup }: Call): boolean {
  const { type } = first;
  if (type.kind !== "pointer" || type.reference || spell(type, lookup) !== spell(second.type, lookup)) return false;
  if ([first, second].some((slot) => slot.default || Object.keys(slot.notes).some((key) => key !== "nullable")))
    return false;
  // Writable numbers may as well be two outputs, and objects two points of a line.
  const { target } = type;
  const isNumber = ["integer", "real", "complex"].includes(target.kind);
  return (target.kind === "char" || (isNumber && target.isConst)) && areEnds(first, second);
}

export function pointerRanges(call: Call): Claim[] {
  return call.slots.flatMap((first) => {
    const second = call.slots[first.index + 1];
    if (!second || !isRange(first, second, call)) return [];
    const start = referenceTo(first);
    const count: Expression = { text: `len(${start.text})`, parts: [{ kind: "count", index: first.index }] };
    const end: Expression = {
      text: `${start.text} + ${count.text}`,
      parts: [...start.parts, { kind: "text", text: " + " }, ...count.parts],
    };
    const reason = `${label(first)} and ${label(second)} are named like the ends of one range`;
    return [claim(first, "shape", [count], reason), claim(second, "value", end, reason)];
  });
}
