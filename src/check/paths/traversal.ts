/** Carries states through a function's blocks, earliest first, and merges those that agree. */
import type { Block } from "../../bodies/flow/graph.js";
import type { FunctionAnalysis } from "./function-analysis.js";
import { Gate } from "./gate.js";
import type { State } from "./state.js";
import { sweep } from "./sweep.js";

/** States that may pass through the blocks of one function, in all. */
const MOST_STEPS = 150_000;
/** For each later pass. Fewer, since code that no state has reached is often code that cannot run. */
const MOST_FURTHER_STEPS = 10_000;

export interface Coverage {
  /** Some paths were dropped that held or owed something that no other did. */
  readonly isPartial: boolean;
  /** Whatever a caller passes, its paths were followed. Otherwise a summary would lack outcomes. */
  readonly coversAllArguments: boolean;
}

export class Traversal {
  private readonly waiting: State[][];
  private readonly gates = new Map<Block, Gate>();
  private readonly unreached: Set<Block>;
  private next = 0;

  constructor(
    private readonly context: FunctionAnalysis,
    /** Runs the block, and sends on what comes out of it. */
    private readonly visit: (block: Block, states: State[]) => void,
  ) {
    this.waiting = context.graph.blocks.map(() => []);
    this.unreached = new Set(context.graph.blocks);
  }

  send(state: State | undefined, target: Block | undefined): void {
    if (!state || !target || state.isOver) return;
    state.cameFrom = this.context.block?.order ?? 0;
    this.enqueue(state, target);
  }

  /** States that hold the same may still differ in what is asked later, so two more passes take up some dropped ones. */
  run(start: State): Coverage {
    const { graph, knowledge, definition } = this.context;
    this.send(start, graph.blocks[0]);
    const isPartial = !this.advance(MOST_STEPS) || [...this.gates.values()].some((gate) => gate.hasOverflowed);
    if (isPartial) return { isPartial, coversAllArguments: false };
    const coversAllArguments = !knowledge.program.isCalled(definition) || this.followOtherArguments();
    this.searchForUnreached();
    return { isPartial, coversAllArguments };
  }

  private followOtherArguments(): boolean {
    for (const block of this.context.graph.blocks)
      for (const state of this.gateOf(block).openToArguments()) this.enqueue(state, block);
    return this.advance(MOST_FURTHER_STEPS) && ![...this.gates.values()].some((gate) => gate.hasLostArguments);
  }

  private searchForUnreached(): void {
    for (const block of leadingTo(this.unreached, this.context.graph.blocks))
      for (const state of this.gateOf(block).widen()) this.enqueue(state, block);
    this.advance(MOST_FURTHER_STEPS);
  }

  private enqueue(state: State, target: Block): void {
    this.waiting[target.order]?.push(state);
    this.next = Math.min(this.next, target.order);
  }

  /** Whether every state came to its end. */
  private advance(mostSteps: number): boolean {
    const { context, waiting } = this;
    for (let steps = 0; this.next < waiting.length && steps < mostSteps; ) {
      const [block, arrived] = [context.graph.blocks[this.next], waiting[this.next]?.splice(0) ?? []];
      this.next++;
      if (!block || arrived.length === 0) continue;
      context.block = block;
      steps += arrived.length;
      this.unreached.delete(block);
      this.visit(block, block.predecessors > 1 || arrived.length > 6 ? this.merged(block, arrived) : arrived);
    }
    return this.next >= waiting.length;
  }

  private merged(block: Block, states: State[]): State[] {
    const gate = this.gateOf(block);
    for (const state of states) sweep(this.context, state, block.live);
    return states.filter((state) => gate.admits(state));
  }

  private gateOf(block: Block): Gate {
    const gate = this.gates.get(block) ?? new Gate(this.context.parameters);
    this.gates.set(block, gate);
    return gate;
  }
}

/** The goals, and every block from which there is a way to one. */
function leadingTo(goals: ReadonlySet<Block>, blocks: readonly Block[]): Set<Block> {
  const found = new Set(goals);
  for (let before = 0; before !== found.size; ) {
    before = found.size;
    for (const block of [...blocks].reverse())
      if (block.exit.targets.some((target) => found.has(target))) found.add(block);
  }
  return found;
}
