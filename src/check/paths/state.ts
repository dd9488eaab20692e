/** What is known at one point of one path. */

import type { Spot } from "../../bodies/syntax/tree.js";
import type { Odds } from "../api/contract.js";
import { isObject } from "../api/objects.js";
import type { Range } from "../api/range.js";
import { type Event, type Facts, type Place, UNKNOWN_FACTS, type Universe, type Value } from "./values.js";

/** The call that has failed on this path. A path has one at a time, which keeps the number of paths linear. */
export interface Failure extends Event {
  readonly odds: Odds;
  readonly value: Value | undefined;
  /** The code has tested for it. */
  readonly isNoticed: boolean;
  /** Its result was put in a variable, where it could have been tested. */
  readonly isNamed?: boolean;
  /** The result has been put in a field or a global. */
  readonly isStored?: boolean;
  /** Its call gives 0 for every success, so any test of the result is one for failure. */
  readonly isStatus?: boolean;
  /** One of the user's functions has raised it. */
  readonly isOwn?: boolean | undefined;
  /** For an exception that the code raises because a call has failed, the odds of that. */
  readonly after?: Odds | undefined;
  /** It is the code's own `PyErr_SetString` or the like. */
  readonly isRaised?: boolean;
}

/** A step of a path, linked to the one before. Its text is made only if it is shown. */
export interface Trail {
  readonly before: Trail | undefined;
  readonly at: Spot;
  readonly text: () => string;
  /** Without one, it is a turn that the path took. */
  readonly about: Value | "failure" | undefined;
  readonly length: number;
}

export class State {
  /** `inherited` is whatever the caller had. */
  exception: "clear" | "set" | "unknown" | "inherited" = "clear";
  /** What the path has found out about the inherited exception. */
  enteredRaised: boolean | undefined;
  failure: Failure | undefined;
  trail: Trail | undefined;
  /** The path has turned on something that a caller may know but a summary cannot say, such as a field. */
  guesses: "none" | "earlier" | "last" = "none";
  /** The block that the path has just left. */
  cameFrom = 0;
  /** The path has crashed, or cannot happen. */
  isOver = false;

  constructor(
    readonly universe: Universe,
    readonly cells = new Map<Place, Value>(),
    readonly known = new Map<Value, Facts>(),
  ) {}

  fork(): State {
    const copy = new State(this.universe, new Map(this.cells), new Map(this.known));
    copy.exception = this.exception;
    copy.enteredRaised = this.enteredRaised;
    copy.failure = this.failure;
    copy.trail = this.trail;
    copy.guesses = this.guesses;
    return copy;
  }

  facts(value: Value): Facts {
    return this.known.get(value) ?? value.initial;
  }

  update(value: Value, changes: Partial<Facts>): void {
    if (!value.isConstant) this.known.set(value, { ...this.facts(value), ...changes });
  }

  /** Named after where it arises, so that paths which pass there agree on it, and loops come to an end. */
  fresh(site: object | string, facts: Partial<Facts> = {}): Value {
    const number = this.universe.numberOf(site);
    for (let generation = 0; ; generation++) {
      const value = this.universe.symbol(number, generation);
      if (this.known.has(value)) continue;
      this.known.set(value, { ...UNKNOWN_FACTS, ...facts });
      return value;
    }
  }

  note(at: Spot, text: () => string, about?: Trail["about"]): void {
    this.trail = { before: this.trail, at, text, about, length: (this.trail?.length ?? 0) + 1 };
  }

  /** Unseen code may have set an exception. */
  doubtException(): void {
    if (this.exception !== "set") this.exception = "unknown";
  }

  /** One number for each thing that is known of a local variable. */
  traits(): number[] {
    const traits: number[] = [];
    for (const [place, value] of this.cells) {
      if (place.variable) traits.push(mix(place.id, rangeNumber(this.facts(value).range)));
    }
    return traits;
  }

  /** Equal for states that know the same of these values' ranges. */
  rangesNumber(values: readonly Value[]): number {
    return values.reduce((sum, value) => sum + mix(value.id, rangeNumber(this.facts(value).range)), 0);
  }

  /** `whole` is equal for equal states, and `ownership` for those that owe and hold the same. */
  fingerprints(): { whole: number; ownership: number } {
    const { universe, failure } = this;
    const pending = failure && (failure.isNoticed ? failure.odds : `${failure.odds} ${failure.value?.id}`);
    let ownership = mix(universe.numberOf(`${this.exception} ${failure?.odds} ${failure?.isNoticed}`), 1);
    let whole = mix(universe.numberOf(`${this.exception} ${this.enteredRaised} ${pending}`), 2);
    for (const [place, value] of this.cells) {
      whole += mix(place.id, value.id);
      // Which of the pointers are NULL matters as much as what is owned.
      if (isObject(place.variable?.type.target) && this.facts(value).range.high === 0) ownership += mix(place.id, 3);
    }
    for (const [value, facts] of this.known) {
      const hash = mix(value.id, factsNumber(facts));
      whole += hash;
      if ((facts.owned !== 0 && !facts.hasEscaped) || facts.freed) ownership += mix(value.id, facts.owned + 7);
    }
    return { whole, ownership };
  }
}

/** 42 bits, so that sums of thousands stay exact. */
function mix(one: number, other: number): number {
  let low = Math.imul(one ^ 0x9e3779b9, 0x85ebca6b) ^ Math.imul(other + 0x7f4a7c15, 0xc2b2ae35);
  low = Math.imul(low ^ (low >>> 15), 0x2c1b3c6d);
  const high = Math.imul(low ^ (low >>> 13) ^ one, 0x297a2d39);
  return ((low ^ (low >>> 16)) >>> 0) + (high >>> 22) * 2 ** 32;
}

const SOURCES = { new: 1, presumed: 2, borrowed: 3, static: 4, field: 5, parameter: 6, unknown: 7, garbage: 8 };

function factsNumber(facts: Facts): number {
  const { range, owned } = facts;
  let flags = SOURCES[facts.source];
  flags = 2 * flags + (facts.hasEscaped ? 1 : 0);
  flags = 2 * flags + (facts.freed ? 1 : 0);
  flags = 2 * flags + (facts.doubt ? 1 : 0);
  flags = 2 * flags + (facts.isKept ? 1 : 0);
  flags = 2 * flags + (facts.nullable ? 1 : 0);
  flags = 2 * flags + (facts.fill ? 1 : 0);
  const hash = fold(fold(fold(fold(flags, owned), rangeNumber(range)), facts.lender?.id ?? 0), facts.over?.id ?? 0);
  return fold(hash, (owned < 0 ? facts.debt?.at.line : facts.origin?.at.line) ?? 0);
}

function rangeNumber({ low, high, except }: Range): number {
  let hash = fold(bound(low), bound(high));
  for (const each of except ?? []) hash = fold(hash, each);
  return hash;
}

const fold = (hash: number, value: number) => (Math.imul(hash ^ (hash >>> 15), 0x01000193) + value + 1) | 0;
const bound = (value: number) =>
  Math.abs(value) < 2 ** 30 ? value : Math.sign(value) * (2 ** 30 + (Number.isFinite(value) ? 0 : 1));
