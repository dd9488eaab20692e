/** What one function does to its arguments, in the form that its callers apply. */
import type { Callee, Spot } from "../syntax/tree.js";
import type { Polynomial } from "./polynomials.js";
import type { State } from "./state.js";
import type { Target } from "./targets.js";
import type { Value } from "./values.js";

/** Where one access to an argument's memory ends, in bytes. */
export interface Extent {
  /** Each is an upper bound. */
  readonly ends: readonly Polynomial[];
  /** The access may never reach them. */
  readonly isLoose: boolean;
  /** The symbols that are known to be above zero there. */
  readonly positive: readonly string[];
}

/** How a function treats NULL, from the least to the most telling. */
export const NULL_USES = ["unused", "ignored", "handled", "needed"] as const;
export type NullUse = (typeof NULL_USES)[number];

/** What some path does with one parameter. */
export class Use {
  readonly extents: Extent[] = [];
  /** Its memory is read at an index that only a test of the elements can bound. */
  isScanned = false;
  /** Its terminator is looked for, by a loop of the library's own or by the C library. */
  seeksZero = false;
  /** The library itself compares an element with zero. */
  testsElements = false;
  /** Its memory is touched where the analysis cannot follow. */
  isUntracked = false;
  mayUnderrun = false;
  /** The constant sizes of the blocks that are copied to or from its start. With several, something else chooses. */
  readonly blockSizes = new Set<number>();
  /** Something is read that the function has not written first. */
  isRead = false;
  /** A bit for each byte that is so read, or undefined if their places are not known. */
  readBytes: bigint | undefined = 0n;
  isWritten = false;
  nullUse: NullUse = "unused";
  /** The fields in which a NULL would be stored. */
  readonly nullStoredIn = new Set<string>();
  /** Its memory is used as a struct. */
  hasMembers = false;
  /** The greatest constant offset at which a field is touched. A cast can put that beyond the struct. */
  lastField = 0;
  /** The pointer fields, in it or in its parts, that are followed with no test for NULL. */
  readonly neededFields = new Set<string>();
  /** Those that are tested somewhere. A test in a part is forgotten before the use that it guards. */
  readonly testedFields = new Set<string>();
  /** An array in it is indexed with no constant bound. */
  hasOpenIndex = false;
  /** The function aborts unless one of its fields has the right value on entry. */
  isAsserted = false;
  isCalled = false;
  /** Of a callback: for each of its own parameters, the parameter that is passed there, or -1 for anything else. */
  readonly receives = new Map<number, number>();
  /** What the function does depends on the argument, so a constant one is worth an analysis of its own. */
  isDecisive = false;
  /** The integer fields that it decrements, any of which may be a reference count. */
  readonly decrements = new Set<string>();
  /** The allocators whose `free` it reaches. */
  readonly freedAs = new Set<string>();
  /** A smart pointer takes it over. */
  isGivenAway = false;
  /** Where it is first touched, freed and stored, for the report. */
  readonly places: { touched?: Spot; freed?: Spot; stored?: Spot } = {};

  /** Notes a read of the bytes in `mask`, unless they are among those that every path has `written`. */
  noteRead(written: bigint, mask: bigint | undefined): void {
    const unwritten = mask === undefined ? undefined : mask & ~written;
    if (unwritten === 0n) return;
    this.isRead = true;
    this.readBytes = unwritten === undefined || this.readBytes === undefined ? undefined : this.readBytes | unwritten;
  }

  useOfNull(use: NullUse): void {
    if (NULL_USES.indexOf(use) > NULL_USES.indexOf(this.nullUse)) this.nullUse = use;
  }
}

/** One way to return. Its state has only what the caller can see. */
export interface Outcome {
  readonly result: Value;
  readonly state: State;
}

export class Summary {
  readonly uses: readonly Use[];
  /** Empty if the function never returns. */
  outcomes: readonly Outcome[] = [];
  /** The inner targets of arguments whose memory is touched. */
  readonly touched = new Set<Target>();
  /** The pointer fields of the caller's objects that are overwritten with NULL, or with another of their pointers. */
  readonly relinked = new Map<string, Target>();
  /** The integer parameters that index the library's own memory, with no test against an upper or a lower limit. */
  unlimitedAbove = 0;
  unlimitedBelow = 0;
  /** The integer parameters that can make it abort or divide by zero. */
  fatal = 0;
  /** The first call that could not be followed, for the report. */
  unfollowed: string | undefined;
  isRecursive = false;
  /** Some path only logs a complaint and returns. */
  hasPreconditions = false;
  /** Some path returns without such a complaint. */
  mayAccept = false;
  /** It is recursive, and the last round still changed something. */
  isUnsettled = false;

  constructor(parameterCount: number) {
    this.uses = Array.from({ length: parameterCount }, () => new Use());
  }
}

/** An argument that is known at a call: a constant, a function, any function, or the address of that field. */
export type Binding = number | Callee | "unknown" | { readonly field: string } | undefined;

/** What the analysis of one function may ask about the others. */
export interface Surroundings {
  /** Undefined if there is no body to follow. */
  summaryOf(callee: Callee, bindings?: readonly Binding[]): Summary | undefined;
  /** The functions that a field or a global can hold, if they are all known or are allocators. */
  functionsIn(field: string): readonly Callee[] | undefined;
  readonly referenceCounts: ReadonlySet<string>;
  /** The pointer fields that some function tests for NULL, and those that some function uses without a test. */
  readonly testedFields: Set<string>;
  readonly untestedFields: Set<string>;
  /** The struct that each pointer field points to, if it points to one. */
  readonly fieldRecords: Map<string, string>;
}
