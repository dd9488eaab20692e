/** Runs every rule over the files that were read. */

import type { Graph } from "../bodies/flow/graph.js";
import { graphOf } from "../bodies/flow/lower.js";
import type { Definition, Skipped, SourceUnit } from "../bodies/syntax/tree.js";
import type { Finding } from "./findings.js";
import { explore } from "./paths/explore.js";
import type { Knowledge } from "./paths/function-analysis.js";
import { FLOW_GUESSES } from "./paths/guesses.js";
import { inertSummary, isInert } from "./program/inert.js";
import { Program } from "./program/program.js";
import { Destructors } from "./rules/destructors.js";
import { checkFormats } from "./rules/formats.js";
import { checkMixedResults } from "./rules/mixed-results.js";
import { checkReadiness } from "./rules/readiness.js";
import { checkMethodFlags, checkObjects } from "./rules/signatures.js";

export interface Analysis {
  readonly findings: Finding[];
  readonly functions: number;
  /** Not checked, or not on every path. */
  readonly skipped: Skipped[];
}

/** A function this small may be a predicate, whose exact results its callers rely on. */
const SMALL_GRAPH = 24;

export function analyse(units: readonly SourceUnit[], renamesFormatFunctions: boolean): Analysis {
  const program = new Program(units, renamesFormatFunctions);
  const destructorGraphs = new Map<Definition, Graph>();
  const destructors = new Destructors(program, (definition) => destructorGraphs.get(definition));
  const knowledge: Knowledge = {
    program,
    summaries: new Map(),
    ownedStores: new Map(),
    constructedFields: new Map(),
    witnessed: new Set(),
    checkDestructor: (...args) => destructors.checkRelease(...args),
  };
  const inert = new Set<Definition>();
  const findings: Finding[] = [];
  const waiting: (() => Finding[])[] = [];
  const skipped = units.flatMap((unit) => unit.skipped);
  for (const definition of program.inCallOrder()) {
    const { name, at } = definition;
    const graph = graphOf(definition, FLOW_GUESSES);
    if (!graph) {
      skipped.push({ name, at, reason: "it is nested too deeply" });
      continue;
    }
    if (isInert(program, definition, inert)) inert.add(definition);
    if (inert.has(definition) && graph.blocks.length > SMALL_GRAPH) {
      knowledge.summaries.set(definition, inertSummary(definition));
      continue;
    }
    if (program.entryPoints.get(definition)?.slot === "tp_dealloc") destructorGraphs.set(definition, graph);
    // A first pass over the paths that do not recurse tells what the recursive calls do.
    if (program.callsIn(definition).some(({ callee }) => program.definitionOf(callee) === definition)) {
      knowledge.summaries.set(definition, { outcomes: [] });
      const base = explore(knowledge, definition, graph).summary;
      if (base?.outcomes.length) knowledge.summaries.set(definition, base);
      else knowledge.summaries.delete(definition);
    }
    const { findings: found, summary, isPartial } = explore(knowledge, definition, graph);
    if (summary) knowledge.summaries.set(definition, summary);
    else knowledge.summaries.delete(definition);
    if (summary && !program.isCalled(definition)) findings.push(...checkMixedResults(summary));
    if (isPartial) skipped.push({ name, at, reason: "it has too many paths, so only some were followed" });
    waiting.push(found);
    findings.push(...[checkFormats, checkObjects, checkMethodFlags].flatMap((rule) => rule(program, definition)));
  }
  findings.push(
    ...waiting.flatMap((found) => found()),
    ...checkReadiness(program),
    ...destructors.checkUninitialized(knowledge),
    ...destructors.checkForgottenFields(knowledge),
    ...destructors.checkEndings(knowledge),
  );
  return {
    findings: inOrder(
      findings,
      ({ rule, message, function: within }) =>
        `${rule} ${within} ${message.replace(/, and `\w+` (passes|gives).*/, "")}`,
    ),
    functions: inOrder(
      program.functions.map(({ at, name }) => ({ ...at, name })),
      ({ name }) => name,
    ).length,
    skipped: [...new Map(skipped.map((each) => [JSON.stringify(each), each])).values()],
  };
}

/** A header's functions are read with each file that includes it, but are reported once. */
function inOrder<T extends { file: string; line: number; column: number }>(
  items: readonly T[],
  identity: (item: T) => string,
): T[] {
  const distinct = new Map(items.map((item) => [`${item.file}:${item.line} ${identity(item)}`, item]));
  return [...distinct.values()].sort((a, b) =>
    a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1,
  );
}
