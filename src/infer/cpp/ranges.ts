/** Two pointers that mark the ends of one range are one argument: from two, C++ would run between unrelated objects. */
import { spell } from "../../model/spelling.js";
import type { Expression } from "../annotations.js";
import { type Call, type Finding, finding, label, referenceTo, type Slot } from "../call.js";
import { bareWordsOf } from "../conventions/words.js";

const ENDS: Readonly<Record<string, string>> = { begin: "end", beg: "end", start: "end", first: "last" };

/** `beginDoc` and `endDoc`. */
function areEnds(first: Slot, second: Slot): boolean {
  const words = bareWordsOf(first.name);
  const expected = words.map((word) => (Object.hasOwn(ENDS, word) ? ENDS[word] : word)).join();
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

export function pointerRanges(call: Call): Finding[] {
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
    return [finding(first, "shape", [count], reason), finding(second, "value", end, reason)];
  });
}
