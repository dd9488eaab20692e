/** Finds the pointer fields that a new object can lack until some later call sets them. */
import type { Summary } from "../effects/summary.js";
import { ANY_FIELD } from "../effects/targets.js";
import type { Definition } from "../syntax/tree.js";
import type { FunctionFacts } from "./facts.js";

interface Analysed {
  readonly definition: Definition;
  readonly summary: Summary;
  readonly facts: FunctionFacts;
}

/** Gives the test for whether some constructor of a field's struct never stores a pointer there. */
export function unsetFields(functions: readonly Analysed[]): (field: string) => boolean {
  const constructors = new Map<string, ReadonlySet<string>[]>();
  for (const { definition, summary, facts } of functions) {
    const made = [
      ...(facts.result?.kind === "new" ? [definition.result] : []),
      ...definition.parameters.flatMap(({ type }, at) =>
        facts.parameters[at]?.output?.kind === "new" ? [type.target] : [],
      ),
    ].flatMap((type) => type?.target?.record ?? []);
    if (made.length === 0) continue;
    const links = summary.outcomes.flatMap(({ state }) => [...state.links.values()]);
    const stored = new Set(links.flatMap(({ holder, field }) => (holder.root.kind === "fresh" ? field : [])));
    if (stored.has(ANY_FIELD)) continue;
    for (const record of made) constructors.set(record, [...(constructors.get(record) ?? []), stored]);
  }
  return (field) => constructors.get(field.slice(0, field.lastIndexOf(".")))?.some((set) => !set.has(field)) ?? false;
}
