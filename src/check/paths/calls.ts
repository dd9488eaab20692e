/** Runs a call: finds its contract, and splits the state by the outcomes that can happen. */

import type { Call, Expr, Variable } from "../../bodies/syntax/tree.js";
import type { Contract, Effect, Odds, Outcome } from "../api/contract.js";
import { apiContract, apiName, isTypeCheck } from "../api/lookup.js";
import { allows, intersect, isExactly } from "../api/range.js";
import { type Converters, withVariadicArguments } from "../api/variadic.js";
import { applyOutcome, type Site } from "./effects.js";
import { evaluate, spelling } from "./evaluate.js";
import type { FunctionAnalysis, Knowledge } from "./function-analysis.js";
import { forget, letGo } from "./ownership.js";
import type { State } from "./state.js";
import { disown, exposeLocal } from "./stores.js";
import { unknownContract } from "./unknown-calls.js";
import { dereference, nameOf } from "./uses.js";
import type { Value } from "./values.js";

const tabled = new WeakMap<Call, Contract | undefined>();

function tabledContract({ knowledge, definition: caller }: FunctionAnalysis, call: Call): Contract | undefined {
  if (!tabled.has(call)) {
    const definition = knowledge.program.definitionOf(call.callee);
    // A project may supply CPython's newer functions itself, but its own `open` is not the C library's.
    const contract = definition && !/^_?Py/.test(definition.name) ? undefined : apiContract(call);
    const converters: Converters = (converter) => converterEffect(knowledge, call, converter);
    tabled.set(
      call,
      contract && withVariadicArguments(contract, call, knowledge.program.formatOf(caller, call), converters),
    );
  }
  return tabled.get(call);
}

/** What an `O&` converter writes, if all its successes agree. */
function converterEffect(
  { program, summaries }: Knowledge,
  call: Call,
  converter: Expr | undefined,
): Effect | undefined {
  if (converter?.kind !== "function") return undefined;
  const definition = program.functionIn(converter);
  const contract = definition ? summaries.get(definition) : apiContract({ ...call, callee: converter.callee });
  const effects = (contract?.outcomes ?? [])
    .filter(({ result }) => !allows(result.range, 0))
    .map(({ effects }) => effects[1]);
  const [first] = effects;
  if (first?.buffer && effects.every((each) => each?.buffer)) return { buffer: "acquire" };
  const isNew = effects.every((each) => each?.output?.source === "new" && each.output.resource === "object");
  return first?.output && isNew ? { output: { ...first.output, lender: undefined } } : undefined;
}

export function runCall(context: FunctionAnalysis, state: State, call: Call, result: Variable | undefined): State[] {
  const { knowledge } = context;
  if (call.pointer) evaluate(context, state, call.pointer);
  const api = tabledContract(context, call);
  // An offset into an array that is only read, as for a vectorcall, changes nothing of what the array holds.
  const args = call.args.map((arg, index) =>
    evaluate(context, state, arg.kind === "binary" && api?.outcomes[0]?.effects[index]?.isUntouched ? arg.left : arg),
  );
  if (state.isOver || call.callee?.neverReturns) return [];
  // A guard object may keep the address of a variable, and release what that holds in the end.
  if (call.callee?.isMember && call.type.kind === "record") for (const arg of args.slice(1)) exposeLocal(arg);
  const callee = api ? undefined : knowledge.program.definitionOf(call.callee);
  const summary = callee && knowledge.summaries.get(callee);
  let contract = api ?? summary ?? unknownContract(context, state, call, args);
  const isStatus = contract.outcomes.every(({ result: { range }, failure }) => failure || isExactly(range, 0));
  const site: Site = { call, args, result, callee, isApi: api !== undefined, isStatus };
  if (api) prepareApiCall(context, state, site, api);

  const memo = contract.isPure && result ? state.universe.memo(call.callee?.name ?? "", args) : undefined;
  const remembered = memo && state.cells.get(memo);
  checkArguments(context, state, site, contract);
  if (state.isOver) return [];
  let outcomes = possibleOutcomes(state, site, contract);
  if (outcomes.length === 0 && summary && summary.outcomes.length > 0) {
    contract = unknownContract(context, state, call, args);
    outcomes = possibleOutcomes(state, site, contract);
  }
  if (remembered && outcomes[0])
    outcomes = [{ ...outcomes[0], result: { range: outcomes[0].result.range, sameAs: args.push(remembered) - 1 } }];

  return outcomes.flatMap((outcome, index) => {
    const next = index === outcomes.length - 1 ? state : state.fork();
    const value = applyOutcome(context, next, site, outcome, oddsOf(context, next, site, outcome));
    // A function that is called to raise may leave some cases to an exception that is set already.
    if (callee && call.type.kind === "void" && outcomes.some((each) => each.exception === "set")) next.doubtException();
    if (memo && !outcome.failure) next.cells.set(memo, value);
    if (result) next.cells.set(next.universe.local(result), value);
    return next.isOver ? [] : [next];
  });
}

/** What some functions do beyond their tables' entries. */
function prepareApiCall(context: FunctionAnalysis, state: State, { call, args }: Site, contract: Contract): void {
  const name = apiName(call);
  const [first] = args;
  if (!first) return;
  if (isTypeCheck(name) && state.facts(first).resource) state.update(first, { isChecked: true });
  if (/^PyArray_(SetBaseObject|ENABLEFLAGS|FLAGS|UpdateFlags|BASE)$/.test(name)) disown(state, first);
  if (/^(__builtin_)?mem(set|cpy|move)$/.test(name)) {
    state.update(first, { fill: undefined });
    for (const arg of args.slice(0, 2).filter((each) => !each.isConstant)) {
      forget(state, state.universe.behind(arg));
      if (state.facts(arg).holdsItems) state.update(arg, { holdsItems: undefined });
    }
  }
  // Code that overwrites an item has to release the old one, which it had only borrowed.
  if (/_SET_ITEM$/.test(name)) {
    for (const [place, item] of state.cells) {
      if (!place.isMemo || !/GET_ITEM|GetItem/.test(place.name ?? "") || place.needs[0] !== first) continue;
      state.cells.delete(place);
      letGo(state, item);
    }
    for (const [item, { lender, owned, debt }] of state.known) {
      if (lender === first && owned < 0 && debt?.kind === "release" && state.facts(item).source === "borrowed")
        letGo(state, item);
    }
  }
  if (/^Py(Dict_(DelItem|SetItem|Clear)|List_SetItem|Object_DelItem|Sequence_DelItem)$/.test(name))
    dropItems(state, call, args);
  for (const [index, wanted] of (contract.types ?? []).entries()) {
    const value = args[index];
    if (wanted && value) checkType(context, state, call, value, wanted);
  }
}

/** The container lets go of an item, which ends what was only borrowed from it. */
function dropItems(state: State, call: Call, [container, key, replacement]: readonly Value[]): void {
  for (const [item, facts] of state.known) {
    const isBorrowed =
      facts.source === "borrowed" && facts.owned === 0 && !facts.isKept && !facts.hasEscaped && !facts.doubt;
    const isDropped = facts.lender === container && facts.key !== undefined && (key === undefined || facts.key === key);
    if (isBorrowed && isDropped && item !== replacement)
      state.update(item, { freed: { at: call.at, what: call.written } });
  }
  for (const place of state.cells.keys())
    if (place.isMemo && place.needs[0] === container && /Item|ITEM/.test(place.name ?? "")) state.cells.delete(place);
}

function checkType(context: FunctionAnalysis, state: State, call: Call, value: Value, wanted: string): void {
  const facts = state.facts(value);
  if (!facts.type || facts.type === wanted || facts.isChecked) return;
  const isParsing = apiName(call).startsWith("PyArg_");
  const isArgument = facts.type.startsWith("METH_");
  if (isArgument && !isParsing) return;
  const what = isArgument ? `is not a tuple of arguments in a ${facts.type} function` : `is of type ${facts.type}`;
  context.reporter.report(state, {
    rule: "wrong-type",
    at: call.at,
    message: `${call.written} needs a ${wanted}, but ${nameOf(facts)} ${what}`,
    remedy: isArgument
      ? "declare the function METH_VARARGS, or use the argument as it is"
      : isParsing
        ? "use PyArg_Parse for a single value"
        : `pass a ${wanted}`,
    about: [value],
  });
  state.isOver = true;
}

/** An argument is dereferenced if some outcome does so, and none is there for NULL. */
function checkArguments(
  context: FunctionAnalysis,
  state: State,
  { call, args, isApi }: Site,
  { outcomes }: Contract,
): void {
  for (const [index, value] of args.entries()) {
    if (!outcomes.some((outcome) => outcome.effects[index]?.dereferences)) continue;
    const fitting = outcomes.filter((outcome) => fitsArguments(state, outcome, args, index));
    const effects = fitting.map((outcome) => outcome.effects[index]);
    if (!effects.some((effect) => effect?.dereferences)) continue;
    if (effects.some((effect) => effect?.when && isExactly(effect.when, 0))) continue;
    const isSure = effects.every((effect) => effect?.dereferences);
    // What Python itself passes as NULL does not depend on the other arguments.
    const isSureOnSuccess =
      context.parameters.includes(value) &&
      state.facts(value).nullable &&
      fitting.every((each) => each.failure || each.effects[index]?.dereferences);
    if (!isSure && !isSureOnSuccess && state.failure?.value !== value) continue;
    // Macros test nothing.
    const isStrict = isApi && /_[A-Z_]+$|NewRef$/.test(call.callee?.name ?? "");
    const facts = state.facts(value);
    const isReleasedAgain =
      (facts.freed || facts.spent || facts.debt) && effects[0]?.gain === -1 && !allows(facts.range, 0);
    if (!isReleasedAgain)
      dereference(context, state, value, {
        at: call.at,
        what: call.written,
        name: spelling(call.args[index]),
        isStrict,
      });
  }
}

function fitsArguments(state: State, { whenRaised, effects }: Outcome, args: readonly Value[], except = -1): boolean {
  if (whenRaised !== undefined && state.exception === (whenRaised ? "clear" : "set")) return false;
  return effects.every((effect, index) => {
    const value = args[index];
    return index === except || !effect?.when || !value || intersect(state.facts(value).range, effect.when);
  });
}

function possibleOutcomes(state: State, { args, result, call }: Site, { outcomes }: Contract): Outcome[] {
  const { exception, failure } = state;
  // Code that sets an unknown exception aside is taken to have one, so that putting it back leaves it unknown.
  const isSaving = exception === "unknown" && outcomes.some((each) => each.whenRaised && each.exception === "cleared");
  const possible = outcomes.filter(
    (each) => fitsArguments(state, each, args) && !(isSaving && each.whenRaised === false),
  );
  const successes = possible.filter((outcome) => !outcome.failure);
  if (successes.length === 0) return possible;
  // One failure at a time. A status that the code ignores is taken to be good, unless input can make it bad.
  if (exception === "set" || (failure && !failure.isNoticed)) return successes;
  const isStatusIgnored = !result && call.type.kind !== "void" && call.type.kind !== "pointer";
  return isStatusIgnored ? successes : possible;
}

/** A conversion is unlikely to fail once the type has been tested, or if the program made the object itself. */
function oddsOf(
  { knowledge, definition, parameters }: FunctionAnalysis,
  state: State,
  { call, args, isApi }: Site,
  { failure, isTypeError }: Outcome,
): Odds | undefined {
  const [first] = args;
  if (failure === "real" && isTypeError)
    return args.slice(args[0] === parameters[0] ? 1 : 0).some((arg) => isForeign(state, arg)) ? failure : "remote";
  if (failure !== "real" || !isApi || !first) return failure;
  const name = apiName(call);
  const { isChecked } = state.facts(first);
  // The program knows the keys of its own dictionaries.
  if (/^PyDict_GetItem(String)?$/.test(name)) return args.some((arg) => isForeign(state, arg)) ? failure : "remote";
  // A str that has passed its type check may still hold a lone surrogate.
  if (/_AsUTF8(AndSize)?$/.test(name) && state.facts(first).origin?.what.startsWith("the ")) return failure;
  const isConversion = /_As(Long|Int|Unsigned|S|Double|UTF8(AndSize)?$)|_(Size|Length|IsTrue|Not)$/.test(name);
  const isKnownAttribute =
    isChecked &&
    name.startsWith("PyObject_GetAttr") &&
    knowledge.program.callsIn(definition).some((each) => apiName(each).startsWith("PyObject_HasAttr"));
  return (isConversion && !isForeign(state, first)) || isKnownAttribute ? "remote" : failure;
}

/** It comes from Python code, and could be of any type. */
function isForeign(state: State, value: Value): boolean {
  const { isChecked, type, lender, source } = state.facts(value);
  if (isChecked || (type && !type.startsWith("METH_"))) return false;
  const from = source === "borrowed" && lender ? state.facts(lender).source : source;
  return from === "borrowed" || from === "new";
}
