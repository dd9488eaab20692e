/** Turns a function's tree into its control-flow graph. */
import {
  type Call,
  type Definition,
  type Expr,
  type List,
  number,
  type Spot,
  type Statement,
  type Type,
  UNKNOWN,
  UNKNOWN_TYPE,
  type Variable,
} from "../syntax/tree.js";
import { eachExpression, sourceText, typeOf } from "../syntax/walk.js";
import { Block, type Exit, type Graph, type Instruction, temporaries } from "./graph.js";
import type { FlowHooks } from "./hooks.js";
import { finishGraph } from "./liveness.js";

export const isComparison = (operator: string) => /^([<>]=?|[=!]=)$/.test(operator);
const isLogical = (operator: string) => operator === "&&" || operator === "||";
type Local = Extract<Expr, { kind: "local" }>;

/** Undefined if the function is nested too deeply for the stack. */
export function graphOf(definition: Definition, hooks: FlowHooks = {}): Graph | undefined {
  const lowering = new Lowering(definition.at, definition.result, hooks);
  const entry = lowering.current;
  try {
    lowering.statement(definition.body);
    lowering.statement({ kind: "return", value: undefined, at: definition.end });
    return finishGraph(entry, hooks.isFailure);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

class Lowering {
  current = new Block();
  private readonly labels = new Map<string, Block>();
  private tryDepth = 0;
  private breakTo: Block | undefined;
  private continueTo: Block | undefined;
  private cases: { value: Expr | undefined; block: Block }[] = [];

  /** `at` follows the source, and gives a place to expressions that have none. */
  constructor(
    private at: Spot,
    private readonly resultType: Type,
    private readonly hooks: FlowHooks,
  ) {}

  statement(statement: Statement): void {
    if ("at" in statement) this.at = statement.at;
    switch (statement.kind) {
      case "block":
        for (const inner of statement.body) this.statement(inner);
        break;
      case "expression":
        this.discard(statement.value);
        break;
      case "declare": {
        const { variable, value, at } = statement;
        if (value) this.assign({ kind: "local", variable }, value, at);
        else this.emit({ kind: "declare", variable, at });
        break;
      }
      case "if":
        this.either(
          statement.test,
          () => this.branchBody(statement.yes),
          () => this.branchBody(statement.no),
        );
        break;
      case "loop":
        this.loop(statement);
        break;
      case "switch":
        this.switch(statement);
        break;
      case "case":
        this.cases.push({ value: statement.value, block: this.enter(new Block()) });
        if (!statement.value && this.hooks.isExhaustive?.(this.cases.length))
          this.emit({ kind: "forget", variables: [] });
        this.statement(statement.body);
        break;
      case "label":
        this.enter(this.label(statement.name));
        this.statement(statement.body);
        break;
      case "goto":
        this.emit({ kind: "note", text: `jumps to \`${statement.name}\``, at: statement.at });
        this.jump(this.label(statement.name));
        break;
      case "break":
        this.jump(this.breakTo);
        break;
      case "continue":
        this.jump(this.continueTo);
        break;
      case "return": {
        const given = statement.value;
        const value = given && this.value(given.kind === "call" ? { ...given, expectedType: this.resultType } : given);
        this.end({ kind: "return", value, targets: [], at: statement.at });
        break;
      }
      case "try":
        this.try(statement);
        break;
      case "throw":
        // The path just ends inside a `try`, because the handlers have their edges from the start of the `try`.
        if (this.tryDepth > 0) this.jump(undefined);
        else this.end({ kind: "throw", targets: [], at: statement.at });
        break;
      case "leave":
        this.jump(undefined);
    }
  }

  private branchBody(body: Statement): void {
    this.statement(body);
    let last: Statement | undefined = body;
    while (last?.kind === "block") last = last.body.at(-1);
    if (last?.kind === "expression" && this.hooks.endsBranch?.(last.value)) this.jump(undefined);
  }

  private loop({ test, step, body, testsFirst, at }: Extract<Statement, { kind: "loop" }>): void {
    const [head, inside, next, after] = [new Block(), new Block(), new Block(), new Block()];
    const outer = [this.breakTo, this.continueTo];
    [this.breakTo, this.continueTo] = [after, next];
    this.jump(testsFirst ? head : inside);
    this.current = inside;
    this.statement(body);
    this.enter(next);
    if (step) this.discard(step);
    this.enter(head);
    this.at = at;
    this.condition(test, inside, after);
    this.current = after;
    [this.breakTo, this.continueTo] = outer;
  }

  private switch({ value, body, at }: Extract<Statement, { kind: "switch" }>): void {
    const left = this.value(value);
    const [dispatch, after] = [this.current, new Block()];
    const outer = [this.breakTo, this.cases] as const;
    [this.breakTo, this.cases, this.current] = [after, [], new Block()];
    this.statement(body);
    this.jump(after);
    this.current = dispatch;
    for (const { value: right, block } of this.cases) {
      if (!right) continue;
      const next = new Block();
      this.at = at;
      this.condition({ kind: "binary", operator: "==", left, right }, block, next);
      this.current = next;
    }
    const fallback = this.cases.find((each) => !each.value)?.block;
    this.jump(fallback ?? (this.hooks.isExhaustive?.(this.cases.length) ? undefined : after));
    [this.breakTo, this.cases] = outer;
    this.current = after;
  }

  /** Each handler is entered from the start of the `try`, and forgets the variables that the body may change. */
  private try({ body, handlers }: Extract<Statement, { kind: "try" }>): void {
    const variables: Variable[] = [];
    eachExpression(body, (expr) => {
      const changed = expr.kind === "assign" ? [expr.target] : expr.kind === "address" ? [expr.of] : [];
      const changesArguments = expr.kind === "call" && this.hooks.changesArguments?.(expr);
      for (const each of changesArguments ? expr.args : changed)
        if (each.kind === "local") variables.push(each.variable);
    });
    const after = new Block();
    const arms = [body, ...handlers].map((arm) => ({ arm, block: new Block() }));
    this.end({ kind: "jump", targets: arms.map(({ block }) => block) });
    for (const { arm, block } of arms) {
      this.current = block;
      if (arm !== body) this.emit({ kind: "forget", variables });
      this.tryDepth += arm === body ? 1 : 0;
      this.statement(arm);
      this.tryDepth -= arm === body ? 1 : 0;
      this.jump(after);
    }
    this.current = after;
  }

  private condition(test: Expr, yes: Block, no: Block): void {
    if (test.kind === "not") this.condition(test.operand, no, yes);
    else if (test.kind === "number") this.jump(test.value ? yes : no);
    else if (test.kind === "binary" && isLogical(test.operator)) {
      const second = new Block();
      this.condition(test.left, test.operator === "&&" ? second : yes, test.operator === "&&" ? no : second);
      this.current = second;
      this.condition(test.right, yes, no);
    } else {
      const isCompared = test.kind === "binary" && isComparison(test.operator);
      const { at } = this;
      const pure = isCompared
        ? { ...test, left: this.value(test.left), right: this.value(test.right) }
        : this.value(test);
      this.end({ kind: "branch", test: pure, targets: [yes, no], at: this.at.line > at.line ? this.at : at });
    }
  }

  private either(test: Expr, whenTrue: () => void, whenFalse: () => void): void {
    const [yes, no, after] = [new Block(), new Block(), new Block()];
    this.condition(test, yes, no);
    this.current = yes;
    whenTrue();
    this.jump(after);
    this.current = no;
    whenFalse();
    this.enter(after);
  }

  private discard(expr: Expr): void {
    if (expr.kind === "call") this.call(expr, undefined);
    else if (expr.kind === "assign") this.assign(expr.target, expr.value, expr.at);
    else if (expr.kind === "statements") this.statement({ kind: "block", body: expr.body });
    else if (expr.kind === "choice")
      this.either(
        expr.test,
        () => this.discard(expr.yes),
        () => this.discard(expr.no),
      );
    else this.value(expr);
  }

  /** Emits an expression's effects as instructions, and returns its value as an expression without effects. */
  private value(expr: Expr): Expr {
    switch (expr.kind) {
      case "field":
        return { ...expr, base: this.value(expr.base) };
      case "element":
        return { ...expr, pointer: this.value(expr.pointer), index: this.value(expr.index) };
      case "address":
        // C++ can bind a reference to a call's result, which has no variable whose address the graph could take.
        if (!/^(local|global|field|element)$/.test(expr.of.kind))
          return this.value({ kind: "opaque", parts: [expr.of] });
        return { ...expr, of: this.value(expr.of) };
      case "binary":
        if (isLogical(expr.operator) || isComparison(expr.operator)) return this.chosen(expr, number(1), number(0));
        return { ...expr, left: this.value(expr.left), right: this.value(expr.right) };
      case "not":
        return this.chosen(expr, number(1), number(0));
      case "choice":
        return this.chosen(expr.test, expr.yes, expr.no);
      case "assign": {
        if (!expr.yieldsOld) return this.assign(expr.target, expr.value, expr.at);
        const old = this.assign(temporary(this.nameFor(expr), typeOf(expr)), expr.target, expr.at);
        this.assign(expr.target, expr.value, expr.at);
        return old;
      }
      case "call": {
        const result = temporary(this.nameFor(expr), expr.type);
        this.call(expr, result.variable);
        return result;
      }
      case "statements": {
        const last = expr.body.at(-1);
        this.statement({ kind: "block", body: last?.kind === "expression" ? expr.body.slice(0, -1) : expr.body });
        return last?.kind === "expression" ? this.value(last.value) : UNKNOWN;
      }
      case "list":
        return this.value({ kind: "opaque", parts: expr.items.map((item) => item.value) });
      case "opaque":
        if (expr.parts.length > 0) this.emit({ kind: "escape", values: expr.parts.map((part) => this.value(part)) });
        return UNKNOWN;
      default:
        return expr;
    }
  }

  private chosen(test: Expr, yes: Expr, no: Expr): Expr {
    const result = temporary(yes.kind === "number" ? this.nameFor(test) : "...", typeOf(yes) ?? typeOf(no));
    const { at } = this;
    this.either(
      test,
      () => this.assign(result, yes, at),
      () => this.assign(result, no, at),
    );
    return result;
  }

  private assign(written: Expr, value: Expr, at: Spot): Expr {
    this.at = at;
    if (value.kind === "list" && written.kind === "local") return this.initialize(written, value, at);
    // In `*p++ += n` the target is also the left operand, and has its effects once.
    const isUpdate = value.kind === "binary" && value.left === written;
    const given = value.kind === "call" ? { ...value, expectedType: typeOf(written) } : value;
    const early = isUpdate ? undefined : this.value(given);
    const target = this.value(written);
    this.emit({ kind: "assign", target, value: early ?? this.value({ ...value, left: target } as Expr), at });
    return target;
  }

  private initialize(target: Local, { type, items }: List, at: Spot): Expr {
    if (type.kind !== "array" && type.kind !== "record") return this.assign(target, items[0]?.value ?? number(0), at);
    this.emit({ kind: "assign", target, value: UNKNOWN, at });
    for (const [index, { field, value }] of items.entries()) {
      const part: Expr =
        field === undefined
          ? { kind: "element", pointer: { kind: "address", of: target }, index: number(index), at }
          : { kind: "field", base: target, name: field, owner: type, type: UNKNOWN_TYPE };
      this.assign(part, value, at);
    }
    return target;
  }

  private call(call: Call, result: Variable | undefined): void {
    const pointer = call.pointer && this.value(call.pointer);
    this.emit({ kind: "call", call: { ...call, pointer, args: call.args.map((arg) => this.value(arg)) }, result });
    this.at = call.at;
    // A call ends its block, so that an analysis which splits by the call's outcomes can merge them again at once.
    this.enter(new Block());
  }

  private nameFor(expr: Expr): string {
    return sourceText(expr, this.hooks.addressNames);
  }

  private label(name: string): Block {
    const block = this.labels.get(name) ?? new Block();
    this.labels.set(name, block);
    return block;
  }

  private emit(instruction: Instruction): void {
    this.current.instructions.push(instruction);
  }

  private enter(block: Block): Block {
    this.jump(block);
    this.current = block;
    return block;
  }

  private jump(target: Block | undefined): void {
    this.end({ kind: "jump", targets: target ? [target] : [] });
  }

  private end(exit: Exit): void {
    this.current.exit = exit;
    this.current = new Block();
  }
}

function temporary(name: string, type: Type = UNKNOWN_TYPE): Local {
  const variable = { name, type };
  temporaries.add(variable);
  return { kind: "local", variable };
}
