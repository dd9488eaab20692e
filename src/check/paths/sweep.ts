/** Drops from a state what the rest of the function cannot read, so that states which differ only in that merge. */
import { temporaries } from "../../bodies/flow/graph.js";
import type { Variable } from "../../bodies/syntax/tree.js";
import type { FunctionAnalysis } from "./function-analysis.js";
import { letGo } from "./ownership.js";
import { settle } from "./settle.js";
import type { State } from "./state.js";
import type { Place, Value } from "./values.js";

/** A loop that walks a list or counts would otherwise be remembered turn by turn. */
const DEEPEST = 3;

export function sweep(context: FunctionAnalysis, state: State, live: bigint): void {
  const { bits } = context.graph;
  const isLive = (name: Variable | string) => ((bits.get(name) ?? 0n) & live) !== 0n;
  // With how far each is from a variable.
  const reached = new Map<Value, number>();
  const pointedTo = new Set<Variable>();
  const reach = (value: Value | undefined, depth = 0): void => {
    if (!value || value.isConstant || (reached.get(value) ?? Number.POSITIVE_INFINITY) <= depth) return;
    reached.set(value, depth);
    const { lender, over } = state.facts(value);
    reach(lender, depth + 1);
    reach(over, depth + 1);
    reach(state.facts(value).key, depth + 1);
    if (value.address?.variable) pointedTo.add(value.address.variable);
    for (const each of value.address?.needs ?? []) reach(each, depth);
  };
  const depthOf = (place: Place): number => {
    let depth = 0;
    for (const each of place.needs) depth = Math.max(depth, reached.get(each) ?? Number.POSITIVE_INFINITY);
    return place.variable ? depth : depth + (place.isMemo && /^\W/.test(place.name ?? "") ? 2 : 1);
  };
  const isNeeded = (place: Place, value: Value): boolean => {
    if (depthOf(place) > DEEPEST) return false;
    const facts = state.facts(value);
    // An open account stays in its variable, so that a leak is reported where the function returns.
    const isOpen = facts.owned !== 0 && !facts.hasEscaped;
    const { variable, pointer, name } = place;
    if (variable) return isLive(variable) || pointedTo.has(variable) || (isOpen && !temporaries.has(variable));
    if (
      isOpen ||
      facts.isParked ||
      (facts.home === place && facts.source === "borrowed") ||
      (pointer && state.facts(pointer).fill)
    )
      return true;
    if (name !== undefined) return isLive(name);
    return !place.parent || facts.resource !== undefined || facts.range.high === 0;
  };

  for (const parameter of context.parameters) reach(parameter);
  for (const [value, facts] of state.known) if (facts.over && !facts.freed) reach(value);
  // The count of a static object, such as `Py_None`, can be taken up again from anywhere.
  for (const [value, facts] of state.known) if (value.address && facts.owned !== 0) reach(value);
  let pending = [...state.cells];
  for (let before = -1; before !== pending.length; ) {
    before = pending.length;
    pending = pending.filter(([place, value]) => {
      if (!isNeeded(place, value)) return true;
      reach(value, depthOf(place));
      return false;
    });
  }

  for (const [place, value] of pending) {
    state.cells.delete(place);
    // What is behind a forgotten pointer is no longer counted.
    if (!place.variable && !place.isMemo && state.facts(value).source === "field" && state.facts(value).owned !== 0)
      letGo(state, value);
  }
  const dead = [...state.known.keys()].filter((value) => !reached.has(value));
  for (const value of dead) settle(context, state, value);
  for (const value of dead) state.known.delete(value);
  const { failure } = state;
  if (failure?.value && !reached.has(failure.value)) {
    const isForgotten = state.exception !== "set" && (failure.isNoticed || failure.odds !== "remote");
    state.failure = isForgotten ? undefined : { ...failure, value: undefined };
  }
}
