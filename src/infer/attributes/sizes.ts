/** Shapes that the header states: in a parameter's type, or with an attribute. */
import { type Attribute, isScalar, targetOf } from "../../model/types.js";
import type { Expression } from "../annotations.js";
import { type Call, type Finding, finding, type Group, label, mentionedBy, referenceTo, type Slot } from "../call.js";
import type { Declared } from "../declared.js";
import { resolveExpression } from "../expressions.js";
import { elementOf } from "../fit/views.js";
import { isBytesOrVoid, isCharacter, variableRows } from "../kinds.js";
import { written } from "./written.js";

const COUNTS_ELEMENTS =
  /^(counted_by(_or_null)?|_(In_reads|Out_writes(_to|_all)?|Inout_updates(_to|_all)?|Field_size(_full|_part)?)(_opt)?(_z)?_)$/;
const COUNTS_BYTES =
  /^(sized_by(_or_null)?|_(In_reads|Out_writes|Inout_updates|Field_size)_bytes(_to|_all|_full|_part)?(_opt)?_)$/;

/** `x[3]`, `x[static 3]`, `x[n]` and `m[rows][cols]`. */
export function declaredExtents(group: Group, declared: Declared): Finding[] {
  return group.slots.flatMap((slot) => {
    const element = targetOf(slot.type);
    if (!slot.extent || !element) return [];
    const { text, isConstant, isStatic } = slot.extent;
    // `T x[1]` is how C passes one struct by reference, and `const char name[16]` states only the longest text.
    const isOneObject = text === "1" && !isScalar(element) && element.kind !== "array";
    const isLimit = isConstant && !isStatic && element.isConst && isCharacter(element);
    if (isOneObject || isLimit || text === "0") return [];
    const extents = [text, ...variableRows(element)];
    const reason = `${label(slot)} is declared with the extent ${extents.map((extent) => `[${extent}]`).join("")}`;
    return shaped(slot, extents, reason, group, declared);
  });
}

/** `counted_by`, `sized_by` and their SAL counterparts, on parameters and fields. */
export function countedElements(group: Group, declared: Declared): Finding[] {
  return group.slots.flatMap((slot) =>
    slot.attributes.flatMap((attribute) => {
      const [count] = attribute.args;
      if (count === undefined || !countsElementsOf(attribute, slot)) return [];
      return shaped(slot, [count], `${label(slot)} is marked ${written(attribute)}`, group, declared);
    }),
  );
}

/** GCC's `access(mode, pointer, size)`. Even `write_only` makes no output: the caller may want its own buffer filled. */
export function accessedElements(call: Call): Finding[] {
  return call.attributes.flatMap((attribute) => {
    const [mode = "", ...positions] = attribute.args;
    const [pointer, size] = positions.map((position) => call.slots[Number(position) - 1]);
    if (attribute.name !== "access" || mode.includes("none") || !pointer || !size) return [];
    return [finding(pointer, "shape", [referenceTo(size)], `the function is marked ${written(attribute)}`)];
  });
}

function countsElementsOf({ name }: Attribute, slot: Slot): boolean {
  const element = elementOf(slot.type);
  return COUNTS_ELEMENTS.test(name) || (COUNTS_BYTES.test(name) && element !== undefined && isBytesOrVoid(element));
}

/** An extent that reads through a pointer, as `*count` does, is left alone: that pointer may be NULL. */
function shaped(slot: Slot, sources: readonly string[], reason: string, group: Group, declared: Declared): Finding[] {
  const extents = sources
    .map((source) => resolveExpression(source, { slots: group.slots, hasResult: false }, declared))
    .filter((extent): extent is Expression => "parts" in extent && extent.text !== "*")
    .filter((extent) => mentionedBy(extent, group).every(({ type }) => isScalar(type)));
  return extents.length === sources.length ? [finding(slot, "shape", extents, reason)] : [];
}
