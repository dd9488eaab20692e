/** Bounds the states that pass one block. Dropping a path can hide a fault, but never invent one. */
import type { State } from "./state.js";
import type { Value } from "./values.js";

/** Of states that hold and owe the same, and know nothing new of any variable. */
const MOST_ALIKE = 3;
const CROWDED = 100;
const MOST_STATES = 400;
/** Of further states, that pass only because they stand for other arguments. */
const MOST_FOR_ARGUMENTS = 64;
/** How many times as many pass a gate that has been widened. */
const WIDENING = 8;

export class Gate {
  /** A state was dropped that held or owed something that no other did. */
  hasOverflowed = false;
  /** A state was dropped that stood for arguments that no other did. */
  hasLostArguments = false;
  private readonly seen = new Set<number>();
  private readonly alike = new Map<number, number>();
  private readonly traits = new Set<number>();
  private readonly argumentCases = new Set<number>();
  /** With the case of arguments that each stands for. */
  private readonly heldBack = new Map<State, number>();
  private isOpenToArguments = false;
  private passedForArguments = 0;
  private width = 1;

  constructor(private readonly parameters: readonly Value[]) {}

  admits(state: State): boolean {
    const { whole, ownership } = state.fingerprints();
    if (this.seen.has(whole)) return false;
    const argumentCase = ownership + state.rangesNumber(this.parameters);
    // Each way into the block has its own share, since what follows often tests why it was taken.
    if (this.takesShare(state, ownership + state.cameFrom) || this.takesArgumentsShare(argumentCase)) {
      this.seen.add(whole);
      this.argumentCases.add(argumentCase);
      return true;
    }
    if (this.width === 1) this.heldBack.set(state, argumentCase);
    return false;
  }

  /** From now on, a state passes if it stands for other arguments. Gives those that were turned away. */
  openToArguments(): State[] {
    this.isOpenToArguments = true;
    return this.release((argumentCase) => !this.argumentCases.has(argumentCase));
  }

  /** Gives the states that were turned away, which may now pass. */
  widen(): State[] {
    this.width = WIDENING;
    return this.release(() => true);
  }

  private release(isWanted: (argumentCase: number) => boolean): State[] {
    const states = [...this.heldBack].flatMap(([state, argumentCase]) => (isWanted(argumentCase) ? [state] : []));
    for (const state of states) this.heldBack.delete(state);
    return states;
  }

  private takesShare(state: State, kind: number): boolean {
    const alike = this.alike.get(kind) ?? 0;
    const [passed, count] = [(this.seen.size - this.passedForArguments) / this.width, alike / this.width];
    const known = this.traits.size;
    for (const trait of state.traits()) this.traits.add(trait);
    const isNews = this.traits.size > known && count < 4 * MOST_ALIKE;
    if (!isNews && count >= (passed >= CROWDED ? 1 : MOST_ALIKE)) return false;
    if (passed >= MOST_STATES) {
      this.hasOverflowed ||= alike === 0;
      return false;
    }
    this.alike.set(kind, alike + 1);
    return true;
  }

  private takesArgumentsShare(argumentCase: number): boolean {
    if (!this.isOpenToArguments || this.argumentCases.has(argumentCase)) return false;
    if (this.passedForArguments === MOST_FOR_ARGUMENTS) {
      this.hasLostArguments = true;
      return false;
    }
    this.passedForArguments++;
    return true;
  }
}
