/** What a parameter's type alone states. */
import { isCharacter, isScalar, targetOf } from "../model/types.js";
import { type Call, type Group, label } from "./call.js";
import { type Claim, claim } from "./claims.js";
import type { Declared } from "./declared.js";
import { variableRows } from "./kinds.js";
import { shaped } from "./shapes.js";

/** `x[3]`, `x[static 3]`, `x[n]` and `m[rows][cols]`. */
export function declaredExtents(group: Group, declared: Declared): Claim[] {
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

/** `x[]` is an array, and not one struct. */
export function unsizedArrays(call: Call): Claim[] {
  return call.slots
    .filter(({ isArray, type }) => isArray && targetOf(type)?.kind === "record")
    .map((slot) => claim(slot, "holdsMany", true, `${label(slot)} is declared with \`[]\``));
}

/** A C++ pointer whose default is null, and a writable reference to a number. */
export function statedByCppTypes(call: Call): Claim[] {
  return call.slots.flatMap((slot) => {
    const { type, notes } = slot;
    if (type.kind !== "pointer" || notes.value) return [];
    if (!type.reference) {
      return slot.default?.isNull ? [claim(slot, "nullable", true, `the default of ${label(slot)} is null`)] : [];
    }
    const isUpdated = type.reference === "lvalue" && isScalar(type.target) && !type.target.isConst;
    return isUpdated ? [claim(slot, "dir", "inout", `${label(slot)} is a reference that is not const`)] : [];
  });
}
