/** Follows one function's graph to a fixed point, and gives its summary. */
import type { Block, Graph, Instruction } from "../flow/graph.js";
import type { Definition, Variable } from "../syntax/tree.js";
import { assume, complains, onlyComplains } from "./branches.js";
import { follow } from "./calls.js";
import { Evaluator } from "./evaluate.js";
import { type Loop, loopsOf, type Stepping } from "./loops.js";
import { Memory } from "./memory.js";
import { effectsOf, grouped, outcomeOf } from "./outcomes.js";
import { bitOf, symbol } from "./polynomials.js";
import { ANY, arithmetic, exactly, numberOf, type Range, sum, times, unbounded, ZERO } from "./ranges.js";
import { State } from "./state.js";
import { type Binding, type Outcome, Summary, type Surroundings } from "./summary.js";
import { ANY_FIELD, functionTarget, targetFor } from "./targets.js";
import { isPointer, literal, numeric, pointerTo, SOME_NUMBER, SOME_POINTER, TooComplex, type Value } from "./values.js";

/** How many states may enter one block before the rest are merged into one. */
const MOST_STATES = 6;
const MOST_BLOCKS_WITH_STATES = 300;
/** How often a block may be visited on average, which keeps the time in proportion to the function's size. */
const VISITS_PER_BLOCK = 25;

/** Throws `TooComplex` if the function does not settle even with one state for each block. */
export function summarise(
  definition: Definition,
  graph: Graph,
  bindings: readonly Binding[],
  surroundings: Surroundings,
): Summary {
  try {
    if (!needOneState.has(graph) && graph.blocks.length <= MOST_BLOCKS_WITH_STATES)
      return new Analysis(definition, graph, surroundings, MOST_STATES).run(bindings);
  } catch (error) {
    if (!(error instanceof TooComplex)) throw error;
    needOneState.add(graph);
  }
  return new Analysis(definition, graph, surroundings, 0).run(bindings);
}

const needOneState = new WeakSet<Graph>();
const knownLoops = new WeakMap<Graph, Map<Block, Loop>>();

class Analysis {
  private readonly summary: Summary;
  private readonly evaluator: Evaluator;
  private readonly loops: ReadonlyMap<Block, Loop>;
  /** For each block, the states that enter it by their keys, and the keys of those that have changed. */
  private readonly entering: Map<string, State>[];
  private readonly pending: Set<string>[];
  private readonly outcomes = new Map<string, Outcome>();
  private readonly stepped: ReadonlySet<Variable>;
  private budget: number;
  private readonly places = new Map<Instruction, number>();

  constructor(
    private readonly definition: Definition,
    private readonly graph: Graph,
    surroundings: Surroundings,
    private readonly mostStates: number,
  ) {
    this.budget = VISITS_PER_BLOCK * (graph.blocks.length + 10);
    this.summary = new Summary(definition.parameters.length);
    this.evaluator = new Evaluator(new Memory(this.summary, surroundings, definition.at), graph);
    this.loops = knownLoops.get(graph) ?? loopsOf(graph);
    knownLoops.set(graph, this.loops as Map<Block, Loop>);
    this.stepped = new Set([...this.loops.values()].flatMap(({ steppings }) => [...steppings.keys()]));
    this.entering = graph.blocks.map(() => new Map());
    this.pending = graph.blocks.map(() => new Set());
  }

  run(bindings: readonly Binding[]): Summary {
    const { blocks } = this.graph;
    const start = new State();
    if (this.definition.dependsOnMissingHeader)
      this.summary.unfollowed = "code whose `#if` depends on a missing header";
    for (const [index, variable] of this.definition.parameters.entries()) {
      this.evaluator.store(start, { kind: "local", variable }, entryValue(variable, index, bindings[index]));
      if (variable.type.isSigned === false) start.limitedBelow |= bitOf(index);
    }
    if (blocks[0]) this.enter(undefined, blocks[0], start);
    for (let order = 0; order < blocks.length; ) {
      const [block, keys] = [blocks[order], this.pending[order]];
      const [key] = keys ?? [];
      const state = key === undefined ? undefined : this.entering[order]?.get(key);
      if (!block || key === undefined || !state) {
        order++;
        continue;
      }
      keys?.delete(key);
      if (this.budget-- < 0) throw new TooComplex();
      this.visit(block, state.copy(), key);
      order = Math.min(order, ...block.exit.targets.map((target) => target.order));
    }
    this.summary.outcomes = grouped([...this.outcomes.values()]);
    return this.summary;
  }

  private visit(block: Block, entry: State, key: string): void {
    const states = block.instructions.reduce(
      (current, each) =>
        (each.kind === "call" ? this.fewer(current) : current).flatMap((state) => this.step(state, each)),
      [entry],
    );
    const { evaluator } = this;
    const { exit } = block;
    if (exit.kind !== "jump") evaluator.memory.at = exit.at;
    for (const [index, state] of states.entries()) {
      if (exit.kind === "return" || exit.kind === "throw") {
        const given = exit.kind === "return" && exit.value ? evaluator.value(state, exit.value) : literal(0);
        const result =
          isPointer(given) || numberOf(given.range) === 0 || this.definition.result.kind !== "pointer"
            ? given
            : SOME_POINTER;
        this.summary.mayAccept ||= !state.hasComplained;
        this.outcomes.set(`${block.order} ${key} ${index}`, outcomeOf(state, result));
        continue;
      }
      for (const [side, target] of exit.targets.entries()) {
        const own = side === exit.targets.length - 1 ? state : state.copy();
        // A failed precondition is the caller's mistake, and says nothing of what the function is meant to do.
        const isTaken =
          exit.kind === "jump" ||
          (assume(evaluator, own, exit.test, side === 0, target) && !this.isPrecondition(block, target));
        if (exit.kind !== "jump" && complains(target)) own.hasComplained = this.summary.hasPreconditions = true;
        if (isTaken) this.enter(block, target, own);
      }
    }
  }

  /** Each call in a block would otherwise multiply the states by its outcomes. */
  private fewer(states: readonly State[]): readonly State[] {
    this.budget -= states.length - 1;
    if (states.length <= Math.min(2, this.mostStates)) return states;
    const merged = new Map<string, State>();
    for (const state of states) {
      const effects = effectsOf(state);
      const key = merged.has(effects) || merged.size < this.mostStates ? effects : "";
      if (merged.has(key)) merged.get(key)?.absorb(state, false);
      else merged.set(key, state);
    }
    return [...merged.values()];
  }

  private isPrecondition({ exit }: Block, target: Block): boolean {
    return onlyComplains(target) && !exit.targets.every(onlyComplains);
  }

  private step(state: State, instruction: Instruction): State[] {
    const { evaluator } = this;
    const { memory } = evaluator;
    switch (instruction.kind) {
      case "assign":
        memory.at = instruction.at;
        evaluator.assign(state, instruction.target, instruction.value);
        break;
      case "declare":
        state.variables.delete(instruction.variable);
        break;
      case "escape":
        for (const expr of instruction.values) memory.escape(state, evaluator.value(state, expr));
        break;
      case "forget":
        // A handler starts where its `try` does, so it cannot see what the body has done with an argument.
        for (const value of state.variables.values()) memory.escape(state, value);
        break;
      case "call": {
        const { call, result } = instruction;
        memory.at = call.at;
        const place = this.places.get(instruction) ?? this.places.size + 1;
        this.places.set(instruction, place);
        const args = call.args.map((arg) => evaluator.value(state, arg));
        return follow({ evaluator, state, call, args, place, isHook: false }).map((each) => {
          if (result) evaluator.store(each.state, { kind: "local", variable: result }, each.result);
          return each.state;
        });
      }
    }
    return [state];
  }

  private enter(from: Block | undefined, block: Block, state: State): void {
    const loop = this.loops.get(block);
    const isBackEdge = loop !== undefined && from !== undefined && from.order >= block.order;
    if (loop) this.startRound(loop, state, isBackEdge);
    const states = this.entering[block.order];
    if (!states) return;
    const wanted = this.keyOf(block, state);
    const key = states.has(wanted) || states.size < this.mostStates ? wanted : "";
    const known = states.get(key);
    if (!known) states.set(key, state);
    if (!known || known.absorb(state, isBackEdge)) this.pending[block.order]?.add(key);
  }

  /** Drops the variables that are not read again. States stay apart if they differ in a flag, a NULL or a `free`. */
  private keyOf(block: Block, state: State): string {
    const parts: string[] = [];
    for (const [variable, value] of state.variables) {
      const bit = this.graph.bits.get(variable);
      if (bit === undefined) continue;
      if ((block.live & bit) === 0n) state.variables.delete(variable);
      else if (!isPointer(value) && numberOf(value.range) !== undefined)
        parts.push(`${variable.name}=${Math.sign(numberOf(value.range) ?? 0)}`);
      // A walk along a list starts at the argument itself, which may be all that is sure to be freed.
      else if (this.stepped.has(variable) && value.targets.length === 1 && value.targets[0]?.isArgument)
        parts.push(variable.name);
    }
    return `${parts.sort().join()} ${effectsOf(state)}`;
  }

  /** Gives each variable that the loop changes a range which holds in every round. */
  private startRound({ counter, steppings, shadows }: Loop, state: State, isBackEdge: boolean): void {
    state.bounds.delete(counter);
    state.least.delete(counter);
    for (const [variable, stepping] of steppings) {
      const [value, shadow] = [state.variables.get(variable), shadows.get(variable)];
      const isErratic =
        stepping.kind === "constant" && !Number.isFinite(stepping.least) && !Number.isFinite(stepping.most);
      if (!value || !shadow) continue;
      if (isErratic) {
        // The joins at the head will widen it, but a bound in the counter would mean another round from now on.
        if (isBackEdge && mentions(value.range, counter))
          state.variables.set(variable, { ...value, range: unbounded(value.range.from) });
        continue;
      }
      const start = value.member?.offset ?? value.range;
      const kept = isBackEdge ? state.variables.get(shadow)?.range : undefined;
      const range = isBackEdge ? (kept ?? ANY) : sum(start, this.progress(state, stepping, counter));
      state.variables.set(shadow, numeric(range));
      state.variables.set(
        variable,
        value.member ? { ...value, member: { ...value.member, offset: range } } : { ...value, range },
      );
    }
  }

  /** How far the variable has moved after `counter` rounds. */
  private progress(state: State, stepping: Stepping, counter: string): Range {
    const rounds = exactly(symbol(counter));
    if (stepping.kind === "stride")
      return times(arithmetic("*", rounds, this.evaluator.value(state, stepping.by).range), stepping.scale);
    const { least, most } = stepping;
    const after = (step: number) => (Number.isFinite(step) ? times(rounds, step) : ANY);
    return least === most ? after(least) : { lo: after(least).lo, his: after(most).his, from: 0, isLoose: true };
  }
}

function mentions({ lo, his }: Range, counter: string): boolean {
  return [lo ?? {}, ...his].some((bound) => Object.keys(bound).some((term) => term.split("*").includes(counter)));
}

function entryValue({ type }: Variable, index: number, binding: Binding): Value {
  if (typeof binding === "number") return literal(binding);
  if (binding === "unknown") return SOME_POINTER;
  if (binding && "key" in binding) return pointerTo(functionTarget(binding));
  const target = targetFor("parameter", index);
  if (type.kind === "integer") return numeric(exactly(symbol(`p${index}`)));
  if (type.kind === "record")
    return type.hasPointers ? { ...SOME_POINTER, targets: [target.inner(ANY_FIELD)] } : SOME_NUMBER;
  if (!type.target && type.kind !== "function") return SOME_NUMBER;
  const member = binding && { field: binding.field, offset: ZERO };
  return { ...pointerTo(target), member, mayBeNull: true, nullOf: bitOf(index) };
}
