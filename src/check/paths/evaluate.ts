/** The values of expressions, and the places that they name. */

import type { Expr } from "../../bodies/syntax/tree.js";
import { typeOf } from "../../bodies/syntax/walk.js";
import { describe, isObject, isObjectPointer, SINGLETONS } from "../api/objects.js";
import { ANY, atLeast, isExactly, NONZERO, type Range, ZERO } from "../api/range.js";
import type { FunctionAnalysis } from "./function-analysis.js";
import { forget, letGo } from "./ownership.js";
import type { State } from "./state.js";
import { dereference } from "./uses.js";
import type { Facts, Place, Value } from "./values.js";

export function evaluate(context: FunctionAnalysis, state: State, expr: Expr): Value {
  const { universe } = state;
  switch (expr.kind) {
    case "number":
      return universe.constant(expr.value);
    case "text":
    case "function":
      return universe.somePointer();
    case "address":
      return addressOf(context, state, expr.of);
    case "binary":
      return compute(state, expr, evaluate(context, state, expr.left), evaluate(context, state, expr.right));
    case "local":
    case "global":
    case "field":
    case "element":
      return typeOf(expr)?.kind === "array" ? addressOf(context, state, expr) : load(context, state, expr);
    default:
      return state.fresh("unknown");
  }
}

function addressOf(context: FunctionAnalysis, state: State, of: Expr, isAccess = false): Value {
  const place = placeOf(context, state, of, isAccess);
  if (!place)
    return of.kind === "local" && !of.variable.isHidden
      ? evaluate(context, state, of)
      : state.fresh("unknown", { range: NONZERO });
  const singleton = of.kind === "global" ? SINGLETONS.get(of.name) : undefined;
  const isStatic = of.kind === "global" && isObject(of.type);
  return state.universe.addressOf(place, singleton ?? (isStatic ? `&${of.name}` : undefined));
}

/** Undefined for what is no place, or one that is not followed. Merely taking an address does not `access` it. */
export function placeOf(context: FunctionAnalysis, state: State, expr: Expr, isAccess = true): Place | undefined {
  const { universe } = state;
  if (expr.kind === "local") return expr.variable.isHidden ? undefined : universe.local(expr.variable);
  if (expr.kind === "global") return universe.global(SINGLETONS.has(expr.name) ? expr.name : expr.key, expr.name);
  if (expr.kind === "field") {
    const base = placeOf(context, state, expr.base, isAccess);
    return base && universe.member(base, expr.name, expr);
  }
  if (expr.kind !== "element") return undefined;
  // An array inside a struct is reached through the pointer to that struct.
  const isArray = typeOf(expr.pointer)?.kind === "array";
  const pointer = isArray ? addressOf(context, state, expr.pointer, isAccess) : evaluate(context, state, expr.pointer);
  const index = evaluate(context, state, expr.index);
  if (isAccess && !isArray) {
    const isStrict = isObjectPointer(typeOf(expr.pointer));
    dereference(context, state, pointer, { at: expr.at, what: "this", name: spelling(expr.pointer), isStrict });
  }
  if (pointer.isConstant) return undefined;
  const array = universe.behind(pointer);
  if (expr.index.kind === "number" || !array.variable) return universe.element(array, index);
  // Any element may be meant, so nothing is known of the others any more, and this one is not a variable.
  const place = universe.element(universe.behind(sharedView(state, array)), index);
  forget(state, array);
  return place;
}

/** A pointer that stands for a local array, through which it is treated as any other memory. */
function sharedView(state: State, array: Place): Value {
  const { universe } = state;
  const address = universe.addressOf(array);
  const memo = universe.memo("[]", [address]);
  const view = state.cells.get(memo) ?? state.fresh(memo, { range: NONZERO });
  state.cells.set(memo, view);
  return view;
}

/** How a message names it; undefined for the analysis's own variables. */
export function spelling(expr: Expr | undefined): string | undefined {
  const text = expr && describe(expr);
  return text && !/^(ferrule_|_py_|_tmp_|\d)|\.\.\.|\(\)/.test(text) ? text : undefined;
}

function load(context: FunctionAnalysis, state: State, expr: Expr): Value {
  const place = placeOf(context, state, expr);
  if (!place) return state.fresh("unknown");
  const type = typeOf(expr);
  if (type?.kind === "record") {
    // A copy of a struct shares what it holds.
    if (place.variable) forget(state, place, (_, value) => !state.facts(value).resource);
    else forget(state, place, (_, value) => !state.facts(value).isParked);
    return state.fresh("unknown");
  }
  const known = state.cells.get(place);
  if (known) return known;
  const value = state.fresh(
    place.name ?? place.variable ?? "memory",
    unsetField(context, state, place, expr) ?? borrowedItem(state, place, expr) ?? firstFacts(place, expr),
  );
  state.cells.set(place, value);
  return value;
}

function firstFacts(place: Place, expr: Expr): Partial<Facts> {
  const type = typeOf(expr);
  if (expr.kind === "global" && expr.isStandIn && /err|fail|invalid/i.test(expr.name) && !/no_?err/i.test(expr.name))
    return { range: { ...ANY, except: [0, 1] } };
  // The struct is from a missing header, so the field may well be an object.
  if (type?.kind === "unknown" && expr.kind === "field" && !place.variable)
    return { source: "field", home: place, name: spelling(expr) };
  if (type?.kind !== "pointer")
    return { range: type?.kind === "integer" && /unsigned|^size_t/.test(type.spelling) ? atLeast(0) : ANY };
  const isNamed = (expr.kind === "field" || expr.kind === "global") && !place.variable && place.name !== "ob_type";
  const resource = isObjectPointer(type) ? "object" : undefined;
  return { source: isNamed ? "field" : "unknown", resource, home: isNamed ? place : undefined, name: spelling(expr) };
}

/** An element of a vectorcall's arguments, or of a sequence's own array. */
function borrowedItem(state: State, { pointer }: Place, expr: Expr): Partial<Facts> | undefined {
  const array = pointer && state.facts(pointer);
  if (!array?.holdsItems || expr.kind !== "element") return undefined;
  const { origin, lender } = array;
  const name = spelling(expr)?.replace(/^\*(\w+)$/, "$1[0]");
  return { source: "borrowed", resource: "object", range: NONZERO, origin, lender, name };
}

/** In a destructor that is tried on a half-built instance. */
function unsetField(context: FunctionAnalysis, state: State, place: Place, expr: Expr): Partial<Facts> | undefined {
  const { pointer, field } = place;
  const fill = context.isProbe && pointer && pointer === context.parameters[0] && state.facts(pointer).fill;
  if (
    !fill ||
    !field ||
    /^(ob_|_object\b|_typeobject\b)/.test(`${field.owner.record} ${field.name}`) ||
    field.name.startsWith("ob_")
  )
    return undefined;
  const name = spelling(expr);
  if (fill === "garbage") return field.type.kind === "pointer" ? { source: "garbage", name } : undefined;
  return { range: ZERO, name, origin: { at: context.definition.at, what: "tp_alloc" } };
}

const OPERATIONS: Record<string, (left: number, right: number) => number> = {
  "&": (left, right) => left & right,
  "|": (left, right) => left | right,
};

function compute(state: State, expr: Extract<Expr, { kind: "binary" }>, left: Value, right: Value): Value {
  const { universe } = state;
  const { operator } = expr;
  const [one, other] = [state.facts(left), state.facts(right)];
  const isSmall = ({ range }: Facts) => range.low === range.high && Math.abs(range.low) < 2 ** 31;
  const operation = OPERATIONS[operator];
  if (operation && isSmall(one) && isSmall(other)) return universe.constant(operation(one.range.low, other.range.low));

  if (/^[-+]$/.test(operator) && isExactly(other.range, 0)) return left;
  const type = typeOf(expr.left);
  if (one.resource === "object") letGo(state, left);
  if (left.address || one.resource || type?.kind === "pointer") {
    if (left.address?.variable) forget(state, left.address);
    if (operator === "-" && expr.right.kind !== "number") return state.fresh("unknown");
    // A pointer that walks through a block may be all that is left of it.
    if (one.resource === "memory") letGo(state, left);
    return state.fresh(expr, {
      range: one.range.high === 0 ? ANY : NONZERO,
      lender: one.resource ? undefined : one.lender,
    });
  }
  const memo = universe.memo(operator, [left, right]);
  const value = state.cells.get(memo) ?? state.fresh(expr, { range: rangeOf(operator, one.range, other.range) });
  state.cells.set(memo, value);
  return value;
}

/** Only the sign is kept, so that a counter reaches a fixed point at once. */
function rangeOf(operator: string, left: Range, right: Range): Range {
  if (left.low < 0 || right.low < 0) return ANY;
  if (operator === "+" || operator === "|") return atLeast(Math.min(1, left.low + right.low));
  if (operator === "*") return atLeast(Math.min(1, left.low * right.low));
  return operator === "-" && left.low < right.high ? ANY : atLeast(0);
}
