/** The rules that need to know the whole library's destructors. */
import type { FunctionDeclaration } from "../model/declarations.js";
import { applyFindings } from "./apply.js";
import { type Call, finding } from "./call.js";
import { borrowedResults, ownedResults, referringResults } from "./conventions/constructors.js";
import { handovers } from "./conventions/handover.js";
import { type Ownership, retainedArguments } from "./conventions/retained.js";
import type { Candidate, Disposals } from "./disposal.js";

export function inferOwnership({ call, guesses }: Candidate, declaration: FunctionDeclaration, known: Disposals): Call {
  const freed = withFreedArgument(call, declaration, known, guesses);
  if (!guesses) return freed;
  const ownership: Ownership = (id) => {
    const source = known.destructors.get(id)?.source;
    return source && (source === "attribute" ? "stated" : "guessed");
  };
  const rules = [
    (current: Call) => ownedResults(current, known.disposals),
    borrowedResults,
    referringResults,
    (current: Call) => handovers(current, known.disposals),
    (current: Call) => retainedArguments(current, ownership),
  ];
  return rules.reduce((current, rule) => applyFindings(current, rule(current), "convention"), freed);
}

/** A macro that only renames a destructor frees its argument just as surely. */
function withFreedArgument(call: Call, { forwardsTo }: FunctionDeclaration, known: Disposals, guesses: boolean): Call {
  const inherited = call.slots.length === 1 ? known.freeing.get(forwardsTo ?? "") : undefined;
  const freeing = known.freeing.get(call.name) ?? inherited;
  const slot = freeing && call.slots[freeing.index];
  if (!slot || (freeing.source === "convention" && !guesses)) return call;
  return applyFindings(call, [finding(slot, "consumed", true, freeing.reason)], freeing.source);
}
