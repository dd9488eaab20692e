import type { Program } from "../effects/program.js";
import { numberOf } from "../effects/ranges.js";
import { Count, type State } from "../effects/state.js";
import type { Outcome, Summary, Use } from "../effects/summary.js";
import { ANY_FIELD, ELEMENT, type Target, targetFor } from "../effects/targets.js";
import { isPointer } from "../effects/values.js";
import type { Definition, Variable } from "../syntax/tree.js";
import { eachExpression } from "../syntax/walk.js";
import type { Access, Holder, ParameterFacts } from "./facts.js";
import { anchorsOf, type OwnedFields, present } from "./holding.js";
import { provenanceOf } from "./provenance.js";

export class Parameters {
  private readonly outcomes: readonly Outcome[];

  constructor(
    private readonly definition: Definition,
    private readonly summary: Summary,
    private readonly program: Program,
    private readonly owned: OwnedFields,
  ) {
    this.outcomes = summary.outcomes;
  }

  factsOf(variable: Variable, index: number): ParameterFacts {
    const [use, target] = [this.summary.uses[index] as Use, targetFor("parameter", index)];
    const holders = this.holdersOf(target);
    const counts = this.outcomes.map(({ state }) => present(state.countOf(target))).filter(Boolean);
    const freed = this.freed(target, counts);
    const outputs = this.outcomes.flatMap(({ state }) => {
      const cell = state.cells.get(target)?.get(0);
      return cell?.field === ELEMENT ? [{ value: cell.value, state }] : [];
    });
    const isGone = freed === "always" || freed === "moved";
    return {
      access: this.accessOf(variable, use, target),
      takesNull: this.takesNull(use, index),
      freed,
      freedAs: [...use.freedAs],
      countsDown: freed !== "never" && [...use.decrements].some((field) => this.program.referenceCounts.has(field)),
      gainsReference: holders.length === 0 && counts.length > 0 && counts.every((count) => count === Count.OneMore),
      holders,
      smartPointer: use.isGivenAway ? (this.hasLocalSmartPointer() ? "local" : "member") : undefined,
      escapes: this.outcomes.some(({ state }) => this.escapes(state, target)),
      isHandedBack: this.outcomes.some((outcome) => handedOut(outcome).some(({ root }) => root === target)),
      freesParts: isGone ? [] : this.freedParts(target).flatMap((field) => this.program.fieldRecords.get(field) ?? []),
      freesElements: this.freedParts(target).includes(ELEMENT),
      detachesParts: this.detachesParts(target, isGone, holders),
      neededFields: [...use.neededFields].filter((field) => !use.testedFields.has(field)),
      isAsserted: use.isAsserted,
      isCalled: use.isCalled,
      receives: Object.fromEntries(use.receives),
      output: variable.type.target?.kind === "pointer" ? provenanceOf(outputs, this.owned, target) : undefined,
      places: use.places,
    };
  }

  private accessOf({ type }: Variable, use: Use, target: Target): Access {
    const masks = this.outcomes.map(({ state }) => state.written.get(target.index) ?? 0n);
    const stored = this.outcomes.flatMap(({ state }) =>
      [...(state.cells.get(target)?.values() ?? [])].map(({ value }) => value),
    );
    return {
      elementSize: type.target?.size ?? 0,
      extents: use.extents,
      isUnbounded: use.isUntracked || use.mayUnderrun || (use.blockSizes.size > 1 && type.target?.kind !== "record"),
      isTerminated: use.isScanned && use.seeksZero,
      isScannedBlindly: use.isScanned && !use.seeksZero,
      seeksZeroWithinBound: use.testsElements,
      hasMembers: use.hasMembers,
      isDowncast: use.lastField >= (type.target?.size || Number.POSITIVE_INFINITY),
      hasOpenIndex: use.hasOpenIndex,
      isRead: use.isRead,
      isWritten: use.isWritten,
      isOnlyReset:
        use.isWritten && stored.length > 0 && stored.every((value) => numberOf(value.range) === 0 && !isPointer(value)),
      writtenBytes: Math.max(0, ...masks.map((mask) => mask.toString(2).replaceAll("0", "").length)),
      followsPointers:
        [...this.summary.touched].some(({ root }) => root === target) || this.freedParts(target).length > 0,
    };
  }

  /** A NULL may be stored only in a field that is tested somewhere, and never used without a test. */
  private takesNull({ nullUse, nullStoredIn }: Use, index: number): ParameterFacts["takesNull"] {
    const { testedFields, untestedFields } = this.program;
    const isSafe = (field: string) => testedFields.has(field) && !untestedFields.has(field) && !field.endsWith(ELEMENT);
    if (nullUse === "needed" || ![...nullStoredIn].every(isSafe)) return "no";
    const answer =
      nullUse === "handled" || nullStoredIn.size > 0 ? "handled" : nullUse === "ignored" ? "ignored" : "no";
    return answer !== "no" && this.complainsOfNull(index) ? "no" : answer;
  }

  /** A test for NULL may only set a flag, which a precondition then looks at. */
  private complainsOfNull(index: number): boolean {
    if (!this.summary.hasPreconditions) return false;
    const bindings = this.definition.parameters.map((_, at) => (at === index ? 0 : undefined));
    return !this.program.summaryOf(this.definition, bindings)?.mayAccept;
  }

  private freed(target: Target, counts: readonly number[]): ParameterFacts["freed"] {
    if (!counts.some((count) => count & Count.Fewer)) return "never";
    if (counts.every((count) => count === Count.Fewer)) return "always";
    const successes = this.outcomes.filter(({ result }) => isPointer(result));
    const isReplaced = ({ state }: Outcome) => (present(state.countOf(target)) & ~Count.Fewer) === 0;
    return successes.length > 0 && successes.every(isReplaced) ? "moved" : "sometimes";
  }

  private holdersOf(target: Target): Holder[] {
    const holders = this.outcomes.flatMap(({ state }) => {
      const hasOwnReference = (state.countOf(target) & (Count.OneMore | Count.More)) !== 0;
      const anchors = anchorsOf(state, target).filter(({ root }) => root.kind !== "unknown");
      // A result that is itself stored in an argument is only a step on the way to that.
      const isResultHeld = anchors.some(({ root }) => root.kind !== "fresh");
      return anchors.flatMap(({ root, field, through }): Holder[] => {
        // What an argument only points to, as a transaction does to its database, may outlive that argument.
        const isShared = through !== undefined && [through, field].every((each) => this.owned.frees(each) === "never");
        const by = root.kind === "parameter" && !isShared ? root.index : root.kind === "fresh" ? "result" : "global";
        const isOutput = field === ELEMENT && state.cells.get(root)?.get(0)?.value.targets.includes(target);
        return (by === "result" && isResultHeld) || isOutput
          ? []
          : [{ by, frees: this.owned.frees(field), hasOwnReference }];
      });
    });
    return [...new Map(holders.map((each) => [JSON.stringify(each), each])).values()];
  }

  private escapes(state: State, target: Target): boolean {
    if (anchorsOf(state, target).some(({ root }) => root.kind === "unknown")) return true;
    // Where paths were merged, it is not known whether the one that stores it also takes the reference.
    const count = state.countOf(target);
    if (count & (Count.OneMore | Count.More) && count & Count.Same && anchorsOf(state, target).length > 0) return true;
    const isJoined = (one: Target, other: Target) =>
      anchorsOf(state, one).some(({ root, field }) => root === other && this.owned.frees(field) !== "never");
    return [...state.links.values()].some(({ holder: { root }, field, held }) => {
      if (held.root !== target || !held.isInner || root === target || state.countOf(held) & Count.OneMore) return false;
      const isOutput = field === ELEMENT && root.isArgument;
      // The parts of two objects point to each other once one has adopted the other.
      return !isOutput && !isJoined(target, root) && !isJoined(root, target);
    });
  }

  private freedParts(target: Target): string[] {
    const fields = this.outcomes.flatMap(({ state }) =>
      [...state.counts].flatMap(
        ([part, count]) => (part.root === target && count & Count.Fewer && part.details.field) || [],
      ),
    );
    return [...new Set(fields)];
  }

  /** A destructor that takes its object out of a list overwrites pointers too, but in that list. */
  private detachesParts(target: Target, isGone: boolean, holders: readonly Holder[]): boolean {
    if (holders.some(({ frees }) => frees !== "never")) return false;
    return [...this.summary.relinked.values()].some(({ root, details: { field = ANY_FIELD } }) => {
      const isOwning = this.owned.frees(field) !== "never" && this.program.fieldRecords.has(field);
      return root === target && isOwning && !(isGone && this.freedParts(target).includes(field));
    });
  }

  private hasLocalSmartPointer(): boolean {
    let isFound = this.definition.parameters[0]?.name !== "this";
    eachExpression(this.definition.body, (expr) => {
      isFound ||= expr.kind === "local" && /_ptr</.test(expr.variable.type.record ?? "");
    });
    return isFound;
  }
}

/** The targets of the result and of what the outputs receive. */
function handedOut({ result, state }: Outcome): Target[] {
  const outputs = [...state.cells].flatMap(([target, cells]) => {
    const cell = target.isArgument ? cells.get(0) : undefined;
    return cell?.field === ELEMENT ? cell.value.targets.filter(({ root }) => root !== target) : [];
  });
  return [...result.targets, ...outputs];
}
