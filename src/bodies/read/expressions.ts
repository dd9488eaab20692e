/** Reads Clang's expressions into `Expr`, all but calls. */
import { BodyKind, binaryOperator, isExpressionKind, type Tree, unaryOperator } from "../../clang/bodies.js";
import { semanticParent } from "../../clang/cpp.js";
import { CppKind, isCallableKind } from "../../clang/cpp-kinds.js";
import { CursorKind } from "../../clang/kinds.js";
import { type Expr, type List, number, type Spot, UNKNOWN, UNKNOWN_TYPE } from "../syntax/tree.js";
import { isStandIn, type Scope } from "./scope.js";

/** Lets expressions read the statements inside them, without a cycle of imports. */
export interface Reading {
  readonly scope: Scope;
  expression(tree: Tree | undefined): Expr;
  statements(block: Tree): Expr;
}

export const operands = (tree: Tree) => tree.parts.filter((part) => isExpressionKind(part.kind));
export const pointee = (pointer: Expr, at: Spot): Expr =>
  pointer.kind === "address" ? pointer.of : { kind: "element", pointer, index: number(0), at };
export const addressOf = (of: Expr): Expr => ({ kind: "address", of });

export function readExpression(tree: Tree, reading: Reading): Expr {
  const { scope } = reading;
  const parts = operands(tree);
  const part = (index: number) => reading.expression(parts.at(index));
  switch (tree.kind) {
    case BodyKind.Parentheses:
    case BodyKind.Cast:
    case BodyKind.StaticCast:
    case BodyKind.ReinterpretCast:
    case BodyKind.ConstCast:
    case BodyKind.FunctionalCast:
    case BodyKind.CompoundLiteral:
      return part(-1);
    case BodyKind.Unexposed:
      return parts.length === 1 && !(scope.hasErrors && isRecovery(tree)) ? part(0) : opaque(parts, reading);
    case BodyKind.Integer:
    case BodyKind.Character:
    case BodyKind.Boolean:
    case BodyKind.Sizeof:
      return constant(tree);
    case BodyKind.GnuNull:
    case BodyKind.Nullptr:
      return number(0);
    case BodyKind.Text:
      return { kind: "text", value: tree.name.replace(/^\w*"|"$/g, "") };
    case BodyKind.Name:
      return readName(tree, scope);
    case BodyKind.This:
      return scope.self ? { kind: "local", variable: scope.self } : UNKNOWN;
    case BodyKind.Member:
      return readMember(tree, reading);
    case BodyKind.Subscript:
      return { kind: "element", pointer: part(0), index: part(1), at: scope.spot(tree) };
    case BodyKind.Unary:
      return readUnary(tree, part(0), scope);
    case BodyKind.Binary:
    case BodyKind.CompoundAssignment:
      return readBinary(tree, part(0), part(1), scope);
    case BodyKind.Conditional:
      return { kind: "choice", test: part(0), yes: part(1), no: part(2), at: scope.spot(tree) };
    case BodyKind.List:
      return readList(tree, reading);
    case BodyKind.StatementExpression:
      return tree.parts[0] ? reading.statements(tree.parts[0]) : UNKNOWN;
    case BodyKind.Throw:
      return {
        kind: "statements",
        body: [
          { kind: "expression", value: opaque(parts, reading) },
          { kind: "throw", at: scope.spot(tree) },
        ],
      };
    case BodyKind.Delete: {
      const callee = { name: "free", key: "free", declared: "system" } as const;
      return { kind: "call", callee, args: [part(0)], written: "delete", type: UNKNOWN_TYPE, at: scope.spot(tree) };
    }
    case BodyKind.Lambda:
      hideVariables(tree, scope);
      return UNKNOWN;
    default:
      return opaque(parts, reading);
  }
}

/** Clang's node for an expression with an error looks like an implicit conversion, except for its dependent type. */
function isRecovery(tree: Tree): boolean {
  const DEPENDENT = 26;
  return tree.type.kind === DEPENDENT;
}

function opaque(parts: readonly Tree[], reading: Reading): Expr {
  // libclang lists `a` several times in GNU's `a ?: b`, but it is evaluated once.
  const distinct = parts.filter(
    (part, index) => parts.findIndex((other) => other.identity === part.identity) === index,
  );
  return { kind: "opaque", parts: distinct.map((part) => reading.expression(part)) };
}

function constant(tree: Tree): Expr {
  const value = tree.integerValue();
  return value === undefined ? UNKNOWN : number(Number(value));
}

/** Marks every local that is named in code which the tree leaves out. */
export function hideVariables(tree: Tree, scope: Scope): void {
  const variable = tree.kind === BodyKind.Name && scope.locals.get(tree.referenced?.raw.node ?? 0);
  if (variable) variable.isHidden = true;
  for (const part of tree.parts) hideVariables(part, scope);
}

function readName(tree: Tree, scope: Scope): Expr {
  const declaration = tree.referenced;
  if (!declaration) return UNKNOWN;
  const variable = scope.locals.get(declaration.raw.node);
  // libclang shows `va_arg(list, T)` as a conversion of `list`, which must not be taken for the value.
  if (variable?.type.spelling.endsWith("va_list")) return UNKNOWN;
  if (variable) {
    const local: Expr = { kind: "local", variable };
    return scope.references.has(variable) ? pointee(local, scope.spot(tree)) : local;
  }
  if (isCallableKind(declaration.kind)) return { kind: "function", callee: scope.callee(declaration) };
  if (declaration.kind === CursorKind.EnumMember && !isStandIn(declaration)) {
    return number(Number(declaration.enumValue(false)));
  }
  if (declaration.kind === CppKind.OverloadSet) {
    const { name } = declaration;
    return { kind: "function", callee: { name, key: name, declared: "nowhere" } };
  }
  return scope.global(declaration);
}

function readMember(tree: Tree, reading: Reading): Expr {
  const { scope } = reading;
  const [object] = operands(tree);
  const declaration = tree.referenced;
  const isField = declaration && (declaration.kind === CursorKind.Field || isStandIn(declaration));
  if (!isField) {
    if (declaration?.kind === CursorKind.Variable) return scope.global(declaration);
    return { kind: "opaque", parts: object ? [reading.expression(object)] : [] };
  }
  const holder: Expr = object
    ? reading.expression(object)
    : scope.self
      ? { kind: "local", variable: scope.self }
      : UNKNOWN;
  const objectType = object && scope.types.of(object.type);
  const isArrow = !objectType || objectType.target !== undefined;
  const base = isArrow ? pointee(holder, scope.spot(tree)) : holder;
  const parent = isStandIn(declaration) ? undefined : semanticParent(declaration);
  const owner = parent ? scope.types.of(parent.type) : ((isArrow ? objectType?.target : objectType) ?? UNKNOWN_TYPE);
  const place = scope.hooks.isExact && { offset: scope.offsetOf(declaration) };
  return { kind: "field", base, name: declaration.name, owner, type: scope.types.of(declaration.type), ...place };
}

function readUnary(tree: Tree, operand: Expr, scope: Scope): Expr {
  const operator = unaryOperator(tree);
  switch (operator) {
    case "!":
      return { kind: "not", operand };
    case "&":
      if (operand.kind === "function") return operand;
      // `&vector[0]` is somewhere in the vector.
      if (operand.kind === "opaque" && operand.parts[0]?.kind === "address") return operand.parts[0];
      return operand.kind === "call" ? { kind: "opaque", parts: [] } : addressOf(operand);
    case "*":
      return operand.kind === "function" ? operand : pointee(operand, scope.spot(tree));
    case "-":
      return fold("-", number(0), operand);
    case "~":
      return fold("-", number(-1), operand);
    case "+":
    case "extension":
      return operand;
    default: {
      if (!/\+\+|--/.test(operator)) return UNKNOWN;
      const value = fold(operator.includes("+") ? "+" : "-", operand, number(1));
      return { kind: "assign", target: operand, value, yieldsOld: operator.startsWith("x"), at: scope.spot(tree) };
    }
  }
}

function readBinary(tree: Tree, left: Expr, right: Expr, scope: Scope): Expr {
  const operator = binaryOperator(tree);
  if (tree.kind === BodyKind.CompoundAssignment || operator === "=") {
    const value = operator === "=" ? right : fold(operator.slice(0, -1), left, right);
    // A call that is assigned to, as in `items.at(0) = p`, gives a place that the tree cannot name.
    if (left.kind === "call") return { kind: "opaque", parts: [left, right] };
    return { kind: "assign", target: left, value, at: scope.spot(tree) };
  }
  if (operator !== ",") return fold(operator, left, right);
  return { kind: "statements", body: [left, right].map((value) => ({ kind: "expression", value })) };
}

const FOLDERS: Record<string, (left: number, right: number) => number> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "|": (left, right) => Number(BigInt(left) | BigInt(right)),
  "<<": (left, right) => left * 2 ** Math.min(Math.max(right, 0), 64),
};

function fold(operator: string, left: Expr, right: Expr): Expr {
  const value = left.kind === "number" && right.kind === "number" && FOLDERS[operator]?.(left.value, right.value);
  return typeof value === "number" && Number.isFinite(value)
    ? number(value)
    : { kind: "binary", operator, left, right };
}

function readList(tree: Tree, reading: Reading): List {
  const type = reading.scope.types.of(tree.type);
  const parts = operands(tree);
  const hooked = reading.scope.hooks.listItems?.(type, parts, (part) => reading.expression(part));
  if (hooked) return { kind: "list", type, items: hooked };
  // Large tables of numbers are common, and hold nothing to follow.
  const isData = type.target?.kind === "integer" || type.target?.kind === "floating";
  if (isData && parts.length > 16) return { kind: "list", type, items: [] };
  const fields = type.kind === "record" ? reading.scope.fieldNames(tree.type) : [];
  let next = 0;
  const items = parts.map((part) => {
    const designator = part.kind === BodyKind.Unexposed && part.parts[0]?.kind === BodyKind.MemberName && part.parts[0];
    if (designator) next = fields.indexOf(designator.name);
    const field = designator ? designator.name : fields[next];
    next++;
    return { field, value: reading.expression(designator ? operands(part).at(-1) : part) };
  });
  return { kind: "list", type, items };
}
