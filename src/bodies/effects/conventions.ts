/** Functions whose code cannot be followed, but whose name, type and outline agree on what they are for. */
import type { Definition } from "../syntax/tree.js";
import { bitOf } from "./polynomials.js";
import { Count, State } from "./state.js";
import { Summary } from "./summary.js";
import { targetFor } from "./targets.js";
import { pointerTo, SOME_NUMBER } from "./values.js";

const FREES = /(?:^|_)(?:free|dealloc(?:ate)?)\d*$|[a-z]Free$/;

const TAKES_REFERENCE = /_(ref|reference|retain)$/;

export function byConvention(definition: Definition, found: Summary | undefined): Summary | undefined {
  return poolRelease(definition, found) ?? newReference(definition, found) ?? found;
}

/** A function that is named for taking a reference, and changes the object that it hands back. */
function newReference({ name, parameters }: Definition, found: Summary | undefined): Summary | undefined {
  const [[only, other], [use], object] = [parameters, found?.uses ?? [], targetFor("parameter", 0)];
  if (!found || !use?.isWritten || other || only?.type.target?.kind !== "record" || !TAKES_REFERENCE.test(name))
    return undefined;
  const results = found.outcomes.flatMap(({ result }) => result.targets);
  // An object that is never freed, or a path that cannot be ruled out, may leave the count alone.
  const isExact = found.outcomes.every(({ state }) => !(state.countOf(object) & Count.Same));
  if (isExact || results.length === 0 || results.some((target) => target !== object)) return undefined;
  const [summary, state] = [new Summary(1), new State()];
  state.counts.set(object, Count.OneMore);
  summary.outcomes = [{ result: { ...pointerTo(object), mayBeNull: true, nullOf: bitOf(0) }, state }];
  summary.uses[0]?.useOfNull(use.nullUse);
  return summary;
}

/**
 * What a pool's function does that is named for freeing, takes one `void *` and perhaps sizes, and returns nothing. Undefined
 * for any other function, and where the analysis has found that the block is simply freed or left alone.
 */
function poolRelease({ name, parameters, result }: Definition, found: Summary | undefined): Summary | undefined {
  const [index = -1, other] = parameters.flatMap(({ type }, at) => (type.kind === "integer" ? [] : at));
  if (!FREES.test(name) || result.kind !== "void" || other !== undefined) return undefined;
  if (parameters[index]?.type.target?.kind !== "void") return undefined;
  const block = targetFor("parameter", index);
  const isPooled = found?.outcomes.some(({ state }) => [...state.links.values()].some(({ held }) => held === block));
  if (found && !(isPooled && found.uses[index]?.freedAs.size)) return undefined;
  const [summary, state] = [new Summary(parameters.length), new State()];
  state.counts.set(block, Count.Fewer);
  summary.outcomes = [{ result: SOME_NUMBER, state }];
  summary.uses[index]?.freedAs.add("pool");
  summary.uses[index]?.useOfNull(found?.uses[index]?.nullUse ?? "needed");
  return summary;
}
