/** Bounds the states that pass one block. Dropping a path can hide a fault, but never invent one. */
import type { State } from "./state.js";

/** Of states that hold and owe the same, and know nothing new of any variable. */
const MOST_ALIKE = 3;
const CROWDED = 100;
const MOST_STATES = 400;

export class Gate {
  /** A state was dropped that held or owed something that no other did. */
  hasOverflowed = false;
  private readonly seen = new Set<number>();
  private readonly alike = new Map<number, number>();
  private readonly traits = new Set<number>();

  admits(state: State): boolean {
    const { whole, ownership } = state.fingerprints();
    if (this.seen.has(whole)) return false;
    const isCrowded = this.seen.size >= CROWDED;
    // Each way into the block has its own share, since what follows often tests why it was taken.
    const kind = ownership + state.cameFrom;
    const count = this.alike.get(kind) ?? 0;
    const known = this.traits.size;
    for (const trait of state.traits()) this.traits.add(trait);
    const isNews = this.traits.size > known && count < 4 * MOST_ALIKE;
    if (!isNews && count >= (isCrowded ? 1 : MOST_ALIKE)) return false;
    if (this.seen.size >= MOST_STATES) {
      this.hasOverflowed ||= count === 0;
      return false;
    }
    this.seen.add(whole);
    this.alike.set(kind, count + 1);
    return true;
  }
}
