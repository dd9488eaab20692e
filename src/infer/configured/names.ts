import { nameTaken } from "../../diagnostics/config.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Decision } from "../annotations.js";

export interface Named {
  /** As in C. */
  readonly name: string;
  readonly renamed?: Decision<string> | undefined;
}

/** A module has one namespace, so a configured name may not be one that another declaration ends up with. */
export function nameClashes(declarations: readonly Named[]): Diagnostic[] {
  const holders = new Map(declarations.filter(({ renamed }) => !renamed).map(({ name }) => [name, name]));
  const clashes = new Map<unknown, Diagnostic>();
  for (const { name, renamed } of declarations) {
    if (!renamed?.place) continue;
    const holder = holders.get(renamed.value);
    if (holder === undefined) holders.set(renamed.value, name);
    else clashes.set(renamed.place, nameTaken(renamed.place, renamed.value, holder));
  }
  return [...clashes.values()];
}
