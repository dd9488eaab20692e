/** Follows one call: by a model of the C library, by the callee's summary, or as code that may do anything. */
import { type Call, type Callee, SMART_POINTER } from "../syntax/tree.js";
import { fieldKey } from "../syntax/walk.js";
import { allocate, type CallSite, KEEPS_AN_ARGUMENT, modelOf, readFormatted, readText } from "./c-library.js";
import { moved } from "./evaluate.js";
import { bytesMask, offsetOf } from "./memory.js";
import { INDEXES_PER_CALL } from "./outcomes.js";
import { bitOf, constant, indexesIn } from "./polynomials.js";
import { ANY, just, numberOf } from "./ranges.js";
import type { State } from "./state.js";
import type { Binding, Outcome, Summary, Use } from "./summary.js";
import { ANY_FIELD, ELEMENT, targetFor } from "./targets.js";
import { Translation } from "./translation.js";
import { isNull, isPointer, isWhole, numeric, SOME_NUMBER, SOME_POINTER, type Value } from "./values.js";

/** One way in which the call can return. The state is the caller's own, or a copy. */
export interface Return {
  readonly state: State;
  readonly result: Value;
}

export function follow(site: CallSite): Return[] {
  const { call, evaluator, state } = site;
  if (call.callee) return followCallee(site, call.callee);
  const { memory } = evaluator;
  const pointer = call.pointer ? evaluator.value(state, call.pointer) : SOME_POINTER;
  memory.needNonNull(pointer);
  const known = pointer.targets.flatMap(({ details }) => details.callee ?? []);
  const callbacks = memory.usesOf(pointer);
  for (const use of callbacks) noteCallback(site, use);
  if (callbacks.length + known.length < pointer.targets.length || !isPointer(pointer)) {
    const place =
      call.pointer?.kind === "field"
        ? fieldKey(call.pointer)
        : call.pointer?.kind === "global"
          ? call.pointer.key
          : undefined;
    const stored = memory.surroundings.functionsIn(place ?? pointer.targets[0]?.details.field ?? "");
    if (!stored) return [unknown(site, call.written)];
    return stored.flatMap((callee) => followCallee({ ...site, state: state.copy(), isHook: true }, callee));
  }
  const returns = known.flatMap((callee) => followCallee({ ...site, state: state.copy() }, callee));
  if (callbacks.length === 0) return returns;
  // A callback is the caller's own code, which only borrows what it is given.
  for (const value of site.args)
    if (value.targets.every(({ kind }) => kind === "local")) memory.scramble(state, value, true);
  return [...returns, { state, result: anyResult(site) }];
}

function noteCallback({ evaluator: { memory }, args }: CallSite, use: Use): void {
  Object.assign(use, { isCalled: true, isDecisive: true });
  use.places.touched ??= memory.at;
  for (const [position, value] of args.entries()) memory.passTo(use, position, value);
}

function anyResult({ call, evaluator, args, place }: CallSite): Value {
  const value = evaluator.anyOf(call.type);
  if (isPointer(value)) return { ...value, targets: [targetFor("unknown", place * INDEXES_PER_CALL)] };
  return numeric({ ...value.range, from: args.reduce((mask, arg) => mask | (isPointer(arg) ? 0 : arg.range.from), 0) });
}

function unknown(site: CallSite, name: string): Return {
  const {
    state,
    args,
    evaluator: { memory },
  } = site;
  for (const value of args) memory.escape(state, value);
  if (args.some(({ targets, range }) => range.from || targets.some(({ kind }) => kind === "parameter")))
    memory.summary.unfollowed ??= name;
  return { state, result: anyResult(site) };
}

/** A function of the system that has no model is taken to keep nothing, but to touch any amount. */
function system(site: CallSite, { parameterTypes = [] }: Callee): Return {
  const {
    state,
    args,
    evaluator: { memory },
  } = site;
  for (const [index, value] of args.entries()) {
    const target = parameterTypes[index]?.target;
    const hasLength = parameterTypes[index + 1]?.spelling.endsWith("size_t");
    memory.needNonNull(value);
    if (target?.kind === "function") for (const use of memory.usesOf(value)) use.isCalled = true;
    else if (target?.isConst && target.size === 1 && !hasLength) readText(site, index);
    else memory.scramble(state, value, !target?.isConst);
  }
  const result = anyResult(site);
  const lenders = isPointer(result)
    ? args.flatMap(({ targets }) => targets.filter(({ kind }) => kind === "parameter"))
    : [];
  return { state, result: { ...result, targets: [...result.targets, ...lenders] } };
}

function followCallee(site: CallSite, callee: Callee): Return[] {
  const {
    call,
    state,
    args,
    evaluator: { memory },
  } = site;
  if (callee.neverReturns) return [];
  if (callee.name === SMART_POINTER) {
    for (const use of args.flatMap((value) => memory.usesOf(value))) {
      use.isGivenAway = true;
      use.places.stored ??= memory.at;
    }
    return [unknown(site, "a smart pointer")];
  }
  const model =
    callee.isMember || (callee.declared === "project" && !callee.name.startsWith("__"))
      ? undefined
      : modelOf(callee.name);
  if (model) return [{ state, result: model(site) }];
  const fixed = args.slice(
    0,
    callee.parameterTypes ? callee.parameterTypes.length + Number(callee.isMember ?? false) : args.length,
  );
  if (fixed.length < args.length) passVariadic(site, fixed.length);
  if (!mattersToCaller(call, fixed)) return [{ state, result: anyResult(site) }];

  const general = callee.isVirtual ? undefined : memory.surroundings.summaryOf(callee);
  const bindings = general?.uses.map((use, index) => (use.isDecisive ? bindingFor(use, args[index]) : undefined)) ?? [];
  const summary = bindings.some((each) => each !== undefined)
    ? (memory.surroundings.summaryOf(callee, bindings) ?? general)
    : general;
  const isSystem = callee.declared === "system" || callee.name.startsWith("__builtin_");
  const isHarmless = isSystem && callee.key === callee.name && !KEEPS_AN_ARGUMENT.test(callee.name);
  const run = () =>
    summary
      ? apply(site, summary)
      : [isHarmless ? system(site, callee) : unknown({ ...site, args: fixed }, callee.name)];
  if (!callee.isAllocator || summary?.outcomes.every(givesFresh)) return run();
  // An allocator that carves blocks out of its own pools cannot be followed, but its attribute says what it gives.
  const [first] = fixed.some(isPointer) ? run() : [{ state }];
  return first ? [{ state: first.state, result: allocate({ ...site, state: first.state }, callee.name) }] : [];
}

const givesFresh = ({ result }: Outcome) => result.targets.every(({ kind, isInner }) => kind === "fresh" && !isInner);

/** Without this test, every function that logs a message would lead into the library's whole logging code. */
function mattersToCaller({ type }: Call, args: readonly Value[]): boolean {
  const isFollowed = ({ targets, range, nullOf }: Value) =>
    nullOf || range.from || targets.some(({ kind }) => kind !== "static" && kind !== "function");
  return type.kind === "pointer" || type.hasPointers === true || args.some(isFollowed);
}

/** What follows a format is only printed. Any other variable argument may be kept. */
function passVariadic(site: CallSite, first: number): void {
  const format = site.call.args[first - 1];
  if (format?.kind === "text" && format.value.includes("%")) readFormatted(site, first);
  else for (const value of site.args.slice(first)) site.evaluator.memory.escape(site.state, value);
}

function bindingFor(use: Use, value: Value | undefined): Binding {
  if (!value) return undefined;
  const [only, other] = value.targets;
  if (!only) return numberOf(value.range);
  if (!use.isCalled) return value.member && use.isWritten && !other ? { field: value.member.field } : undefined;
  if (value.targets.every((target) => target.isArgument)) return undefined;
  return (!other && only.details.callee) || "unknown";
}

function apply(site: CallSite, summary: Summary): Return[] {
  const {
    state,
    args,
    evaluator: { memory },
  } = site;
  const translation = new Translation(memory, state.copy(), args, site.place, site.isHook);
  const own = memory.summary;
  for (const [index, use] of summary.uses.entries()) applyUse(site, translation, use, args[index] ?? SOME_NUMBER);
  for (const target of summary.touched) memory.scramble(state, translation.target(target), true, false);
  for (const target of summary.relinked.values()) {
    const [arg, field = ANY_FIELD] = [args[target.index], target.details.field];
    for (const holder of arg?.targets.filter(({ kind }) => kind === "parameter") ?? []) {
      const name = field === ELEMENT ? (arg?.member?.field ?? holder.elementField) : field;
      own.relinked.set(`${holder.index} ${name}`, holder.inner(name));
    }
  }
  for (const index of indexesIn(summary.unlimitedAbove | summary.unlimitedBelow)) {
    const [above, below] = [own.unlimitedAbove, own.unlimitedBelow];
    if (args[index] && !isPointer(args[index])) memory.index(state, args[index].range);
    if (!(summary.unlimitedAbove & bitOf(index))) own.unlimitedAbove = above;
    if (!(summary.unlimitedBelow & bitOf(index))) own.unlimitedBelow = below;
  }
  own.isUnsettled ||=
    summary.isUnsettled && args.some(({ targets }) => targets.some(({ kind }) => kind === "parameter"));
  own.hasPreconditions ||= summary.hasPreconditions;
  own.fatal |= translation.dependence(summary.fatal);
  if (args.some(({ targets }) => targets.some(({ kind }) => kind === "parameter")))
    own.unfollowed ??= summary.unfollowed;
  return summary.outcomes.map((outcome, index, all) => {
    const after = index === all.length - 1 ? state : state.copy();
    return { state: after, result: translation.apply(after, outcome) };
  });
}

function applyUse(
  { state, args, evaluator: { memory } }: CallSite,
  translation: Translation,
  use: Use,
  arg: Value,
): void {
  if (use.nullUse === "needed") memory.needNonNull(arg);
  else for (const index of indexesIn(arg.nullOf ?? 0)) memory.summary.uses[index]?.useOfNull(use.nullUse);
  for (const index of use.isDecisive ? indexesIn(isPointer(arg) ? (arg.nullOf ?? 0) : arg.range.from) : [])
    Object.assign(memory.summary.uses[index] ?? {}, { isDecisive: true });
  for (const index of indexesIn(arg.nullOf ?? 0))
    for (const field of use.nullStoredIn) memory.summary.uses[index]?.nullStoredIn.add(field);
  if (isNull(arg)) return;
  for (const { ends, isLoose } of use.extents) {
    const size = translation.range({ lo: constant(0), his: ends, from: 0, isLoose });
    memory.touch(state, arg, size, "neither");
  }
  if (use.isUntracked) memory.loseTrack(arg);
  if (use.isScanned) memory.touch(state, moved(arg, ANY), just(1), "neither");
  const mask =
    use.readBytes === undefined
      ? undefined
      : bytesMask(offsetOf(arg), 1) && use.readBytes << BigInt(offsetOf(arg) ?? 0);
  for (const target of arg.targets) {
    const own = target.isArgument ? memory.summary.uses[target.index] : undefined;
    if (!own) continue;
    if (use.isRead) own.noteRead(state.written.get(target.index) ?? 0n, mask);
    own.isWritten ||= use.isWritten;
    own.isGivenAway ||= use.isGivenAway;
    own.isDecisive ||= use.isDecisive;
    own.seeksZero ||= use.seeksZero && !arg.member;
    own.testsElements ||= use.testsElements && !arg.member;
    own.mayUnderrun ||= use.mayUnderrun && !arg.member && numberOf(arg.range) === 0;
    for (const field of use.decrements) own.decrements.add(field);
    for (const family of use.freedAs)
      own.freedAs.add(numberOf(arg.range) === 0 ? translation.family(family) : "offset");
    if (isWhole(arg) && !arg.member) for (const size of use.blockSizes) own.blockSizes.add(size);
    own.hasMembers ||= use.hasMembers;
    own.lastField = Math.max(own.lastField, (numberOf(arg.member?.offset ?? ANY) ?? 0) + use.lastField);
    own.hasOpenIndex ||= use.hasOpenIndex;
    for (const field of use.neededFields) if (!use.testedFields.has(field)) own.neededFields.add(field);
    own.isAsserted ||= use.isAsserted && !state.written.get(target.index);
    own.isCalled ||= use.isCalled;
    for (const [position, index] of use.receives) memory.passTo(own, position, args[index] ?? SOME_NUMBER);
    if (use.isCalled) own.places.touched ??= memory.at;
  }
}
