/** What the choice among overloads knows of a parameter. */
import type { ValueNotes } from "../../infer/annotations.js";
import { type CType, isByte, isPyObjectPointer, isScalar, type PointerType } from "../../model/types.js";
import { cFlags } from "../c-text.js";
import { isTextUnit } from "../elements.js";
import { referenceFlags } from "./classes.js";
import type { CppMappingContext } from "./context.js";
import type { Pattern } from "./family.js";
import { familyOf } from "./standard.js";

function nullable(pattern: Pattern, { nullable: note }: ValueNotes): Pattern {
  return note?.value ? { ...pattern, flags: `${pattern.flags ?? 0} | FRL_NULLABLE` } : pattern;
}

function pointerPattern(type: PointerType, notes: ValueNotes, context: CppMappingContext): Pattern {
  const { target } = type;
  if (isPyObjectPointer(type) || notes.as?.value === "object" || notes.as?.value === "int")
    return { match: "ANYTHING" };
  if (target.kind === "function")
    return nullable({ match: "CALLABLE", count: target.params.length - (notes.userData ? 1 : 0) }, notes);
  if (target.kind === "standard") return nullable(patternOf(target, {}, context), notes);
  if (type.reference) return { match: "POINTER", type: target, flags: referenceFlags(type, context) };
  const takesStr = notes.as
    ? notes.as.value === "str"
    : isTextUnit(target) || (isByte(target) && target.isConst && !notes.shape);
  const flags = cFlags({
    FRL_WRITABLE: !target.isConst,
    FRL_COUNTED: notes.shape !== undefined,
    FRL_TAKES_STR: takesStr,
    FRL_ONLY_POINTER: notes.as?.value === "pointer",
  });
  return nullable({ match: "POINTER", type: target, flags }, notes);
}

export function patternOf(type: CType, notes: ValueNotes, context: CppMappingContext): Pattern {
  if (isScalar(type)) return { match: "SCALAR", type };
  if (type.kind === "standard") return nullable(familyOf(type).pattern(type, context), notes);
  if (type.kind === "pointer") return pointerPattern(type, notes, context);
  if (type.kind !== "record") return { match: "ANYTHING" };
  return {
    match: "POINTER",
    type,
    flags: cFlags({ FRL_REFERENCE: true, FRL_CONVERTIBLE: context.isConvertible(type.id) }),
  };
}
