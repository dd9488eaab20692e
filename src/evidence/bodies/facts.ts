/** Finds what the bodies show about a call and its slots. */
import { basename } from "node:path";
import type { FunctionFacts, ParameterFacts } from "../../bodies/facts/facts.js";
import type { Spot } from "../../bodies/syntax/tree.js";
import type { Call, Slot } from "../call.js";
import type { Declared } from "../declared.js";

export interface Body {
  readonly facts: FunctionFacts;
  /** Each slot with the facts of its parameter. */
  readonly parameters: readonly (readonly [Slot, ParameterFacts])[];
  /** The slot for a parameter's index in the facts. Undefined for the `this` of a constructor. */
  slotAt(index: number): Slot | undefined;
  /** How a reason names a place in the body. */
  where(spot?: Spot): string;
}

export function factsNamed(name: string, { studies }: Declared): FunctionFacts | undefined {
  const functions = studies.bodies?.functions;
  return functions && Object.hasOwn(functions, name) ? functions[name] : undefined;
}

/** An override may do something else, so a virtual function's body counts only with `evenVirtual`. */
export function bodyOf(call: Call, declared: Declared, evenVirtual = false): Body | undefined {
  const facts = call.isCallback || (call.cpp?.isVirtual && !evenVirtual) ? undefined : factsNamed(call.name, declared);
  if (!facts) return undefined;
  const unlisted = facts.parameters.length - call.slots.length;
  return {
    facts,
    parameters: call.slots.map((slot) => [slot, facts.parameters[slot.index + unlisted] as ParameterFacts]),
    slotAt: (index) => call.slots[index - unlisted],
    where: ({ file, line } = facts.at) => `${basename(file)}:${line}`,
  };
}
