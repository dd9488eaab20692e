/** What attributes say about who frees a value, and how long it is needed. */
import { type Call, label } from "../call.js";
import { type Claim, claim } from "../claims.js";
import type { Declared } from "../declared.js";
import { written } from "./written.js";

export interface Deallocator {
  readonly name: string;
  /** Which of its parameters it frees. */
  readonly index: number;
}

/** The functions that `malloc(free_fn, position)` names. */
export function deallocatorsOf({ attributes }: Pick<Call, "attributes">): Deallocator[] {
  return attributes.flatMap(({ name, args: [free, position = "1"] }) =>
    name === "malloc" && free ? [{ name: free.replace(/^__builtin_/, ""), index: Number(position) - 1 }] : [],
  );
}

/** The result is owned, if the module knows a deallocator that takes nothing else. */
export function deallocatedResult(call: Call, declared: Declared): Claim[] {
  const usable = deallocatorsOf(call).find(
    ({ name }) => name === "free" || declared.functions.get(name)?.params.length === 1,
  );
  if (!usable || call.returns.notes.owner?.source === "configuration") return [];
  const { name } = usable;
  const release = name === "free" ? ({ kind: "free" } as const) : ({ kind: "function", name } as const);
  return [claim(call.returns, "free", release, `the function is marked \`malloc(${name})\``)];
}

/** `lifetimebound`, `noescape`, and SAL's `_Frees_ptr_`. */
export function markedLifetimes(call: Call): Claim[] {
  return call.slots.flatMap((slot) =>
    slot.attributes.flatMap((attribute) => {
      const reason = `${label(slot)} is marked ${written(attribute)}`;
      if (attribute.name.endsWith("lifetimebound")) return [claim(call.returns, "owner", slot.index, reason)];
      if (attribute.name.endsWith("noescape")) return [claim(slot, "scope", "call", reason)];
      return /^_Frees_ptr(_opt)?_$/.test(attribute.name) ? [claim(slot, "consumed", true, reason)] : [];
    }),
  );
}
