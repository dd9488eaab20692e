import { allSlots, type Call, label, RESULT, type Slot } from "../call.js";
import { type Claim, claim } from "../claims.js";
import { written } from "./written.js";

const ALLOWS_NULL = /^_(In|Out|Inout|Frees_ptr)(_\w+)?_opt(_z)?_$|_by_or_null$/;

/** `nonnull`, `returns_nonnull`, `_Nonnull`, `_Nullable`, and SAL's `_opt_` forms. */
export function nullability(call: Call): Claim[] {
  return allSlots(call).flatMap((slot) => {
    if (slot.type.kind !== "pointer") return [];
    const forbids =
      slot.role === "result"
        ? call.attributes.find(({ name }) => name === "returns_nonnull")
        : [...slot.attributes, ...call.attributes.filter(({ args }) => covers(args, slot))].find(
            ({ name }) => name === "nonnull",
          );
    const allows = slot.attributes.find(({ name }) => ALLOWS_NULL.test(name));
    const stated = (isNullable: boolean, mark: string) => [
      claim(slot, "nullable", isNullable, `${label(slot)} is marked ${mark}`),
    ];
    if (forbids) return stated(false, written(forbids));
    if (slot.type.nullability === "nonnull") return stated(false, "`_Nonnull`");
    if (slot.type.nullability === "nullable") return stated(true, "`_Nullable`");
    return allows ? stated(true, written(allows)) : [];
  });
}

/** With no positions, `nonnull` covers every pointer parameter. */
function covers(positions: readonly string[], { index }: Slot): boolean {
  return index !== RESULT && (positions.length === 0 || positions.some((position) => Number(position) === index + 1));
}
