/** Calls, of which C++ has many forms. */
import type { Cursor } from "../../clang/ast.js";
import { BodyKind, type Tree, visiblePosition } from "../../clang/bodies.js";
import { is } from "../../clang/cpp.js";
import { CppKind, isCallableKind, isMethodKind } from "../../clang/cpp-kinds.js";
import { type Call, type Callee, type Expr, UNKNOWN } from "../syntax/tree.js";
import { asConstant } from "./constants.js";
import { addressOf, operands, type Reading } from "./expressions.js";
import { isStandIn, wordAt } from "./scope.js";

const VARIADIC = /^_?Py.*(Parse|Unpack|Build|Call|Pack)/;
const TRANSPARENT = /^(__builtin_expect|likely|unlikely|NPY_LIKELY|NPY_UNLIKELY)$/;

export function readCall(tree: Tree, reading: Reading): Expr {
  const { scope } = reading;
  const parts = operands(tree);
  const referenced = tree.referenced;
  const declaration = referenced && isCallableKind(referenced.kind) ? referenced : undefined;
  const position = visiblePosition(tree);
  const made = (callee: Callee | undefined, args: Expr[], more: Partial<Call> = {}): Call => {
    // CPython's macros are better known than what they expand to. A project's own may hold many calls.
    const word = wordAt(position) ?? "";
    const written = /^_?Py/.test(word) && /^_?Py/.test(callee?.name ?? "") ? word : (callee?.name ?? "a function");
    return {
      kind: "call",
      callee,
      args,
      written,
      type: scope.types.of(tree.type),
      at: scope.spotAt(position),
      ...more,
    };
  };
  if (declaration && scope.callee(declaration).isMember) {
    const args = memberArguments(declaration, parts, reading);
    return Array.isArray(args) ? made(scope.callee(declaration), args) : args;
  }

  const [head, ...rest] = parts;
  const target = reading.expression(head);
  const callee = target.kind === "function" ? target.callee : head && tableEntry(target, head);
  const args = passed(declaration, rest, reading);
  if (callee && TRANSPARENT.test(callee.name)) return args[0] ?? UNKNOWN;
  if (!callee) {
    const slot = target.kind === "element" ? target.pointer : target;
    return made(undefined, args, { pointer: slot, ...(slot.kind === "field" && { written: slot.name }) });
  }
  if (!VARIADIC.test(callee.name)) {
    const call = made(callee, args);
    return asConstant(call) ?? call;
  }
  return made(callee, args, { argumentTypes: rest.map((part) => scope.types.of(withoutConversions(part).type)) });
}

function withoutConversions(tree: Tree): Tree {
  const [only, other] = tree.kind === BodyKind.Unexposed ? operands(tree) : [];
  return only && !other ? withoutConversions(only) : tree;
}

/** Clang makes `(__builtin_trap(), object)` of an object that is passed to `...`, as a stand-in's arguments all are. */
function withoutTrap(argument: Tree): Tree {
  const [first, second] = argument.kind === BodyKind.Binary ? operands(argument) : [];
  return second && first?.referenced?.name === "__builtin_trap" ? second : argument;
}

/** What is bound to a reference goes by its address. */
function passed(declaration: Cursor | undefined, parts: readonly Tree[], reading: Reading): Expr[] {
  const references = declaration ? reading.scope.referenceParameters(declaration) : [];
  return parts.map((part, index) => {
    const value = reading.expression(withoutTrap(part));
    const callee = tableEntry(value, part);
    return callee ? { kind: "function", callee } : references[index] ? addressOf(value) : value;
  });
}

/** The object comes first. The conversions and operators of stand-ins are no calls, and give their expression. */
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

/** NumPy and others export functions as `#define NAME (*(type)Table_API[7])`. The name is only in that text. */
function tableEntry(target: Expr, head: Tree): Callee | undefined {
  const entry = target.kind === "element" ? target.pointer : undefined;
  if (entry?.kind !== "element" || entry.pointer.kind !== "global" || entry.index.kind !== "number") return undefined;
  const start = withoutConversions(head).spelledStart;
  const before = start?.file.bytes.slice(Math.max(0, start.offset - 200), start.offset) ?? "";
  const name = /#\s*define\s+(\w+)[\s\\]*$/.exec(before)?.[1];
  return name === undefined ? undefined : { name, key: name, declared: "project" };
}
