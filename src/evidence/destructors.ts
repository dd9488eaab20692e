/** A function that is some type's destructor frees its argument. */
import type { Call } from "./call.js";
import { type Claim, claim, type Library } from "./claims.js";
import type { Source } from "./sources.js";

/** The rule for the destructors that are known from `source`. A macro that only renames one frees just as surely. */
export function freedByDestructor(source: Source): (call: Call, library: Library) => Claim[] {
  return (call, { freeing, declared }) => {
    const renamed = call.slots.length === 1 ? declared.functions.get(call.name)?.forwardsTo : undefined;
    const found = freeing.get(call.name) ?? freeing.get(renamed ?? "");
    const slot = found?.source === source && call.slots[found.index];
    return slot ? [claim(slot, "consumed", true, found.reason)] : [];
  };
}
