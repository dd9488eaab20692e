/** What can go wrong when a value is used: it is NULL, was never set, or is gone. */
import { allows, intersect, isExactly, NONZERO } from "../api/range.js";
import type { FunctionAnalysis } from "./function-analysis.js";
import { spotKey } from "./reporter.js";
import type { State } from "./state.js";
import type { Event, Facts, Value } from "./values.js";

export function nameOf({ name, origin }: Facts, fallback = "the value"): string {
  return name ? `\`${name}\`` : origin ? `the result of ${origin.what}` : fallback;
}

export interface Use extends Event {
  /** How the code spells the value here. */
  readonly name?: string | undefined;
  /** A plain NULL would crash too, so there need be no failed call behind it. */
  readonly isStrict?: boolean;
}

/** The value must not be NULL. Afterwards it is not, or the path is over. */
export function dereference(context: FunctionAnalysis, state: State, value: Value, use: Use): void {
  const facts = state.facts(value);
  touch(context, state, value, use);
  if (!allows(facts.range, 0)) return;
  const isNull = isExactly(facts.range, 0);
  const reason = isNull ? facts.origin : facts.nullable;
  const name = use.name ? `\`${use.name}\`` : nameOf(facts, "a pointer");
  // A field's test may be a precaution against what the type's invariants rule out here.
  const isPrecaution = facts.source === "field" && use.what === "this";
  if (reason || (isNull && use.isStrict && !facts.isVague && !isPrecaution)) {
    const isFailure = state.failure?.value === value;
    const why = facts.nullable ? ` ${facts.nullable.what}` : reason ? ` if ${reason.what} fails` : " on this path";
    const isRelease = /DECREF|SETREF/.test(use.what);
    context.reporter.report(state, {
      rule: "null-deref",
      at: use.at,
      message: `${name} is NULL${why}, and ${use.what} ${use.what === "this" ? "dereferences it" : "does not accept NULL"}`,
      remedy:
        isRelease && (!isFailure || state.failure?.isNoticed)
          ? "use Py_XDECREF, or test it first"
          : "test it for NULL first",
      about: [value],
      cause: { key: reason ? spotKey(reason.at) + name : name, most: 1 },
    });
  }
  if (isNull) state.isOver = true;
  else
    state.update(value, {
      range: intersect(facts.range, NONZERO) ?? NONZERO,
      isDereferenced: facts.source === "parameter",
    });
}

/** The value is read, but may be NULL. */
export function touch(context: FunctionAnalysis, state: State, value: Value, use: Use): void {
  const facts = state.facts(value);
  const name = use.name ? `\`${use.name}\`` : nameOf(facts);
  if (facts.source === "garbage") {
    const message = `${name} is not set on this path, and ${use.what} uses it`;
    const cause = { key: name, most: 1 };
    context.reporter.report(state, {
      rule: "null-deref",
      at: use.at,
      message,
      remedy: "start it as NULL",
      about: [value],
      cause,
    });
    state.isOver = true;
    return;
  }
  const gone = whatIsGone(state, value);
  if (!gone) return;
  const goneFacts = state.facts(gone.value);
  const release = `${gone.by.what} on line ${gone.by.at.line}`;
  const about = [value, gone.value];
  const cause = { key: spotKey(gone.by.at), most: 1 };
  if (facts.over) reportDangling(context, state, value, use, `was freed by ${release}`);
  else if (gone.value === value) {
    const message = `${name} is used after ${release} ${facts.resource === "memory" ? "freed" : "released"} it`;
    context.reporter.report(state, {
      rule: "use-after-release",
      at: use.at,
      message,
      remedy: "release it after its last use",
      about,
      cause,
    });
  } else {
    const owner = nameOf(goneFacts, "its owner");
    const message = `${name} lives only as long as ${owner}, and is used after ${release} released that`;
    const remedy = `release ${owner} later, or first ${facts.resource ? "take a reference with Py_INCREF" : "copy the data"}`;
    context.reporter.report(state, { rule: "use-after-release", at: use.at, message, remedy, about, cause });
  }
  state.isOver = true;
}

export function reportDangling(context: FunctionAnalysis, state: State, array: Value, use: Event, fate: string): void {
  const facts = state.facts(array);
  context.reporter.report(state, {
    rule: "dangling-buffer",
    at: use.at,
    message: `${nameOf(facts, "the array")} does not copy its data, and that memory ${fate}`,
    remedy: "copy the data into a new array, or give the array an owner of the memory with PyArray_SetBaseObject",
    about: [array, facts.over],
    cause: { key: spotKey(facts.origin?.at ?? use.at), most: 1 },
  });
}

/** The release of the reference that a field held. */
export function releasedFromField({ source, owned, debt, hasEscaped, isKept, doubt }: Facts): Event | undefined {
  return source === "field" && owned < 0 && debt?.kind === "release" && !hasEscaped && !isKept && !doubt
    ? debt
    : undefined;
}

/** The value itself, or what it depends on, if that has been released. */
export function whatIsGone(state: State, value: Value): { value: Value; by: Event } | undefined {
  let current: Value | undefined = value;
  for (let depth = 0; current && depth < 8; depth++) {
    const facts = state.facts(current);
    if (isExactly(facts.range, 0)) return undefined;
    const by = facts.freed ?? (facts.home?.isGlobal ? undefined : releasedFromField(facts));
    if (by) return { value: current, by };
    const isHeld = facts.owned > 0 || facts.hasEscaped || facts.isKept || facts.doubt;
    current = facts.over ?? (isHeld ? undefined : facts.lender);
  }
  return undefined;
}
