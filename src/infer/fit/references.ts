/** What an expression that runs before the call may depend on. */
import type { Objection } from "../../diagnostics/config.js";
import { type Group, isOutput, label, mentionedBy, type Slot } from "../../evidence/call.js";
import type { Expression } from "../annotations.js";
import { objection } from "./check.js";

export function readsOutput(expressions: readonly Expression[], slot: Slot, group: Group): Objection | undefined {
  if (expressions.some(({ parts }) => parts.some(({ kind }) => kind === "result"))) {
    return objection("it is needed before the call, when there is no `result` yet", "compute it from the inputs");
  }
  const mentioned = expressions.flatMap((expression) => mentionedBy(expression, group));
  if (mentioned.some(({ index }) => index === slot.index)) {
    return objection("it depends on itself", "compute it from the other parameters");
  }
  const output = mentioned.find((other) => isOutput(other) || other.notes.scratch?.value);
  if (!output) return undefined;
  const remedy = `compute it from the inputs; a length that C also reads is dir = "inout"`;
  return objection(`it is needed before the call, when C has not written ${label(output)} yet`, remedy);
}

/** Fixed values and defaults are computed from each other, so they must not form a ring. */
export function closesCycle(expression: Expression, slot: Slot, group: Group): Objection | undefined {
  const reached = new Set(mentionedBy(expression, group));
  for (const other of reached) {
    const computed = (other.notes.value ?? other.notes.default)?.value;
    const needs = computed ? mentionedBy(computed, group) : [];
    // A ring is blamed on a link that goes back in the list, so that it is reported once.
    if (other.index < slot.index && needs.some(({ index }) => index === slot.index)) {
      return objection(`it depends on ${label(other)}, which depends on it`, "give one of them a value of its own");
    }
    for (const need of needs) reached.add(need);
  }
  return undefined;
}
