/** Shapes that the header states with an attribute. */
import type { Attribute } from "../../model/types.js";
import { type Call, type Group, label, referenceTo, type Slot } from "../call.js";
import { type Claim, claim } from "../claims.js";
import type { Declared } from "../declared.js";
import { isBytesOrVoid } from "../kinds.js";
import { shaped } from "../shapes.js";
import { elementOf } from "../views.js";
import { written } from "./written.js";

const COUNTS_ELEMENTS =
  /^(counted_by(_or_null)?|_(In_reads|Out_writes(_to|_all)?|Inout_updates(_to|_all)?|Field_size(_full|_part)?)(_opt)?(_z)?_)$/;
const COUNTS_BYTES =
  /^(sized_by(_or_null)?|_(In_reads|Out_writes|Inout_updates|Field_size)_bytes(_to|_all|_full|_part)?(_opt)?_)$/;

/** `counted_by`, `sized_by` and their SAL counterparts, on parameters and fields. */
export function countedElements(group: Group, declared: Declared): Claim[] {
  return group.slots.flatMap((slot) =>
    slot.attributes.flatMap((attribute) => {
      const [count] = attribute.args;
      if (count === undefined || !countsElementsOf(attribute, slot)) return [];
      return shaped(slot, [count], `${label(slot)} is marked ${written(attribute)}`, group, declared);
    }),
  );
}

/** GCC's `access(mode, pointer, size)`. Even `write_only` makes no output: the caller may want its own buffer filled. */
export function accessedElements(call: Call): Claim[] {
  return call.attributes.flatMap((attribute) => {
    const [mode = "", ...positions] = attribute.args;
    const [pointer, size] = positions.map((position) => call.slots[Number(position) - 1]);
    if (attribute.name !== "access" || mode.includes("none") || !pointer || !size) return [];
    return [claim(pointer, "shape", [referenceTo(size)], `the function is marked ${written(attribute)}`)];
  });
}

function countsElementsOf({ name }: Attribute, slot: Slot): boolean {
  const element = elementOf(slot.type);
  return COUNTS_ELEMENTS.test(name) || (COUNTS_BYTES.test(name) && element !== undefined && isBytesOrVoid(element));
}
