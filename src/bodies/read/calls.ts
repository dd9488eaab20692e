/** Reads calls: of functions, through pointers, and of C++ constructors, methods and operators. */
import type { Cursor } from "../../clang/ast.js";
import { BodyKind, type Tree, visiblePosition } from "../../clang/bodies.js";
import { is } from "../../clang/cpp.js";
import { CppKind, isCallableKind, isMethodKind } from "../../clang/cpp-kinds.js";
import { type Call, type Callee, type Expr, UNKNOWN } from "../syntax/tree.js";
import { addressOf, operands, type Reading } from "./expressions.js";
import type { CallSite } from "./hooks.js";
import { isStandIn, wordAt } from "./scope.js";

/** Hints to the branch predictor, which give their first argument. */
const TRANSPARENT = /^(__builtin_expect|likely|unlikely)$/;

export function readCall(tree: Tree, reading: Reading): Expr {
  const { scope } = reading;
  const parts = operands(tree);
  const referenced = tree.referenced;
  const declaration = referenced && isCallableKind(referenced.kind) ? referenced : undefined;
  const position = visiblePosition(tree);
  const made = (callee: Callee | undefined, args: Expr[], more: Partial<Call>, argumentTrees?: Tree[]): Expr => {
    const written = callee?.name ?? "a function";
    const type = scope.types.of(tree.type);
    const call: Call = { kind: "call", callee, args, written, type, at: scope.spotAt(position), ...more };
    const site: CallSite = {
      word: () => wordAt(position),
      argumentTypes: () => argumentTrees?.map((part) => scope.types.of(withoutConversions(part).type)),
    };
    return scope.hooks.rewriteCall?.(call, site) ?? call;
  };
  if (declaration && scope.callee(declaration).isMember) {
    const args = memberArguments(declaration, parts, reading);
    return Array.isArray(args) ? made(scope.callee(declaration), args, {}) : args;
  }

  const [head, ...rest] = parts;
  const target = reading.expression(head);
  const callee = target.kind === "function" ? target.callee : head && tableEntry(target, head);
  const args = passed(declaration, rest, reading);
  if (callee && TRANSPARENT.test(callee.name)) return args[0] ?? UNKNOWN;
  if (callee) return made(callee, args, {}, rest);
  const pointer = target.kind === "element" ? target.pointer : target;
  return made(undefined, args, { pointer, ...(pointer.kind === "field" && { written: pointer.name }) }, rest);
}

function withoutConversions(tree: Tree): Tree {
  const [only, other] = tree.kind === BodyKind.Unexposed ? operands(tree) : [];
  return only && !other ? withoutConversions(only) : tree;
}

/** Clang wraps a C++ object passed to `...` as `(__builtin_trap(), object)`, and every stand-in function takes `...`. */
function withoutTrap(argument: Tree): Tree {
  const [first, second] = argument.kind === BodyKind.Binary ? operands(argument) : [];
  return second && first?.referenced?.name === "__builtin_trap" ? second : argument;
}

/** A call's arguments. An argument for a C++ reference becomes its address, as if the parameter were a pointer. */
export function passed(declaration: Cursor | undefined, parts: readonly Tree[], reading: Reading): Expr[] {
  const references = declaration ? reading.scope.referenceParameters(declaration) : [];
  return parts.map((part, index) => {
    const value = reading.expression(withoutTrap(part));
    const callee = tableEntry(value, part);
    return callee ? { kind: "function", callee } : references[index] ? addressOf(value) : value;
  });
}

/**
 * The arguments of a C++ member, with `this` first. Operators, and the members of a stand-in, are not read as calls:
 * for those the result is the one expression that replaces the call.
 */
function memberArguments(declaration: Cursor, parts: readonly Tree[], reading: Reading): Expr[] | Expr {
  const { scope } = reading;
  const [first, ...rest] = parts;
  if (declaration.kind === CppKind.Constructor) {
    if (isStandIn(declaration) && parts.length === 1) return reading.expression(first);
    return [UNKNOWN, ...passed(declaration, parts, reading)];
  }
  if (first?.kind === BodyKind.Member && first.referenced?.raw.node === declaration.raw.node) {
    const [object] = operands(first);
    const self: Expr = scope.self ? { kind: "local", variable: scope.self } : UNKNOWN;
    const holder = object ? reading.expression(object) : self;
    if (isStandIn(declaration)) return holder;
    const receiver = object && scope.types.of(object.type).kind !== "pointer" ? addressOf(holder) : holder;
    return [receiver, ...passed(declaration, rest, reading)];
  }
  if (isMethodKind(declaration.kind) && is(declaration, "static"))
    return [UNKNOWN, ...passed(declaration, rest, reading)];
  const values = parts.map((part) => reading.expression(part)).filter((value) => value.kind !== "function");
  const [left = UNKNOWN, right] = values;
  const operator = declaration.name.slice("operator".length);
  if (isStandIn(declaration) && right && /^([<>]=?|[=!]=)$/.test(operator))
    return { kind: "binary", operator, left, right };
  if (isStandIn(declaration) && right && operator === "=" && first) {
    return { kind: "assign", target: left, value: right, at: scope.spot(first) };
  }
  return {
    kind: "opaque",
    parts: values.map((value) =>
      value.kind === "local" && value.variable.type.kind === "record" ? addressOf(value) : value,
    ),
  };
}

/** Some libraries export functions as `#define NAME (*(type)table[7])`. Only the macro's text has the name. */
function tableEntry(target: Expr, head: Tree): Callee | undefined {
  const entry = target.kind === "element" ? target.pointer : undefined;
  if (entry?.kind !== "element" || entry.pointer.kind !== "global" || entry.index.kind !== "number") return undefined;
  const start = withoutConversions(head).spelledStart;
  const before = start?.file.bytes.slice(Math.max(0, start.offset - 200), start.offset) ?? "";
  const name = /#\s*define\s+(\w+)[\s\\]*$/.exec(before)?.[1];
  return name === undefined ? undefined : { name, key: name, declared: "project" };
}
