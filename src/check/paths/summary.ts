/** Turns the states in which a function returns into the contract that its callers see. */

import type { Spot } from "../../bodies/syntax/tree.js";
import type { Blame, Contract, Effect, Odds, Outcome, Product } from "../api/contract.js";
import { ANYTHING, NEW } from "../api/notation.js";
import { isObject, SINGLETONS } from "../api/objects.js";
import { ANY, allows, atLeast, hull, intersect, isExactly, type Range, rangeKey } from "../api/range.js";
import type { FunctionAnalysis } from "./function-analysis.js";
import { letGo, originKey } from "./ownership.js";
import { stepsOf } from "./reporter.js";
import type { State } from "./state.js";
import type { Value } from "./values.js";

/** With more, the function is treated as unknown. */
const MOST_OUTCOMES = 24;

interface Exit {
  outcome: Outcome;
  hasGuessed: boolean;
  readonly blame: () => Blame;
}

export class Summarizer {
  private readonly exits = new Map<string, Exit>();
  private storesFailure = false;

  constructor(private readonly context: FunctionAnalysis) {}

  /** A result that goes untested into a field or a global may be left for the caller to test. */
  noteStoredFailure({ failure }: State): void {
    if (failure?.isStored && !failure.isNoticed) this.storesFailure = true;
  }

  /** Callers may assume that an entry point returns what CPython expects of it, whatever its paths do. */
  addPromised(state: State, value: Value | undefined): void {
    const { definition, parameters } = this.context;
    const range = value ? state.facts(value).range : ANY;
    const isPointer = definition.result.kind === "pointer";
    const isFailure = isPointer ? isExactly(range, 0) : range.high < 0;
    const effects = parameters.map((each) => {
      const { hasEscaped, doubt, freed, sharedWith } = state.facts(each);
      return freed ? { escapes: true } : hasEscaped || doubt || sharedWith ? { keeper: -1 } : undefined;
    });
    const isEnd = this.context.entryPoint?.returns === "next" && state.exception === "clear";
    const result = isPointer && !isFailure ? { ...NEW, range, isKept: true } : { range };
    const exception = isFailure && !isEnd ? "set" : allows(range, isPointer ? 0 : -1) && !isEnd ? "unknown" : "same";
    const failure = isFailure && !isEnd ? (state.failure?.odds === "memory" ? "memory" : "remote") : undefined;
    // A caller that tests for such a failure expects it, and has to deal with the exception.
    const isRaised = failure === "remote" && state.exception === "set" && state.failure?.odds === "real";
    this.record({ result, exception, failure, effects, isRaised }, state, definition.at);
  }

  add(state: State, value: Value | undefined, at: Spot): void {
    const { parameters, definition } = this.context;
    // Of two names for one value, the caller could release either.
    const given = [value, ...parameters.map((each) => state.cells.get(state.universe.behind(each)))];
    for (const [index, each] of given.entries()) if (each && given.indexOf(each) !== index) letGo(state, each);
    const result = value ? this.handOver(state, value) : ANYTHING;
    const outputs = parameters.map((parameter) => this.output(state, parameter));
    const effects = parameters.map((parameter, index) => ({ ...this.effectOn(state, parameter), ...outputs[index] }));
    const { exception, enteredRaised, failure } = state;
    const isSame =
      exception === "inherited" ||
      (exception === "set" ? enteredRaised === true && !failure : exception === "clear" && enteredRaised === false);
    const isUnchecked = failure && !failure.isNoticed && exception === "set";
    const isAllocation = value && failure?.value === value && failure.odds === "memory";
    const outcome: Outcome = {
      result,
      effects,
      whenRaised: enteredRaised,
      isTypeError: failure?.isRaised && !failure.after,
      isRaised: failure?.isRaised || failure?.isOwn,
      isGuess: state.guesses === "last",
      exception: definition.isDamaged ? "unknown" : isSame ? "same" : exception === "clear" ? "cleared" : exception,
      failure: isUnchecked
        ? "remote"
        : (exception === "set" && !isSame) || isAllocation
          ? this.oddsOf(state)
          : undefined,
    };
    const isSuccess = result.range.low > 0 || (definition.result.kind === "pointer" && !allows(result.range, 0));
    const isMinor = outcome.failure === "memory" || (failure?.odds === "remote" && !failure.isOwn);
    if (isSuccess && outcome.exception === "set" && isMinor) return;
    // A path that overlooks a failure is this function's fault, and would only repeat itself in every caller.
    if (!isUnchecked || failure.odds === "real")
      this.record(
        isUnchecked ? { ...outcome, failure: definition.result.kind === "void" ? "remote" : "real" } : outcome,
        state,
        at,
      );
  }

  /** A function's own checks may be ones that its callers have already made, unless they are about an argument's type. */
  private oddsOf(state: State): Odds {
    const { failure } = state;
    if (!failure?.isRaised) return failure?.odds ?? "remote";
    return failure.after ?? (this.context.parameters.some((each) => state.facts(each).isChecked) ? "real" : "remote");
  }

  /** Undefined if there are too many outcomes to be of use. */
  contract(): Contract | undefined {
    const { definition } = this.context;
    const exits = [...this.exits.values()];
    const isPointer = definition.result.kind === "pointer";
    const isFailed = ({ result: { range } }: Outcome) => (isPointer ? isExactly(range, 0) : range.high < 0);
    const givesNew = exits.some(
      ({ outcome }) => outcome.result.source === "new" && outcome.result.resource === "object",
    );
    const raises = exits.some(({ outcome }) => isFailed(outcome) && outcome.exception === "set");
    const alwaysRaises = exits.every(({ outcome }) => outcome.exception === "set");
    const guessed = exits.filter(({ hasGuessed }) => hasGuessed).map(({ outcome }) => outcome);
    const unsure = definition.parameters.map((_, index) =>
      guessed.some((one) =>
        guessed.some((other) => gainOf(one, index) !== gainOf(other, index) && lookAlike(one, other)),
      ),
    );
    const outcomes = exits.map(({ outcome, blame }): Outcome => {
      const { exception } = outcome;
      // Where -1 means failure, a count that comes with a new reference is not negative.
      const isCount =
        raises && !isPointer && exception === "same" && outcome.effects.some((each) => each?.output?.source === "new");
      const result = {
        ...outcome.result,
        range: (isCount && intersect(outcome.result.range, atLeast(0))) || outcome.result.range,
      };
      const isOdd =
        (givesNew && result.source === "borrowed") ||
        (isFailed(outcome)
          ? raises && exception === "same"
          : (raises || isPointer || result.range.low > 0) && exception === "set");
      const effects = outcome.effects.map((effect, index) =>
        unsure[index] ? { when: effect?.when, dereferences: effect?.dereferences, escapes: true } : effect,
      );
      return {
        ...outcome,
        effects,
        exception: this.storesFailure && exception === "same" && !isFailed(outcome) ? "unknown" : exception,
        failure: alwaysRaises ? undefined : outcome.failure,
        result: isOdd ? { ...result, blame: blame() } : result,
      };
    });
    return outcomes.length > MOST_OUTCOMES ? undefined : { outcomes };
  }

  /** The caller takes over one reference, if the function holds any. */
  private handOver(state: State, value: Value): Product {
    const { parameters, reporter } = this.context;
    const facts = state.facts(value);
    const { range, resource, source, type, isFresh } = facts;
    if (range.low === range.high) return { range };
    // The caller may yet give the array an owner for its memory.
    if (facts.over && this.context.knowledge.program.isCalled(this.context.definition)) letGo(state, facts.over);
    const sameAs = parameters.indexOf(value);
    if (sameAs >= 0 && !facts.hasEscaped && facts.owned > 0) {
      state.update(value, { owned: facts.owned - 1, isKept: true });
      return { range, source: "new", resource, isKept: true };
    }
    if (sameAs >= 0) return { range, sameAs };
    const position = (other: Value | undefined) =>
      other && parameters.includes(other) ? parameters.indexOf(other) : undefined;
    if (!resource) {
      letGo(state, value);
      return { range: range.low > 1 ? { low: 1, high: ANY.high } : range, lender: position(facts.lender) };
    }
    // The reference is the caller's, so a field that also points to it is a weak link.
    if (facts.hasEscaped && facts.owned > 0) state.update(value, { owned: facts.owned - 1 });
    if (facts.hasEscaped || (facts.doubt && facts.owned <= 0)) return { range };
    const singleton = SINGLETONS.has(value.address?.name ?? "") ? value.address?.name : undefined;
    if (facts.owned > 0) {
      reporter.witness(`spent ${originKey(facts)}`);
      state.update(value, {
        owned: facts.owned - 1,
        spent: { kind: "return", at: this.context.definition.end, what: "return" },
      });
      const isKept = facts.isKept || facts.lender !== undefined || source !== "new";
      const isSure = source !== "presumed" && !facts.doubt;
      return {
        range,
        resource,
        source: isSure ? "new" : "presumed",
        over: position(facts.over),
        type,
        isFresh: isFresh && !isKept,
        isKept,
        singleton,
      };
    }
    const isLent =
      source === "borrowed" ||
      source === "static" ||
      source === "new" ||
      (source === "field" && facts.home && state.cells.get(facts.home) === value);
    if (!isLent || facts.owned < 0 || resource !== "object") return { range };
    if (source === "field" && !facts.home?.isGlobal && !isObject(facts.home?.field?.owner)) return { range };
    return { range, resource, source: "borrowed", singleton, lender: position(facts.lender), type };
  }

  private output(state: State, parameter: Value): Effect {
    const { universe } = state;
    const place = universe.behind(parameter);
    const buffer = state.cells.get(universe.member(place, "obj"));
    if (buffer && state.facts(buffer).resource === "buffer" && state.facts(buffer).owned > 0) {
      letGo(state, buffer);
      return { buffer: "acquire" };
    }
    const value = state.cells.get(place);
    const facts = value && state.facts(value);
    if (!value || !facts) return {};
    const isNull = isExactly(facts.range, 0) && this.pointee(parameter) === "pointer";
    if (isNull && (value.isConstant || facts.origin)) return { output: { range: facts.range } };
    const isFlag = this.pointee(parameter) === "integer" && value.isConstant;
    if (isFlag) return { output: { range: facts.range } };
    if (facts.freed || facts.source === "unknown" || !facts.resource || this.context.parameters.includes(value)) {
      letGo(state, value);
      return {};
    }
    return { output: this.handOver(state, value) };
  }

  private pointee(parameter: Value): string | undefined {
    const { definition, parameters } = this.context;
    return definition.parameters[parameters.indexOf(parameter)]?.type.target?.kind;
  }

  private effectOn(state: State, parameter: Value): Effect {
    const { range, owned, hasEscaped, doubt, freed, debt, isDereferenced, sharedWith, isKept } = state.facts(parameter);
    const common = { when: range, dereferences: isDereferenced };
    if (freed) return { ...common, frees: true };
    // A reference that a failing path still holds is reported here, and not again in each caller.
    if (hasEscaped || (owned > 0 && state.exception === "set")) return { ...common, escapes: true };
    const keeper = sharedWith || isKept ? -1 : undefined;
    return {
      ...common,
      gain: owned,
      steals: owned < 0 && debt?.kind !== "release",
      isDoubted: doubt && owned >= 0 ? true : undefined,
      keeper,
    };
  }

  /** Outcomes that differ only in when they happen become one. */
  private record(outcome: Outcome, { trail, failure, guesses }: State, at: Spot): void {
    const { result, effects, exception, whenRaised } = outcome;
    const product = (each: Product | undefined) =>
      each && [rangeKey(each.range), each.source, each.sameAs, each.singleton, each.resource];
    const nullness = (effect: Effect | undefined) => effect?.when && isExactly(effect.when, 0) && !result.source;
    const shape = effects.map((each) => [
      each?.gain || 0,
      each?.frees,
      each?.buffer,
      product(each?.output),
      each?.gain ? 0 : nullness(each) && exception !== "set",
    ]);
    const key = JSON.stringify([product(result), exception, whenRaised, outcome.failure !== undefined, shape]);
    const earlier = this.exits.get(key);
    const within = this.context.definition.name;
    if (earlier)
      Object.assign(earlier, {
        outcome: joined(earlier.outcome, outcome),
        hasGuessed: earlier.hasGuessed || guesses !== "none",
      });
    else
      this.exits.set(key, {
        outcome,
        hasGuessed: guesses !== "none",
        blame: () => failure?.blame ?? { within, failure, path: [...stepsOf(trail), { ...at, message: "" }] },
      });
  }
}

const gainOf = ({ effects }: Outcome, index: number) => (effects[index]?.frees ? -1 : (effects[index]?.gain ?? 0));

/** A caller cannot tell which of the two has happened. */
function lookAlike(one: Outcome, other: Outcome): boolean {
  const meet = (a: Range | undefined, b: Range | undefined) => !a || !b || intersect(a, b) !== undefined;
  if ((one.exception === "set") !== (other.exception === "set") || !meet(one.result.range, other.result.range))
    return false;
  return one.effects.every((mine, index) => {
    const theirs = other.effects[index];
    return meet(mine?.when, theirs?.when) && meet(mine?.output?.range, theirs?.output?.range);
  });
}

const ODDS = ["remote", "memory", "real"] as const;

function joined(one: Outcome, other: Outcome): Outcome {
  const effects = one.effects.map((mine = {}, index): Effect => {
    const theirs = other.effects[index] ?? {};
    return {
      ...mine,
      when: mine.when && theirs.when && hull(mine.when, theirs.when),
      dereferences: mine.dereferences && theirs.dereferences,
      escapes: mine.escapes || theirs.escapes,
      isDoubted: mine.isDoubted || theirs.isDoubted,
      steals: mine.steals || theirs.steals,
      keeper: mine.keeper ?? theirs.keeper,
    };
  });
  const [mine, theirs] = [one.result, other.result];
  const result: Product = {
    ...mine,
    type: mine.type === theirs.type ? mine.type : undefined,
    lender: mine.lender === theirs.lender ? mine.lender : undefined,
    isFresh: mine.isFresh && theirs.isFresh,
    isKept: mine.isKept || theirs.isKept,
  };
  return {
    ...one,
    result,
    effects,
    isTypeError: [one, other].every((each) => each.isTypeError || each.failure !== "real"),
    isRaised: one.isRaised || other.isRaised,
    isGuess: one.isGuess && other.isGuess,
    failure: ODDS.findLast((odds) => odds === one.failure || odds === other.failure),
  };
}
