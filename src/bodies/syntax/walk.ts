/** Visiting the tree, and questions about an expression that need no control flow. */
import type { Expr, Field, Spot, Statement, Type } from "./tree.js";

export function partsOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "field":
      return [expr.base];
    case "element":
      return [expr.pointer, expr.index];
    case "address":
      return [expr.of];
    case "not":
      return [expr.operand];
    case "binary":
      return [expr.left, expr.right];
    case "choice":
      return [expr.test, expr.yes, expr.no];
    case "assign":
      return [expr.target, expr.value];
    case "call":
      return expr.pointer ? [expr.pointer, ...expr.args] : expr.args;
    case "list":
      return expr.items.map((item) => item.value);
    case "opaque":
      return expr.parts;
    default:
      return [];
  }
}

export function eachPart(expr: Expr, visit: (expr: Expr) => void): void {
  visit(expr);
  if (expr.kind === "statements") eachExpression({ kind: "block", body: expr.body }, visit);
  for (const part of partsOf(expr)) eachPart(part, visit);
}

/** A declaration with a value is visited as an assignment. */
export function eachExpression(statement: Statement, visit: (expr: Expr) => void): void {
  if (statement.kind === "declare") {
    const { variable, value, at } = statement;
    if (value) eachPart({ kind: "assign", target: { kind: "local", variable }, value, at }, visit);
    return;
  }
  if ("test" in statement) eachPart(statement.test, visit);
  if ("value" in statement && statement.value) eachPart(statement.value, visit);
  if ("step" in statement && statement.step) eachPart(statement.step, visit);
  for (const inner of innerStatements(statement)) eachExpression(inner, visit);
}

export function eachReturn(statement: Statement, visit: (value: Expr, at: Spot) => void): void {
  if (statement.kind === "return" && statement.value) visit(statement.value, statement.at);
  for (const inner of innerStatements(statement)) eachReturn(inner, visit);
}

function innerStatements(statement: Statement): readonly Statement[] {
  if (statement.kind === "block") return statement.body;
  if (statement.kind === "if") return [statement.yes, statement.no];
  if (statement.kind === "try") return [statement.body, ...statement.handlers];
  return "body" in statement ? [statement.body] : [];
}

/** An expression's type before any cast, where the tree shows it. */
export function typeOf(expr: Expr): Type | undefined {
  if (expr.kind === "local") return expr.variable.type;
  if (expr.kind === "element") return expr.type ?? typeOf(expr.pointer)?.target;
  if (expr.kind === "assign") return typeOf(expr.target);
  if (expr.kind === "address") {
    const target = typeOf(expr.of);
    return target && { kind: "pointer", spelling: `${target.spelling} *`, size: 8, target };
  }
  return "type" in expr ? expr.type : undefined;
}

export const fieldKey = ({ owner, name }: Field) => `${owner.record}.${name}`;

/**
 * An expression roughly as it is written, for messages. `addressNames` has the macros that stand for a global's
 * address: with `_stdout` mapped to `stdout`, `&_stdout` is printed as `stdout`.
 */
export function sourceText(expr: Expr, addressNames?: ReadonlyMap<string, string>): string {
  const describe = (part: Expr) => sourceText(part, addressNames);
  const operand = (part: Expr) => (part.kind === "binary" ? `(${describe(part)})` : describe(part));
  switch (expr.kind) {
    case "number":
      return String(expr.value);
    case "text":
      return `"${expr.value}"`;
    case "local":
      return expr.variable.name;
    case "global":
      return expr.name;
    case "function":
      return expr.callee.name;
    case "field":
      return expr.base.kind === "element" && isZero(expr.base.index)
        ? `${describe(expr.base.pointer)}->${expr.name}`
        : `${describe(expr.base)}.${expr.name}`;
    case "element":
      if (expr.pointer.kind === "address") return `${describe(expr.pointer.of)}[${describe(expr.index)}]`;
      return isZero(expr.index) && typeOf(expr.pointer)?.kind !== "array"
        ? `*${describe(expr.pointer)}`
        : `${describe(expr.pointer)}[${describe(expr.index)}]`;
    case "address":
      return (expr.of.kind === "global" && addressNames?.get(expr.of.name)) || `&${describe(expr.of)}`;
    case "not":
      return `!${operand(expr.operand)}`;
    case "binary":
      return `${operand(expr.left)} ${expr.operator} ${operand(expr.right)}`;
    case "assign":
      return describe(expr.target);
    case "call":
      return `${expr.written}(${expr.args.length > 0 ? "..." : ""})`;
    default:
      return "...";
  }
}

export const isZero = (expr: Expr | undefined) => expr?.kind === "number" && expr.value === 0;
