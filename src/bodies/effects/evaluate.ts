/** Evaluates the expressions of a graph, which have no effects, and carries out its assignments. */
import type { Graph } from "../flow/graph.js";
import { type Expr, type Field, type Type, UNKNOWN_TYPE, type Variable } from "../syntax/tree.js";
import { eachPart, fieldKey, sourceText, typeOf } from "../syntax/walk.js";
import { type Memory, offsetOf } from "./memory.js";
import { constant, indexesIn } from "./polynomials.js";
import { ANY, arithmetic, difference, just, type Range, sum, times, unbounded, ZERO } from "./ranges.js";
import type { State } from "./state.js";
import { ANY_FIELD, functionTarget, STATIC, type Target, targetFor } from "./targets.js";
import { distinct, isPointer, literal, numeric, pointerTo, SOME_NUMBER, SOME_POINTER, type Value } from "./values.js";

const holdsPointer = ({ kind, target }: Type) => kind === "pointer" || (kind === "unknown" && target !== undefined);
const sizeOf = ({ size }: Type): Range => (size > 0 ? just(size) : ANY);

export function moved(pointer: Value, bytes: Range): Value {
  if (bytes === ZERO) return pointer;
  if (!pointer.member) return { ...pointer, range: sum(pointer.range, bytes) };
  return { ...pointer, member: { ...pointer.member, offset: sum(pointer.member.offset, bytes) } };
}

export class Evaluator {
  /** The variables that live in memory, because they are aggregates or their address is taken. */
  private readonly inMemory = new Map<Variable, Target>();

  constructor(
    readonly memory: Memory,
    { blocks }: Graph,
  ) {
    const note = (expr: Expr) => {
      const place = expr.kind === "address" ? expr.of : expr;
      if (place.kind !== "local" || this.inMemory.has(place.variable)) return;
      if (expr.kind === "address" || /^(array|record)$/.test(place.variable.type.kind))
        this.inMemory.set(place.variable, targetFor("local", this.inMemory.size));
    };
    for (const { instructions, exit } of blocks) {
      const exprs = instructions.flatMap((each): readonly Expr[] => {
        if (each.kind === "assign") return [each.target, each.value];
        return each.kind === "call" ? [each.call] : each.kind === "escape" ? each.values : [];
      });
      const last = exit.kind === "branch" ? exit.test : exit.kind === "return" ? exit.value : undefined;
      for (const expr of last ? [...exprs, last] : exprs) eachPart(expr, note);
    }
  }

  isInRegister(variable: Variable): boolean {
    return !this.inMemory.has(variable) && !variable.isHidden;
  }

  value(state: State, expr: Expr): Value {
    switch (expr.kind) {
      case "number":
        return literal(expr.value);
      case "text":
        return pointerTo(STATIC);
      case "function":
        return pointerTo(functionTarget(expr.callee));
      case "address":
        return this.address(state, expr.of);
      case "binary":
        return this.binary(state, expr);
      case "local": {
        const { variable } = expr;
        if (this.inMemory.has(variable) && !variable.isHidden) return this.load(state, expr);
        const known = variable.isHidden ? undefined : state.variables.get(variable);
        return known ?? (holdsPointer(variable.type) ? SOME_POINTER : SOME_NUMBER);
      }
      case "global":
      case "field":
      case "element":
        return this.load(state, expr);
      default:
        return OPAQUE;
    }
  }

  private binary(state: State, { operator, left, right, scale }: Extract<Expr, { kind: "binary" }>): Value {
    const [one, other] = [this.value(state, left), this.value(state, right)];
    if (!isPointer(one) && !isPointer(other)) {
      if (operator === "/" || operator === "%") this.memory.summary.fatal |= this.unlimited(state, other.range, right);
      return numeric(arithmetic(operator, one.range, other.range));
    }
    if (operator === "-" && isPointer(other)) {
      const isSameArray =
        one.targets.length === 1 && one.targets[0] === other.targets[0] && !one.member && !other.member;
      return numeric(isSameArray ? times(difference(one.range, other.range), 1 / (scale ?? 1)) : unbounded());
    }
    const [pointer, number] = isPointer(one) ? [one, other] : [other, one];
    // A pointer that is tagged or aligned as an integer still leads to its target.
    const isMove = (operator === "+" || operator === "-") && !isPointer(number);
    if (!isMove) return { ...pointer, targets: distinct([...one.targets, ...other.targets]), range: ANY };
    const bytes = times(number.range, (operator === "-" ? -1 : 1) * (scale ?? 1));
    // Once moved, a NULL can no longer be recognised.
    if (bytes !== ZERO) this.memory.needNonNull(pointer);
    return moved(pointer, bytes);
  }

  /** The parameters in an integer divisor that no test has kept from zero. */
  private unlimited(state: State, range: Range, divisor: Expr): number {
    const isInteger = (typeOf(divisor)?.kind ?? "integer") === "integer";
    const untested = indexesIn(range.from).filter((index) => !state.least.has(`p${index}`));
    return isInteger ? untested.reduce((mask, index) => mask | (1 << index), 0) : 0;
  }

  address(state: State, expr: Expr): Value {
    switch (expr.kind) {
      case "local": {
        const target = this.inMemory.get(expr.variable);
        return target && !expr.variable.isHidden ? pointerTo(target) : SOME_POINTER;
      }
      case "global":
        return { ...pointerTo(STATIC), member: { field: expr.key, offset: ZERO } };
      case "element": {
        const pointer = this.pointerIn(state, expr.pointer);
        const { range } = this.value(state, expr.index);
        const size = typeOf(expr)?.size ?? 0;
        if (range === ZERO) return pointer;
        this.memory.needNonNull(pointer);
        return moved(pointer, size > 0 ? times(range, size) : unbounded(range.from));
      }
      case "field":
        return this.member(state, expr);
      default: {
        // A struct that is not stored anywhere, such as a call's result, is only the pointers in it.
        const value = this.value(state, expr);
        return isPointer(value) ? value : SOME_POINTER;
      }
    }
  }

  private pointerIn(state: State, expr: Expr): Value {
    const value = this.value(state, expr);
    if (isPointer(value)) return value;
    this.memory.needNonNull(value);
    // An integer that is cast to a pointer can be any address.
    this.memory.summary.fatal |= value.range.from;
    return SOME_POINTER;
  }

  private member(state: State, expr: Field): Value {
    const base = this.address(state, expr.base);
    const field = fieldKey(expr);
    const record = (expr.type.kind === "array" ? expr.type.target : expr.type)?.target;
    const { fieldRecords } = this.memory.surroundings;
    if (record?.record) fieldRecords.set(field, record.record);
    else if (record?.target?.record) fieldRecords.set(`${field}[]`, record.target.record);
    const offset = sum(base.member?.offset ?? ZERO, expr.offset === undefined ? ANY : just(expr.offset));
    if (expr.offset !== 0) this.memory.needNonNull(base);
    return { ...base, member: { field, offset } };
  }

  private load(state: State, expr: Expr): Value {
    const { memory } = this;
    const [pointer, type] = [this.address(state, expr), typeOf(expr) ?? UNKNOWN_TYPE];
    if (type.kind === "array" || type.kind === "function") return pointer;
    memory.needNonNull(pointer);
    memory.touch(state, pointer, sizeOf(type), "read");
    if (type.kind === "record") return type.hasPointers ? memory.contents(state, pointer) : SOME_NUMBER;
    const stored = memory.peek(state, pointer, holdsPointer(type));
    if (type.kind === "floating") return SOME_NUMBER;
    const [only] = pointer.targets;
    if (pointer.member && memory.surroundings.referenceCounts.has(pointer.member.field))
      return { ...SOME_NUMBER, countOf: pointer.targets };
    const isUnsigned = type.kind === "integer" && !type.isSigned && !isPointer(stored) && !stored.range.lo;
    const value = isUnsigned ? numeric({ ...stored.range, lo: constant(0) }) : stored;
    return only?.isArgument ? { ...value, elementOf: only.index } : value;
  }

  assign(state: State, target: Expr, source: Expr): void {
    const isUpdate = source.kind === "binary" && /^[-+]$/.test(source.operator) && target.kind !== "local";
    const step = isUpdate && source.right.kind === "number" && source.right.value === 1 ? source.operator : undefined;
    if (step && source.kind === "binary" && sourceText(source.left) === sourceText(target))
      this.bump(state, this.address(state, target), step === "+" ? 1 : -1);
    this.store(state, target, this.value(state, source));
  }

  /** The integer there goes up or down by one. It may be a reference count. */
  bump(state: State, counter: Value, change: number): void {
    const { memory } = this;
    const field = counter.member?.field;
    for (const use of memory.usesOf(counter)) {
      if (field === undefined) use.isDecisive = true;
      else if (change < 0) use.decrements.add(field);
    }
    if (field !== undefined && memory.surroundings.referenceCounts.has(field)) memory.count(state, counter, [change]);
  }

  store(state: State, target: Expr, given: Value): void {
    const { memory } = this;
    const type = typeOf(target) ?? UNKNOWN_TYPE;
    const value = type.kind === "floating" ? SOME_NUMBER : given === OPAQUE ? this.anyOf(type) : given;
    if (target.kind === "local" && !this.inMemory.has(target.variable)) {
      if (target.variable.isHidden) memory.escape(state, value);
      state.variables.set(target.variable, value);
      return;
    }
    const pointer = this.address(state, target);
    memory.needNonNull(pointer);
    memory.touch(state, pointer, sizeOf(type), "write");
    const isAggregate = type.kind === "record" || type.kind === "array";
    if (isAggregate && target.kind === "local") for (const each of pointer.targets) state.cells.delete(each);
    if (!isAggregate) memory.put(state, pointer, value, holdsPointer(type));
    else if (isPointer(value) && type.hasPointers !== false) memory.put(state, pointer, value, true, ANY_FIELD);
    else memory.put(state, pointer, SOME_NUMBER, false, ANY_FIELD);
  }

  anyOf(type: Type): Value {
    if (holdsPointer(type) || type.hasPointers) return SOME_POINTER;
    return type.kind === "integer" && !type.isSigned ? numeric({ ...ANY, lo: constant(0) }) : SOME_NUMBER;
  }

  /** Replaces what an expression holds by what a test has shown of it. This is no write. */
  narrow(state: State, expr: Expr, value: Value): void {
    if (expr.kind === "local" && this.isInRegister(expr.variable)) state.variables.set(expr.variable, value);
    else if (expr.kind === "local" || expr.kind === "field" || expr.kind === "element") {
      const pointer = this.address(state, expr);
      const [[target, other], offset, type] = [pointer.targets, offsetOf(pointer), typeOf(expr)];
      if (!target || other || offset === undefined || !type || target.kind === "static" || target.kind === "unknown")
        return;
      if (target.isInner) return;
      const old = state.cells.get(target)?.get(offset);
      const field = pointer.member?.field ?? target.elementField;
      state.setCell(target, offset, {
        value,
        field,
        isPointer: holdsPointer(type),
        isUnchanged: old?.isUnchanged ?? !old,
      });
    }
  }
}

/** The value of what the tree cannot express. Its type is that of wherever it is stored. */
const OPAQUE: Value = { ...SOME_NUMBER };
