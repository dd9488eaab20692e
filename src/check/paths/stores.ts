/** Assignments. A field that owns a reference takes one from the function, and gives back the one that it had. */

import { temporaries } from "../../bodies/flow/graph.js";
import type { Expr, Spot } from "../../bodies/syntax/tree.js";
import { fieldKey, isZero, typeOf } from "../../bodies/syntax/walk.js";
import { describe, elementKey, isObjectPointer } from "../api/objects.js";
import { isExactly } from "../api/range.js";
import { evaluate, placeOf, spelling } from "./evaluate.js";
import type { FunctionAnalysis } from "./function-analysis.js";
import { forget, letGo, spend } from "./ownership.js";
import { replacesReference } from "./replacing.js";
import type { State } from "./state.js";
import { touch } from "./uses.js";
import { isInInstance, type Place, type Value } from "./values.js";

export function assign(context: FunctionAnalysis, state: State, target: Expr, value: Value, at: Spot): void {
  // A setter replaces a value that is there, even if it never reads it.
  if (isObjectPointer(typeOf(target)) && replacesReference(context, state, target, value))
    state.update(evaluate(context, state, target), { isAssumedFull: true });
  const place = placeOf(context, state, target);
  if (place) store(context, state, place, value, { at, target });
  else hide(state, value);
}

/** The code may test a call's result under another name, which would look like failing with no cause. */
export function hide(state: State, value: Value): void {
  if (state.failure?.value === value) state.isOver = true;
  if (state.facts(value).source === "new") state.doubtException();
  letGo(state, value);
}

export function store(
  context: FunctionAnalysis,
  state: State,
  place: Place,
  value: Value,
  { at, target }: { at: Spot; target: Expr | undefined },
): void {
  const old = state.cells.get(place);
  const { variable } = place;
  if (
    variable
      ? variable.type.kind === "record" || variable.type.kind === "array"
      : target && "type" in target && target.type?.kind === "record"
  ) {
    if (!place.parent || !variable) forget(state, place, (part) => part === place);
  }
  state.cells.set(place, value);
  if (variable && temporaries.has(variable)) return;
  const facts = state.facts(value);
  const name = spelling(target);
  if (!facts.name && name && (facts.resource || facts.origin)) state.update(value, { name });
  if (facts.fill && !facts.record && variable?.type.target?.record !== "_object")
    state.update(value, { record: variable?.type.target?.record });
  if (variable && state.failure?.value === value) state.failure = { ...state.failure, isNamed: true };
  const overwrite = { at, what: `\`${name ?? "it"}\` is overwritten here` };

  if (variable || isOutput(context, place)) {
    if (old && old !== value && name && state.facts(old).owned > 0) state.update(old, { lost: overwrite });
    if (!variable && old && state.facts(old).source === "unknown") letGo(state, old);
    if (place.parent && value.address) letGo(state, value);
    return;
  }
  if (state.failure?.value === value && (place.field || place.isGlobal))
    state.failure = { ...state.failure, isStored: true };
  if (facts.resource === "object" || facts.over) touch(context, state, value, { at, what: "this assignment" });
  if (place.name === "base" || place.name === "flags") disown(state, place.pointer);
  const { field } = place;
  const { owningFields, moduleStates } = context.knowledge.program;
  const isGlobalOwner =
    place.isGlobal &&
    !place.parent &&
    (owningFields.has(place.name ?? "") ||
      (old !== undefined && state.facts(old).isAssumedFull) ||
      (facts.source === "new" && facts.resource === "object" && facts.owned > 0 && !facts.home));
  const isElement = owningFields.has(elementKey(target) ?? "");
  const isInOwner = isInInstance(place) || moduleStates.has(field?.owner.record);
  const isOwning = isGlobalOwner || isElement || (field && isInOwner && owningFields.has(fieldKey(field)));
  if (old === value) return;
  if (!isOwning) {
    if (old) letGo(state, old);
    exposeLocal(value);
    letGo(state, value);
    if (isPrivate(state, place, target) && facts.source === "new" && !facts.hasEscaped)
      state.update(value, { isParked: true });
    if ((field || place.isGlobal) && facts.resource)
      state.update(value, { home: place, lost: facts.hasEscaped ? facts.lost : { at, what: name ?? "" } });
    return;
  }
  // Two fields of one object may share a reference.
  if (
    facts.owned <= 0 &&
    facts.source !== "static" &&
    [...state.cells].some(
      ([other, held]) =>
        held === value && other !== place && !other.variable && !other.isMemo && other.pointer === place.pointer,
    )
  )
    letGo(state, value);
  if (isGlobalOwner && facts.source === "new") state.update(value, { home: place });
  if (field?.type.kind === "pointer" && facts.owned > 0 && facts.origin && facts.source !== "presumed")
    context.knowledge.ownedStores.set(fieldKey(field), {
      ...facts.origin,
      within: context.definition.name,
      resource: "object",
    });
  const { constructedFields } = context.knowledge;
  const slot = context.entryPoint?.slot ?? "";
  if (field && /^tp_(new|init)$/.test(slot) && facts.resource && !constructedFields.has(fieldKey(field)))
    constructedFields.set(fieldKey(field), slot);
  if (old && isElement) letGo(state, old);
  else if (old) takeBack(state, old, place, overwrite);
  spend(
    context,
    state,
    value,
    { kind: "store", at, what: `\`${target ? describe(target) : place.name}\`` },
    place.pointer,
  );
}

/** A field of one struct or instance that the function has made, and shown to no other. */
function isPrivate(state: State, { pointer }: Place, target: Expr | undefined): boolean {
  const holder = pointer && state.facts(pointer);
  const isDirect = target?.kind === "field" && target.base.kind === "element" && isZero(target.base.index);
  return isDirect && holder?.source === "new" && !holder.hasEscaped;
}

/** The function now holds the field's old reference. */
function takeBack(state: State, old: Value, place: Place, overwrite: { at: Spot; what: string }): void {
  const facts = state.facts(old);
  if (old.isConstant || isExactly(facts.range, 0)) return;
  // Only a field that is known to hold something can lose it.
  const isFilled = place.isGlobal
    ? facts.source !== "field" || facts.isAssumedFull
    : facts.source !== "field" || facts.range.except?.includes(0) || facts.isAssumedFull;
  const hasEscaped = facts.hasEscaped || (facts.owned === 0 && !isFilled && !isInVariable(state, old));
  const origin = facts.origin ?? { at: overwrite.at, what: "the field" };
  const lender = facts.lender === place.pointer ? undefined : facts.lender;
  state.update(old, {
    owned: facts.owned + 1,
    hasEscaped,
    origin,
    lender,
    lost: overwrite,
    home: undefined,
    isKept: true,
  });
}

function isInVariable(state: State, value: Value): boolean {
  for (const [place, held] of state.cells) if (held === value && place.variable) return true;
  return false;
}

/** `*parameter`, whose value the caller takes over through the summary. */
export function isOutput({ parameters, entryPoint }: FunctionAnalysis, { pointer, parent }: Place): boolean {
  return !entryPoint && !parent && pointer !== undefined && parameters.includes(pointer);
}

/** The array has been told who owns its memory. */
export function disown(state: State, array: Value | undefined): void {
  const over = array && state.facts(array).over;
  if (!over) return;
  letGo(state, over);
  state.update(array, { over: undefined });
}

/** Once its address is kept elsewhere, unseen code may read or change a variable at any time. */
export function exposeLocal({ address }: Value): void {
  if (address?.variable && address.variable.type.kind !== "array") address.variable.isHidden = true;
}
