/** Analyses the functions that are bound, and restates their summaries as facts. */
import { indexesIn } from "../effects/polynomials.js";
import type { Program } from "../effects/program.js";
import { Count } from "../effects/state.js";
import { targetFor } from "../effects/targets.js";
import type { Definition } from "../syntax/tree.js";
import { eachExpression } from "../syntax/walk.js";
import type { BodyFacts, FunctionFacts } from "./facts.js";
import { OwnedFields } from "./holding.js";
import { Parameters } from "./parameters.js";
import { provenanceOf } from "./provenance.js";
import { unsetFields } from "./unset.js";

/** `wanted` has the definition of each function of the model that has one, by its name there. */
export function gatherFacts(program: Program, wanted: ReadonlyMap<string, Definition>): BodyFacts {
  program.countReferencesIn(referenceCounts(program, [...wanted.values()]));
  const analysed = [...wanted].flatMap(([name, definition]) => {
    const summary = program.summaryOf(definition);
    return summary && !summary.isUnsettled ? [{ name, definition, summary }] : [];
  });
  const owned = new OwnedFields(analysed.map(({ summary }) => summary));
  const calls = callCounts(program);
  const functions = analysed.map(({ name, definition, summary }): [string, FunctionFacts] => {
    const parameters = new Parameters(definition, summary, program, owned);
    const results = summary.outcomes.map(({ result, state }) => ({ value: result, state }));
    const facts = {
      at: definition.at,
      parameters: definition.parameters.map((variable, index) => parameters.factsOf(variable, index)),
      result: definition.result.kind === "pointer" ? provenanceOf(results, owned) : undefined,
      uncheckedIndexes: indexesIn(summary.unlimitedAbove | summary.unlimitedBelow),
      fatalValues: indexesIn(summary.fatal),
      unfollowed: summary.unfollowed,
      isRecursive: summary.isRecursive,
      callCount: calls.get(definition.key) ?? 0,
    };
    return [name, facts];
  });
  const isUnset = unsetFields(analysed.map((each, at) => ({ ...each, facts: functions[at]?.[1] as FunctionFacts })));
  return {
    functions: Object.fromEntries(functions),
    unsetFields: [...program.untestedFields].filter(isUnset),
    hasOwningStructs: owned.names.some((field) => program.fieldRecords.has(field)),
  };
}

/** A field counts references if a function of just that object decrements it, and frees the object only sometimes. */
function referenceCounts(program: Program, definitions: readonly Definition[]): Set<string> {
  const object = targetFor("parameter", 0);
  const fields = definitions.flatMap((definition) => {
    const [only, other] = definition.parameters;
    const mayRelease = only?.type.target?.kind === "record" && !other && definition.result.kind !== "pointer";
    const summary = mayRelease ? program.summaryOf(definition) : undefined;
    const [use] = summary?.uses ?? [];
    const survives = summary?.outcomes.some(({ state }) => state.countOf(object) & Count.Same);
    const decrements = use && use.freedAs.size > 0 && survives ? [...use.decrements] : [];
    return decrements.length === 1 ? decrements : decrements.filter((field) => /ref[^.]*$/i.test(field));
  });
  return new Set(fields);
}

function callCounts({ definitions }: Program): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { body } of definitions.values()) {
    eachExpression(body, (expr) => {
      if (expr.kind === "call" && expr.callee) counts.set(expr.callee.key, (counts.get(expr.callee.key) ?? 0) + 1);
    });
  }
  return counts;
}
