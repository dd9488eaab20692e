/** Applies one outcome of a call to a state. */

import type { Call, Definition, Expr, Variable } from "../../bodies/syntax/tree.js";
import { fieldKey } from "../../bodies/syntax/walk.js";
import type { Effect, Odds, Outcome, Product } from "../api/contract.js";
import { onlyLooks } from "../api/names.js";
import { isObject, SINGLETONS } from "../api/objects.js";
import { ANY, allows, hull, isExactly, NONZERO } from "../api/range.js";
import { checkAllocator, loseFields } from "./allocators.js";
import { narrow } from "./conditions.js";
import { spelling } from "./evaluate.js";
import type { FunctionAnalysis } from "./function-analysis.js";
import { acquire, forget, free, letGo, share, spend } from "./ownership.js";
import type { State } from "./state.js";
import { disown, hide, store } from "./stores.js";
import { touch } from "./uses.js";
import type { Event, Place, Value } from "./values.js";

export interface Site {
  readonly call: Call;
  readonly args: Value[];
  readonly result: Variable | undefined;
  /** If it is one of the user's functions. */
  readonly callee: Definition | undefined;
  readonly isApi: boolean;
  /** Every success gives the same number. */
  readonly isStatus: boolean;
}

const eventOf = ({ call }: Site): Event => ({ at: call.at, what: call.written });

/** Returns the call's result. */
export function applyOutcome(
  context: FunctionAnalysis,
  state: State,
  site: Site,
  outcome: Outcome,
  odds: Odds | undefined,
): Value {
  const { call, args, callee } = site;
  const event = eventOf(site);
  for (const [index, effect] of outcome.effects.entries()) {
    const value = args[index];
    if (!value || !effect?.when) continue;
    // That a callee tests for NULL does not show that its caller can pass it.
    if (isExactly(effect.when, 0) && !isExactly(state.facts(value).range, 0) && !state.facts(value).nullable)
      state.update(value, { isVague: true });
    if (!narrow(state, value, effect.when)) state.isOver = true;
  }
  // A function that fails because it was given NULL passes on the failure that made that NULL.
  // A C++ wrapper takes the result of a call and is tested in its place, which is not followed.
  if (call.callee?.isMember) {
    for (const [index, arg] of args.entries()) if (outcome.effects[index]?.escapes) hide(state, arg);
  }
  const isPassedOn = args.some((arg) => arg === state.failure?.value) && isFailureValue(outcome);
  const result = produce(state, site, outcome.result, call, odds !== undefined || isPassedOn);
  for (const [index, value] of args.slice(0, call.args.length).entries()) {
    applyEffect(context, state, site, { value, index, result }, outcome.effects[index] ?? {});
  }
  if (callee) forgetWritten(context, state, callee, args);

  if (outcome.whenRaised !== undefined) {
    if (state.exception === "inherited") state.enteredRaised = outcome.whenRaised;
    // Code that merely saves the exception says nothing of whether there is one.
    if (state.exception !== "unknown" || call.callee?.name === "PyErr_Occurred")
      state.exception = outcome.whenRaised ? "set" : "clear";
    if (state.failure) state.failure = outcome.whenRaised ? { ...state.failure, isNoticed: true } : undefined;
  }
  if (isPassedOn && state.failure) {
    state.failure = { ...state.failure, value: result };
    if (outcome.exception === "set") state.exception = "set";
    return result;
  }
  // Unseen code can deal with a failure that it is shown, or that the caller knows of.
  const mayBeHandled = state.failure?.isNoticed !== false || args.some((arg) => arg === state.failure?.value);
  const isRefusal =
    outcome.isGuess &&
    outcome.exception === "same" &&
    !odds &&
    (outcome.result.range.high <= 0 || call.callee?.isMember);
  if (outcome.exception === "unknown" || isRefusal) state.doubtException();
  if (outcome.isGuess) state.guesses = "last";
  if (outcome.exception === "unknown" && state.exception === "set" && !site.isApi && !odds && mayBeHandled)
    state.exception = "unknown";
  if (outcome.exception === "cleared") state.exception = "clear";
  if (outcome.exception === "cleared" && state.failure?.odds !== "remote") state.failure = undefined;
  if (outcome.exception === "cleared" && state.failure) state.failure = { ...state.failure, isNoticed: true };
  if (outcome.exception === "set") state.exception = "set";
  if (odds) {
    state.failure = {
      ...event,
      odds,
      value: result,
      isNoticed: false,
      isStatus: site.isStatus,
      isOwn: outcome.isRaised,
      blame: outcome.result.blame,
    };
    const how =
      outcome.exception === "set"
        ? "fails, and sets an exception"
        : outcome.exception === "same"
          ? "returns NULL, and sets no exception"
          : "fails";
    state.note(call.at, () => `${call.written} ${how}`, "failure");
  } else if (outcome.exception === "set") {
    const isRemote = state.failure?.odds === "remote" && !state.failure.isNoticed;
    if (!isRemote)
      state.failure = {
        ...event,
        odds: "real",
        value: undefined,
        isNoticed: true,
        isRaised: true,
        after: state.failure?.after ?? state.failure?.odds,
      };
    state.note(call.at, () => `${call.written} sets an exception`, "failure");
  }
  return result;
}

const isFailureValue = ({ result: { range }, failure }: Outcome) =>
  failure !== undefined || (range.low === range.high && range.low < 0);

function produce(state: State, site: Site, product: Product, key: object, isFailure = false): Value {
  const { universe } = state;
  const { call, args } = site;
  const { range, source = "unknown", resource, sameAs, singleton, blame } = product;
  const same = sameAs === undefined ? undefined : args[sameAs];
  if (same) return same;
  const origin = { ...eventOf(site), blame };
  if (singleton) {
    const value = universe.addressOf(universe.global(singleton, singleton), SINGLETONS.get(singleton));
    if (source === "new") acquire(state, value, origin);
    else if (state.facts(value).owned === 0) state.update(value, { origin });
    return value;
  }
  if (range.low === range.high) {
    const isNull = range.low === 0 && call.type.kind === "pointer";
    return isFailure || isNull || blame
      ? state.fresh(key, { range, origin: isFailure ? origin : undefined, blame, isVague: !site.isApi })
      : universe.constant(range.low);
  }
  const [lender, over] = [product.lender, product.over].map((index) => (index === undefined ? undefined : args[index]));
  const { type, isFresh, isKept, isChecked, fill, holdsItems } = product;
  const owned = source === "new" || source === "presumed" ? 1 : 0;
  const isArray = over && !over.isConstant && !isExactly(state.facts(over).range, 0);
  const value = state.fresh(key, {
    ...{ range, source, resource, origin, owned, type, isFresh, isKept, isChecked, fill, holdsItems },
    isVague: !site.isApi,
    key: site.isApi && source === "borrowed" && /Item|ITEM/.test(call.written) ? args[1] : undefined,
    lender: lender?.isConstant ? undefined : lender,
    over: isArray ? over : undefined,
  });
  if (isArray && state.facts(over).resource === "memory") state.update(over, { sharedWith: call.written });
  const what =
    resource === "memory"
      ? "new memory"
      : owned
        ? "a new reference"
        : resource
          ? "a borrowed reference"
          : "a pointer into its argument";
  if (resource || lender) state.note(call.at, () => `${call.written} gives ${what}`, value);
  return value;
}

interface Argument {
  readonly value: Value;
  readonly index: number;
  readonly result: Value;
}

function applyEffect(
  context: FunctionAnalysis,
  state: State,
  site: Site,
  { value, index, result }: Argument,
  effect: Effect,
): void {
  if (value.isConstant || effect.isUntouched) return;
  const event = eventOf(site);
  const written = site.call.args[index];
  const { gain = 0, keeper } = effect;
  if (effect.frees) {
    if (site.isApi) {
      checkAllocator(context, state, value, event);
      loseFields(state, value, event);
    }
    free(context, state, value, event);
    return;
  }
  const isPointer = state.facts(value).source !== "garbage" || site.isApi;
  if (gain >= 0 && isPointer) touch(context, state, value, { ...event, name: spelling(written) });
  if (keeper !== undefined) {
    const isBuilt = keeper >= 0 || (state.facts(result).isFresh && state.facts(result).resource);
    share(state, value, isBuilt && site.isApi ? (site.args[keeper] ?? result) : undefined, event);
  }
  for (let count = 0; count < gain; count++) acquire(state, value, event, spelling(written));
  for (let count = 0; count > gain; count--) {
    const container = /^Py(Tuple|List|StructSequence)_/.test(site.call.callee?.name ?? "") ? site.args[0] : undefined;
    spend(context, state, value, { ...event, kind: effect.steals ? "steal" : "release" }, container);
  }
  if (effect.isDoubted) doubt(state, value, event);
  if (effect.escapes) letGo(state, value);

  const place = state.universe.behind(value);
  const target = written?.kind === "address" ? written.of : undefined;
  if (effect.buffer) handleBuffer(context, state, site, { value, target, acquires: effect.buffer === "acquire" });
  else if (effect.output) write(context, state, site, { place, target, effect, output: effect.output });
  else if (value.address && state.facts(value).source !== "static") {
    // The callee may have written there. It lets a buffer be, or it would have escaped.
    const mentions = site.callee && context.knowledge.program.footprint(site.callee).mentions;
    forget(
      state,
      place,
      (part, held) =>
        state.facts(held).resource === "buffer" ||
        (part.field !== undefined && part !== place && mentions?.has(part.field.name) === false),
    );
    if (place.pointer) state.update(place.pointer, { fill: undefined });
  }
}

function doubt(state: State, value: Value, event: Event): void {
  const facts = state.facts(value);
  disown(state, value);
  const taker = facts.doubt && onlyLooks(event.what) ? facts.doubt : event;
  if (facts.source === "parameter" || facts.resource) state.update(value, { doubt: taker, fill: undefined });
  else letGo(state, value);
}

function write(
  context: FunctionAnalysis,
  state: State,
  site: Site,
  to: { place: Place; target: Expr | undefined; effect: Effect; output: Product },
): void {
  const { place, target, effect, output } = to;
  const { at, written } = site.call;
  const old = state.cells.get(place);
  const oldFacts = old && state.facts(old);
  if (effect.isOnlyForNull && !(oldFacts && isExactly(oldFacts.range, 0))) {
    forget(state, place);
    return;
  }
  if (old && (effect.replaces || (effect.isOptional && oldFacts?.owned))) letGo(state, old);
  if (effect.replaces && oldFacts?.source !== "new" && output.source) {
    state.cells.set(place, state.fresh(place, { range: NONZERO }));
    return;
  }
  const value = produce(state, site, output, place);
  const wasNull = oldFacts && isExactly(oldFacts.range, 0);
  if (effect.isOptional && wasNull) {
    state.update(value, { range: ANY, nullable: { at, what: "if the optional argument is left out" } });
  } else if (effect.isOptional && oldFacts?.source !== "garbage") {
    const range = oldFacts && !allows(oldFacts.range, 0) ? output.range : hull(output.range, ANY);
    state.update(value, { range, hasEscaped: oldFacts?.hasEscaped, lender: undefined });
  }
  if (site.callee && old) letGo(state, old);
  store(context, state, place, value, { at, target });
  if (output.source === "borrowed" && written.startsWith("PyArg_"))
    state.update(value, { origin: { at, what: "the arguments" } });
}

/** A buffer is the reference in its `obj`, which is also how CPython sees it. */
function handleBuffer(
  context: FunctionAnalysis,
  state: State,
  site: Site,
  view: { value: Value; target: Expr | undefined; acquires: boolean },
): void {
  const { universe } = state;
  const whole = universe.behind(view.value);
  const holder = universe.member(whole, "obj");
  const old = state.cells.get(holder);
  const event = eventOf(site);
  if (!view.acquires) {
    if (old && state.facts(old).resource === "buffer") {
      spend(context, state, old, { ...event, kind: "steal", what: "PyBuffer_Release" });
      state.update(old, { hasEscaped: true });
    } else if (!view.value.address) letGo(state, view.value);
    state.cells.set(holder, universe.constant(0));
    return;
  }
  if (old && state.facts(old).owned > 0) state.update(old, { lost: { at: event.at, what: "it is filled again here" } });
  state.cells.delete(holder);
  forget(state, whole);
  const isFollowed =
    whole.variable !== undefined || (!context.entryPoint && !whole.parent && context.parameters.includes(view.value));
  if (whole.field && isObject(whole.field.owner) && /^tp_(new|init)$/.test(context.entryPoint?.slot ?? ""))
    context.knowledge.ownedStores.set(fieldKey(whole.field), {
      ...event,
      within: context.definition.name,
      resource: "buffer",
    });
  const name = spelling(view.target);
  const buffer = state.fresh(holder, {
    range: NONZERO,
    source: "new",
    resource: "buffer",
    owned: 1,
    origin: event,
    name,
    hasEscaped: !isFollowed,
  });
  state.cells.set(holder, buffer);
  state.cells.set(universe.member(whole, "buf"), universe.somePointer());
  state.note(event.at, () => `${event.what} fills the buffer`, buffer);
}

/** One of the user's functions may have changed the fields and globals that it writes. */
function forgetWritten(
  { knowledge }: FunctionAnalysis,
  state: State,
  callee: Definition,
  args: readonly Value[],
): void {
  const { writes, mentions } = knowledge.program.footprint(callee);
  for (const [place, value] of state.cells) {
    if (place.variable || place.isMemo) continue;
    const { name, pointer } = place;
    const isWritten =
      name === undefined
        ? pointer !== undefined && args.includes(pointer) && !state.facts(value).origin
        : writes.has(name);
    if (isWritten) state.cells.delete(place);
    // It may also settle what this function has done to the field's own reference.
    const { source, owned } = state.facts(value);
    const isSettled = owned !== 0 && (source === "field" || owned > 0) && name !== undefined && mentions.has(name);
    if (isSettled || (isWritten && owned >= 0)) letGo(state, value);
  }
  if (writes.size > 0) for (const arg of args) if (state.facts(arg).fill) state.update(arg, { fill: undefined });
}
