/** Counts the references that a function takes and gives up. */
import { isExactly } from "../api/range.js";
import type { FunctionAnalysis } from "./function-analysis.js";
import { spotKey } from "./reporter.js";
import type { State } from "./state.js";
import { nameOf, releasedFromField, reportDangling, touch, whatIsGone } from "./uses.js";
import { type Debt, type Event, type Facts, isWithin, type Place, type Value } from "./values.js";

/** More than this comes from a loop, whose turns are not counted. */
const MOST_REFERENCES = 3;

export const originKey = ({ origin, name }: Facts) => (origin ? spotKey(origin.at) + origin.what : (name ?? ""));
/** That the value is still the function's to release after the unknown call that it went to. */
export const survivalKey = (facts: Facts) => `${originKey(facts)} survives ${facts.doubt && spotKey(facts.doubt.at)}`;
const isUncounted = (state: State, value: Value) => value.isConstant || isExactly(state.facts(value).range, 0);

export function acquire(state: State, value: Value, event: Event, name?: string): void {
  if (isUncounted(state, value)) return;
  const facts = state.facts(value);
  const owned = facts.owned + 1;
  // Code that takes a reference to an unknown function's result knows that it was borrowed.
  const isLost = owned > MOST_REFERENCES || facts.source === "presumed";
  const origin = facts.source === "new" || owned !== 1 ? facts.origin : event;
  state.update(value, {
    owned: Math.min(owned, MOST_REFERENCES),
    name: facts.name ?? name,
    origin,
    resource: facts.resource ?? "object",
    hasEscaped: facts.hasEscaped || isLost,
  });
  state.note(event.at, () => `${event.what} takes a reference to ${nameOf(facts, "it")}`, value);
}

/** Gives up one reference. `keeper` is the container that takes it, if one does. */
export function spend(context: FunctionAnalysis, state: State, value: Value, debt: Debt, keeper?: Value): void {
  if (isUncounted(state, value)) return;
  const facts = state.facts(value);
  const first = facts.freed ?? releasedFromField(facts) ?? releasedFromElsewhere(facts, debt);
  if (first && debt.kind === "release") {
    reportSecondRelease(context, state, value, debt, first);
    return;
  }
  // To release what a container stole is an over-release, whether or not the container is gone.
  if (!(facts.spent && debt.kind === "release")) touch(context, state, value, debt);
  if (state.isOver) return;
  if (facts.owned > 0) witnessSpending(context, facts, debt);
  const owned = Math.max(facts.owned - 1, -MOST_REFERENCES);
  const changes: { -readonly [Key in keyof Facts]?: Facts[Key] } = { owned };
  if (facts.owned === 0) changes.debt = debt;
  else if (owned >= 0) changes.spent = debt;
  const isOurs = facts.source === "new" || facts.source === "presumed";
  if (debt.kind !== "release") Object.assign(changes, heldBy(facts, keeper));
  else if (owned === 0 && isOurs && !facts.hasEscaped && !facts.isKept && !facts.lender) {
    if (facts.doubt) changes.isKept = true;
    else changes.freed = debt;
  }
  if (debt.kind !== "return")
    state.note(debt.at, () => `${debt.what} ${VERBS[debt.kind]} ${nameOf(facts, "it")}`, value);
  if (changes.freed && facts.fill) context.knowledge.checkDestructor(context, state, value, debt);
  state.update(value, changes);
}

/** A function may be handed a reference to release, but hardly two. A loop may be releasing different things. */
function releasedFromElsewhere({ source, owned, debt, hasEscaped, doubt }: Facts, second: Debt): Event | undefined {
  const isHanded = (source === "parameter" || source === "unknown" || source === "field") && !hasEscaped && !doubt;
  return isHanded && owned === -1 && debt?.kind === "release" && spotKey(debt.at) !== spotKey(second.at)
    ? debt
    : undefined;
}

const VERBS = {
  release: "releases",
  steal: "steals the reference to",
  store: "takes over the reference to",
  return: "",
};

/** That the function which gave the value returns new references. A call through a pointer speaks only for itself. */
export const newnessKey = (facts: Facts) =>
  `new from ${facts.origin?.what === "a function" ? originKey(facts) : facts.origin?.what}`;

function witnessSpending({ reporter, block, knowledge }: FunctionAnalysis, facts: Facts, debt: Debt): void {
  if (facts.source === "presumed" && !facts.hasEscaped && /release|return/.test(debt.kind))
    knowledge.witnessed.add(newnessKey(facts));
  reporter.witness(`spent ${originKey(facts)}`);
  if (debt.kind !== "release") return;
  reporter.witness(`released ${originKey(facts)}`);
  if (facts.doubt && block?.maySucceed) reporter.witness(survivalKey(facts));
}

/** One container's end is followed. With several, or an unknown one, the value is taken to live on. */
function heldBy(facts: Facts, keeper: Value | undefined): Partial<Facts> {
  if (facts.source !== "new") return { isKept: true };
  return keeper && !facts.lender ? { lender: keeper } : { isKept: true };
}

/** A container takes a reference of its own. */
export function share(state: State, value: Value, keeper: Value | undefined, event: Event): void {
  if (isUncounted(state, value) || value === keeper) return;
  state.update(value, { ...heldBy(state.facts(value), keeper), sharedWith: event.what });
}

export function free(context: FunctionAnalysis, state: State, value: Value, event: Event): void {
  if (isUncounted(state, value) || value.address) return;
  const facts = state.facts(value);
  if (facts.freed) {
    reportSecondRelease(context, state, value, event, facts.freed);
    return;
  }
  touch(context, state, value, event);
  context.reporter.witness(`spent ${originKey(facts)}`);
  if (facts.doubt && context.block?.maySucceed) context.reporter.witness(survivalKey(facts));
  state.note(event.at, () => `${event.what} frees ${nameOf(facts, "it")}`, value);
  for (const [array, { over, freed, owned, lender, hasEscaped }] of state.known) {
    const isOut = owned <= 0 && !freed && (hasEscaped || !lender || !whatIsGone(state, lender));
    if (over === value && isOut && state.exception !== "set")
      reportDangling(context, state, array, event, "is freed here");
  }
  forget(state, state.universe.behind(value));
  state.update(value, { owned: 0, freed: event, hasEscaped: true, fill: undefined });
}

function reportSecondRelease(context: FunctionAnalysis, state: State, value: Value, second: Event, first: Event): void {
  const facts = state.facts(value);
  const isMemory = facts.resource !== "object";
  context.reporter.report(state, {
    rule: "over-release",
    at: second.at,
    message: `${nameOf(facts)} is ${isMemory ? "freed" : "released"} twice: ${first.what} on line ${first.at.line} has already done it`,
    remedy: isMemory
      ? "free it once, or set it to NULL the first time"
      : "release it once, or use Py_CLEAR the first time",
    about: [value],
    cause: { key: spotKey(first.at), most: 1 },
  });
  state.isOver = true;
}

/** The value, and whatever can be reached through it, goes where the analysis cannot follow. */
export function letGo(state: State, value: Value): void {
  if (value.isConstant) return;
  const { address } = value;
  // The address of a part may be all that is kept of something new.
  if (address?.pointer && /new|presumed|parameter/.test(state.facts(address.pointer).source))
    letGo(state, address.pointer);
  const facts = state.facts(value);
  if (facts.isParked || (!facts.hasEscaped && (facts.resource || facts.source === "parameter")))
    state.update(value, { hasEscaped: true, fill: undefined, isParked: undefined });
  if (facts.over && !facts.over.address) letGo(state, facts.over);
  // A pointer into a block of memory is as good as the block.
  if (!facts.resource && facts.lender && state.facts(facts.lender).resource === "memory") letGo(state, facts.lender);
  if (address && facts.source !== "static") forget(state, address);
}

/** Unseen code may have changed that place and its parts, and taken what they held. */
export function forget(state: State, whole: Place, isSpared?: (place: Place, value: Value) => boolean): void {
  for (const [place, value] of state.cells) {
    if (!isWithin(place, whole) || isSpared?.(place, value)) continue;
    state.cells.delete(place);
    letGo(state, value);
  }
}
