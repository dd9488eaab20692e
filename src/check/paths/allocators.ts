/** What can go wrong when memory goes straight back to an allocator. */
import { isExactly } from "../api/range.js";
import type { FunctionAnalysis } from "./function-analysis.js";
import type { State } from "./state.js";
import { nameOf } from "./uses.js";
import type { Event, Value } from "./values.js";

/** Python carves small blocks out of its own arenas, which the C library knows nothing of. */
export function checkAllocator({ reporter }: FunctionAnalysis, state: State, value: Value, { at, what }: Event): void {
  const facts = state.facts(value);
  const family = /^(PyMem|PyObject)_(Malloc|Calloc|Realloc|New|MALLOC|NEW)$/.exec(facts.origin?.what ?? "")?.[1];
  if (!family || !/^(free|delete)$/.test(what) || isExactly(facts.range, 0)) return;
  reporter.report(state, {
    rule: "wrong-type",
    at,
    message: `${nameOf(facts)} comes from ${facts.origin?.what}, so ${what} cannot free it`,
    remedy: `call ${family}_Free`,
    about: [value],
  });
}

/** A struct or instance that the function has made is freed, and with it the only pointers to what its fields own. */
export function loseFields(state: State, struct: Value, { at }: Event): void {
  const holder = state.facts(struct);
  if (holder.source !== "new" || holder.hasEscaped || holder.doubt) return;
  for (const [place, value] of state.cells) {
    if (place.pointer !== struct) continue;
    const { isParked, hasEscaped, owned, spent, lender } = state.facts(value);
    const isFields = !hasEscaped && owned >= 0 && spent?.kind === "store" && lender === struct;
    if (!isParked && !isFields) continue;
    state.cells.delete(place);
    state.update(value, {
      owned: owned + (isFields ? 1 : 0),
      hasEscaped: false,
      isParked: undefined,
      home: undefined,
      lender: undefined,
      lost: { at, what: `${nameOf(holder, "its struct")} is freed here` },
    });
  }
}
