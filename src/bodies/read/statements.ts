/** Reads Clang's statements into `Statement`. */

import type { Cursor } from "../../clang/ast.js";
import { BodyKind, isCodeKind, isExpressionKind, outlivesCall, type Tree } from "../../clang/bodies.js";
import { CursorKind } from "../../clang/kinds.js";
import { type Expr, NOTHING, number, type Statement, UNKNOWN } from "../syntax/tree.js";
import { readCall } from "./calls.js";
import { readExactly } from "./exact.js";
import { addressOf, hideVariables, operands, type Reading, readExpression } from "./expressions.js";
import type { Scope } from "./scope.js";

const block = (...body: Statement[]): Statement => ({ kind: "block", body });
const isDeclaration = ({ kind }: Tree) => kind === CursorKind.Variable || kind === BodyKind.Declarations;

const STATIC_ASSERT = 602;
const RUN_NO_CODE: readonly number[] = [CursorKind.Typedef, STATIC_ASSERT];

export class BodyReader implements Reading {
  private readonly calleeOf = (declaration: Cursor) => this.scope.callee(declaration);

  constructor(readonly scope: Scope) {}

  expression(tree: Tree | undefined): Expr {
    if (!tree) return UNKNOWN;
    const { isExact } = this.scope.hooks;
    if (isExact) return readExactly(tree, this);
    if (tree.kind === BodyKind.Call) return readCall(tree, this);
    const expr = readExpression(tree, this);
    return this.scope.hooks.rewriteExpression?.(expr, tree, this.calleeOf) ?? expr;
  }

  statements(tree: Tree): Expr {
    return { kind: "statements", body: tree.parts.map((part) => this.statement(part)) };
  }

  statement(tree: Tree | undefined): Statement {
    if (!tree) return NOTHING;
    if (isExpressionKind(tree.kind)) return { kind: "expression", value: this.expression(tree) };
    const { scope } = this;
    const { parts } = tree;
    switch (tree.kind) {
      case CursorKind.Variable:
        return this.variable(tree);
      case BodyKind.Block:
      case BodyKind.Declarations:
      case BodyKind.UnexposedStatement:
      case BodyKind.Catch:
        return { kind: "block", body: parts.map((part) => this.statement(part)) };
      case BodyKind.If:
        return this.headed(tree, ([test, yes, no]) => ({
          kind: "if",
          test: this.expression(test),
          yes: this.statement(yes),
          no: this.statement(no),
          at: scope.spot(tree),
        }));
      case BodyKind.Switch:
        return this.headed(tree, ([value, body]) => ({
          kind: "switch",
          value: this.expression(value),
          body: this.statement(body),
          at: scope.spot(tree),
        }));
      case BodyKind.While:
        return this.loop(tree, parts.slice(0, -1), undefined, parts.at(-1));
      case BodyKind.Do:
        return this.loop(tree, parts.slice(1), undefined, parts[0]);
      case BodyKind.For:
        return this.forLoop(tree);
      case BodyKind.RangeFor:
        return this.rangeLoop(tree);
      case BodyKind.Case: {
        // GNU's `case 1 ... 5` has two values.
        const value = parts.length === 2 ? this.expression(parts[0]) : UNKNOWN;
        return { kind: "case", value, body: this.statement(parts.at(-1)) };
      }
      case BodyKind.Default:
        return { kind: "case", value: undefined, body: this.statement(parts[0]) };
      case BodyKind.Label:
        return { kind: "label", name: tree.name, body: this.statement(parts.at(-1)) };
      case BodyKind.Goto:
        return { kind: "goto", name: parts[0]?.name ?? "", at: scope.spot(tree) };
      case BodyKind.ComputedGoto:
        return { kind: "leave" };
      case BodyKind.Break:
        return { kind: "break" };
      case BodyKind.Continue:
        return { kind: "continue" };
      case BodyKind.Return: {
        const value = parts[0] && this.expression(parts[0]);
        return {
          kind: "return",
          value: value && scope.returnsReference ? addressOf(value) : value,
          at: scope.spot(tree),
        };
      }
      case BodyKind.Try: {
        const [body = NOTHING, ...handlers] = parts.map((part) => this.statement(part));
        return { kind: "try", body, handlers };
      }
      default:
        if (!scope.hooks.isExact || !RUN_NO_CODE.includes(tree.kind)) hideVariables(tree, scope);
        return NOTHING;
    }
  }

  /** A variable at file scope, or a static one in a function. */
  global(tree: Tree): void {
    const { scope } = this;
    const value = initializerOf(tree);
    scope.globals.push({
      name: tree.name,
      key: scope.keyOf(tree),
      type: scope.types.of(tree.type),
      value: value && this.expression(value),
      isStatic: tree.linkage !== "external",
      at: scope.spot(tree),
    });
  }

  private variable(tree: Tree): Statement {
    const { scope } = this;
    if (outlivesCall(tree)) {
      if (!tree.isExtern) this.global(tree);
      return NOTHING;
    }
    const variable = scope.declare(tree);
    // Unseen code may run at the end of the scope: a `cleanup` attribute's, or an undeclared class's destructor.
    if (tree.parts.some((part) => part.kind >= CursorKind.OtherAttribute)) variable.isHidden = true;
    if (variable.type.kind === "unknown" && variable.type.record) variable.isHidden = true;
    const initializer = initializerOf(tree);
    const value = initializer && this.expression(initializer);
    const isBound = value && scope.references.has(variable);
    return { kind: "declare", variable, value: isBound ? addressOf(value) : value, at: scope.spot(tree) };
  }

  /** Reads an `if` or a `switch`, with the declarations that C++ allows before its condition. */
  private headed(tree: Tree, make: (parts: Tree[]) => Statement): Statement {
    const start = tree.parts.findIndex((part) => !isDeclaration(part));
    const declarations = tree.parts.slice(0, start).map((part) => this.statement(part));
    const statement = make(tree.parts.slice(start));
    return start > 0 ? block(...declarations, statement) : statement;
  }

  private loop(tree: Tree, head: readonly Tree[], step: Tree | undefined, body: Tree | undefined): Statement {
    const tests = head.map((part) => this.statement(part));
    const [only] = tests;
    const test: Expr = !only
      ? number(1)
      : only.kind === "expression"
        ? only.value
        : { kind: "statements", body: tests };
    return {
      kind: "loop",
      test,
      step: step && this.expression(step),
      body: this.statement(body),
      testsFirst: tree.kind !== BodyKind.Do,
      at: this.scope.spot(tree),
    };
  }

  private forLoop(tree: Tree): Statement {
    const head = tree.parts.slice(0, -1);
    const [hasStart, , hasStep] = head.length >= 3 ? [true, true, true] : writtenClauses(tree);
    const start = this.statement(hasStart ? head.shift() : undefined);
    const step = hasStep ? head.pop() : undefined;
    return block(start, this.loop(tree, head, step, tree.parts.at(-1)));
  }

  private rangeLoop(tree: Tree): Statement {
    const [declaration] = tree.parts;
    const range: Expr = { kind: "opaque", parts: operands(tree).map((part) => this.expression(part)) };
    const at = this.scope.spot(tree);
    const variable = declaration?.kind === CursorKind.Variable && this.scope.declare(declaration);
    const item: Statement = variable ? { kind: "declare", variable, value: UNKNOWN, at } : NOTHING;
    const last = tree.parts.at(-1);
    const body = block(item, this.statement(last && isCodeKind(last.kind) ? last : undefined));
    return block(
      { kind: "expression", value: isExpressionKind(last?.kind ?? 0) ? UNKNOWN : range },
      { kind: "loop", test: UNKNOWN, step: undefined, body, testsFirst: true, at },
    );
  }
}

function initializerOf(variable: Tree): Tree | undefined {
  const last = operands(variable).at(-1);
  return last && variable.initializer ? last : undefined;
}

/** Which of a `for`'s three clauses are written. libclang leaves out the empty ones without saying which. */
function writtenClauses(tree: Tree): boolean[] {
  const start = tree.spelledStart;
  const text =
    start?.file.bytes
      .slice(start.offset, start.offset + 2000)
      .replace(/\/\*.*?\*\/|\/\/.*?\n|'(\\.|.)'/gs, (match) => (match[0] === "'" ? "0" : "")) ?? "";
  const [first = "", second = "", third = ""] = text.slice(text.indexOf("(") + 1).split(";");
  return [/[^\s\\]/.test(first), /[^\s\\]/.test(second), !/^[\s\\]*\)/.test(third)];
}
