/** Judges a value that the function is done with: it must neither hold a reference to it nor owe one. */

import { temporaries } from "../../bodies/flow/graph.js";
import { fieldKey } from "../../bodies/syntax/walk.js";
import { isConstructorName, onlyLooks, onlyRaises } from "../api/names.js";
import { isObject, isObjectPointer, SINGLETONS } from "../api/objects.js";
import { isExactly } from "../api/range.js";
import type { FunctionAnalysis } from "./function-analysis.js";
import { newnessKey, originKey, survivalKey } from "./ownership.js";
import { type Fault, spotKey } from "./reporter.js";
import type { State } from "./state.js";
import { nameOf } from "./uses.js";
import { type Debt, type Event, type Facts, isInInstance, type Value } from "./values.js";

/** The `return` at which a value is judged, and whether it reports failure. */
export interface Leaving extends Event {
  readonly isFailure: boolean;
}

export function settle(context: FunctionAnalysis, state: State, value: Value, leaving?: Leaving): void {
  const facts = state.facts(value);
  if (isExactly(facts.range, 0)) return;
  noteOwnedStore(context, state, facts);
  if (leaving && !leaving.isFailure) checkKeptArgument(context, state, value);
  if (facts.hasEscaped || facts.owned === 0) return;
  const fault = facts.owned > 0 ? leak(context, state, value, leaving) : overdraft(context, state, value, leaving);
  if (fault) context.reporter.report(state, { ...fault, about: [value] });
}

/** A field that no code releases was left with a reference or a block of memory. The destructor's check wants to know. */
function noteOwnedStore({ knowledge, definition, entryPoint }: FunctionAnalysis, state: State, facts: Facts): void {
  const { home, owned, resource, source, origin, doubt } = facts;
  const field = home?.field;
  if (!field || !isObject(field.owner) || field.type.kind !== "pointer" || owned <= 0 || !resource || !origin) return;
  if (source === "presumed" || source === "static") return;
  // Only a constructor's memory is surely the field's own. A method's may be scratch, or the tail of a list.
  const isNew = home?.pointer && state.facts(home.pointer).source === "new";
  if (resource === "memory" && (doubt || !(isNew || entryPoint?.slot === "tp_init"))) return;
  knowledge.ownedStores.set(fieldKey(field), { ...origin, within: definition.name, resource });
}

/** An argument is left in an instance or a global, and nothing keeps it alive once the call is over. */
function checkKeptArgument({ entryPoint, reporter, parameters }: FunctionAnalysis, state: State, value: Value): void {
  const facts = state.facts(value);
  const { home, origin, lost } = facts;
  const isArgument =
    facts.source === "borrowed" && /^the (arguments|caller)$/.test(origin?.what ?? "") && value !== parameters[0];
  if (
    !entryPoint ||
    !isArgument ||
    !home ||
    !lost ||
    facts.owned !== 0 ||
    facts.doubt ||
    facts.isKept ||
    facts.sharedWith ||
    facts.spent
  )
    return;
  const target = home.field?.type;
  if (state.cells.get(home) !== value || !(home.isGlobal || (isInInstance(home) && isObjectPointer(target)))) return;
  const message = `${nameOf(facts)} is only borrowed for this call, but stays in \`${lost.what}\` after it`;
  reporter.report(state, {
    rule: "use-after-release",
    at: lost.at,
    message,
    remedy: "take a reference with Py_INCREF, and release it later",
    about: [value],
  });
}

function leak(context: FunctionAnalysis, state: State, value: Value, leaving: Leaving | undefined): Fault | undefined {
  const facts = state.facts(value);
  const { source, resource, origin, doubt, sharedWith, home } = facts;
  const key = originKey(facts);
  const needs: string[] = [];
  const isFailure = leaving?.isFailure ?? state.exception === "set";
  if (!origin || context.definition.name === "main") return undefined;
  // What lives for good anyway is only worth a word where the code tries to keep count.
  const livesForGood = isStaticType(value) || (home?.isGlobal && source === "new");
  const isAdding = state.failure?.what === "PyModule_AddObject" && state.failure.isNoticed;
  if (livesForGood && facts.spent?.kind !== "steal" && !(isAdding && isStaticType(value)))
    needs.push(`released ${key}`);
  if (source === "parameter" && !isFailure) return undefined;
  if (source === "presumed" && !facts.name && onlyRaises(origin.what)) return undefined;
  // A reference taken to something that lives elsewhere may be meant to keep it alive.
  const mayBeMeant =
    source === "field" || source === "unknown" || (value === context.parameters[0] && source !== "parameter");
  if (source === "presumed" && !isConstructorName(origin.what)) needs.push(newnessKey(facts));
  else if (source !== "presumed" && mayBeMeant && !sharedWith && !facts.spent && !facts.lost)
    needs.push(`spent ${key}`);
  if (doubt) needs.push(resource === "object" && onlyLooks(doubt.what) ? `released ${key}` : survivalKey(facts));

  const isHeld =
    leaving &&
    [...state.cells].some(
      ([place, held]) => held === value && !place.isMemo && !(place.variable && temporaries.has(place.variable)),
    );
  const end = (!isHeld && facts.lost) || (facts.name && leaving) || origin;
  const name = nameOf(facts);
  const from = facts.name ? ` from ${origin.what} on line ${origin.at.line}` : "";
  const when = end === origin ? "" : ` before ${end.what}`;
  // A module fails to start at most once, so one finding stands for all that it was about to export.
  const isStarting = /^(PyInit|mod_exec)$/.test(context.entryPoint?.slot ?? "");
  const cause =
    isStaticType(value) || (isStarting && isFailure && facts.spent?.kind === "store")
      ? { key: "static", most: 1 }
      : { key, most: facts.type === "module" || source === "static" || isStarting ? 1 : 4 };
  if (resource === "buffer") {
    const message = `the buffer ${name}${from} is not released${when}`;
    return {
      rule: "buffer-not-released",
      at: end.at,
      message,
      remedy: "call PyBuffer_Release on every path",
      cause,
      needs,
    };
  }
  if (resource === "memory") {
    const message = facts.name ? `${name} leaks: the memory${from} is not freed${when}` : `${name} is never freed`;
    return {
      rule: "leak",
      at: end.at,
      message,
      remedy: sharedWith
        ? `${sharedWith} does not take it over: give the array a capsule that frees it, with PyArray_SetBaseObject`
        : "free it on this path too",
      cause,
      needs,
    };
  }
  const reference = origin.what === "the field" ? "its old reference" : `the reference${from}`;
  const message = facts.name
    ? `${name} leaks: ${reference} is not released${when}`
    : `${name} is a new reference, and is never released`;
  return { rule: "leak", at: end.at, message, remedy: leakRemedy(facts, state), cause, needs };
}

const isStaticType = ({ initial, address }: Value) =>
  initial.source === "static" && !SINGLETONS.has(address?.name ?? "");

function leakRemedy({ name, sharedWith }: Facts, { failure }: State): string {
  const release = name ? `call Py_DECREF(${name})` : "keep it in a variable and call Py_DECREF";
  if (failure?.what === "PyModule_AddObject")
    return `PyModule_AddObject steals only on success: ${release} if it fails, or use PyModule_AddObjectRef`;
  if (sharedWith && /BuildValue|Call/.test(sharedWith))
    return `"O" takes a reference of its own: use "N", or ${release}`;
  return sharedWith ? `${sharedWith} takes a reference of its own, so ${release} after it` : `${release} on this path`;
}

function overdraft(
  context: FunctionAnalysis,
  state: State,
  value: Value,
  leaving: Leaving | undefined,
): Fault | undefined {
  const facts = state.facts(value);
  const { source, debt, spent, origin, home } = facts;
  const isSecondRelease = spent?.kind === "release" && debt?.kind === "release";
  if (!debt || source === "unknown" || source === "parameter") return undefined;
  const mayHaveTaken = /ref|retain|acquire|hold|keep|own/i.test(facts.doubt?.what ?? "");
  if ((mayHaveTaken || source === "presumed") && !isSecondRelease) return undefined;
  // A global need not own what it points to: it may borrow from the module, or be given up with it.
  if (home?.isGlobal && source === "new" && facts.owned === -1 && !isCached(context, state, value, leaving))
    return undefined;
  if (source === "field" && !(leaving && !context.definition.isDamaged && isStillInField(context, state, value, debt)))
    return undefined;
  const name = nameOf(facts);
  const why = spent
    ? `${spent.kind === "store" ? "the assignment to " : ""}${spent.what} on line ${spent.at.line} has already ${spent.kind === "release" ? "released" : "taken"} its reference`
    : source === "field"
      ? `its reference belongs to the ${home?.isGlobal ? "global" : "field"}, which still points to it`
      : `it is only borrowed${origin && source === "borrowed" && facts.name ? ` from ${origin.what}` : ""}`;
  const common = {
    at: debt.at,
    cause: isStaticType(value) ? { key: debt.kind, most: 2 } : { key: spotKey(debt.at), most: 1 },
  };
  if (origin?.blame && !spent) {
    const message = `this returns a borrowed reference where other paths return a new one, and \`${context.definition.name}\` gives it up`;
    return { ...common, rule: "borrowed-return", message, remedy: "return Py_NewRef(...)", blame: origin.blame };
  }
  if (debt.kind === "return") {
    const remedy = `return Py_NewRef(${facts.name ?? "..."})`;
    return {
      ...common,
      rule: "borrowed-return",
      message: `${name} is returned as a new reference, but ${why}`,
      remedy,
    };
  }
  if (debt.kind === "release") {
    const remedy = source === "field" ? "use Py_CLEAR" : `remove this ${debt.what}, or take a reference first`;
    return { ...common, rule: "over-release", message: `${debt.what} releases ${name}, but ${why}`, remedy };
  }
  const verb = debt.kind === "steal" ? "steals a reference to" : "will be released as the owner of";
  return {
    ...common,
    rule: "over-release",
    message: `${debt.what} ${verb} ${name}, but ${why}`,
    remedy: "call Py_INCREF on it first",
  };
}

/** A method has put it in a global for its next call, and given it to nothing else that would keep it alive. */
function isCached({ entryPoint }: FunctionAnalysis, state: State, value: Value, leaving: Leaving | undefined): boolean {
  const { home, debt, sharedWith, doubt } = state.facts(value);
  const isLeft = home !== undefined && state.cells.get(home) === value && leaving?.isFailure === false;
  return isLeft && entryPoint?.slot === "ml_meth" && debt?.kind === "release" && !sharedWith && !doubt;
}

/** The field that the value was read from outlives the call, and has not been given another. */
function isStillInField({ entryPoint, parameters }: FunctionAnalysis, state: State, value: Value, debt: Debt): boolean {
  const { home } = state.facts(value);
  if (!home || state.cells.get(home) !== value) return false;
  if (debt.kind === "return") return true;
  if (home.isGlobal) return debt.kind === "steal" && !/^PyModule_Add/.test(debt.what);
  const holder = home.pointer && state.facts(home.pointer);
  if (!isInInstance(home) || !holder || holder.freed || holder.owned < 0) return false;
  if (debt.kind !== "release") return entryPoint?.returns !== "other";
  return entryPoint !== undefined && entryPoint.returns !== "other" && home.pointer === parameters[0];
}
