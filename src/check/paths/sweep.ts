/** Drops from a state what the rest of the function cannot read, so that states which differ only in that merge. */
import { temporaries } from "../flow/graph.js";
import type { Variable } from "../syntax/tree.js";
import type { Context } from "./context.js";
import { settle } from "./settle.js";
import type { State } from "./state.js";
import type { Place, Value } from "./values.js";

export function sweep(context: Context, state: State, live: bigint): void {
  const { bits } = context.graph;
  const isLive = (name: Variable | string) => ((bits.get(name) ?? 0n) & live) !== 0n;
  const reached = new Set<Value>();
  const pointedTo = new Set<Variable>();
  const reach = (value: Value | undefined): void => {
    if (!value || value.isConstant || reached.has(value)) return;
    reached.add(value);
    const { lender, over } = state.facts(value);
    reach(lender);
    reach(over);
    if (value.address?.variable) pointedTo.add(value.address.variable);
    value.address?.needs.forEach(reach);
  };
  const isNeeded = (place: Place, value: Value): boolean => {
    if (!place.needs.every((each) => reached.has(each))) return false;
    const facts = state.facts(value);
    // An open account stays in its variable, so that a leak is reported where the function returns.
    const isOpen = facts.owned !== 0 && !facts.hasEscaped;
    const { variable, pointer, name } = place;
    if (variable) return isLive(variable) || pointedTo.has(variable) || (isOpen && !temporaries.has(variable));
    if (isOpen || (pointer && state.facts(pointer).fill)) return true;
    if (name !== undefined) return isLive(name);
    return !place.parent || facts.resource !== undefined || facts.range.high === 0;
  };

  context.parameters.forEach(reach);
  for (const [value, facts] of state.known) if (facts.over && !facts.freed) reach(value);
  // The count of a static object, such as `Py_None`, can be taken up again from anywhere.
  for (const [value, facts] of state.known) if (value.address && facts.owned !== 0) reach(value);
  let pending = [...state.cells];
  for (let before = -1; before !== pending.length; ) {
    before = pending.length;
    pending = pending.filter(([place, value]) => {
      if (!isNeeded(place, value)) return true;
      reach(value);
      return false;
    });
  }

  for (const [place] of pending) state.cells.delete(place);
  const dead = [...state.known.keys()].filter((value) => !reached.has(value));
  for (const value of dead) settle(context, state, value);
  for (const value of dead) state.known.delete(value);
  const { failure } = state;
  if (failure?.value && !reached.has(failure.value)) {
    const isForgotten = state.exception !== "set" && (failure.isNoticed || failure.odds !== "remote");
    state.failure = isForgotten ? undefined : { ...failure, value: undefined };
  }
}
