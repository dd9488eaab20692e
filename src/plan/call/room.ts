/** Checks an argument against the number of elements that C is known to touch, without changing how it is passed. */
import { cString } from "../../mappings/c-text.js";
import { parametersIn, renderExtent } from "../expressions.js";
import type { Frame } from "./frame.js";
import { type Argument, hasSpan, isVisible } from "./roles.js";

/** `args` have their values by now. A vectorised call leaves some out, and a room that needs one of those is skipped. */
export function planRoomChecks(frame: Frame, args: readonly Argument[]): void {
  const checkedSigns = new Set<Argument>();
  for (const array of args.filter((each) => isVisible(each) && hasSpan(each))) {
    const { factors = [], refusesNegative } = array.notes.room?.value ?? {};
    const lengths = parametersIn(...factors).map((index) => frame.argument(index));
    if (factors.length === 0 || !lengths.every((length) => args.includes(length))) continue;
    for (const length of refusesNegative ? lengths.filter(isSigned) : []) {
      if (checkedSigns.has(length)) continue;
      checkedSigns.add(length);
      frame.steps.push({ kind: "check", failed: `frl_check_sign(${length.variable}) < 0`, raise: frame.blame(length) });
    }
    const parts = factors.flatMap((factor, index) => [
      { kind: "text" as const, text: index === 0 ? "(" : " * (" },
      ...factor.parts,
      { kind: "text" as const, text: ")" },
    ]);
    const text = factors.map((factor) => factor.text).join(" * ");
    const needed = renderExtent({ text, parts }, frame.resolve);
    frame.steps.push({
      kind: "check",
      failed: `frl_check_capacity(${frame.span(array)}, ${needed}, ${cString(text)}) < 0`,
      raise: frame.blame(array),
    });
  }
}

function isSigned({ valueType }: Argument): boolean {
  return valueType.kind === "integer" && !valueType.name.startsWith("unsigned");
}
