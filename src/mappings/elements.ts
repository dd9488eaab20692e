/** The Python types of values that lie in memory: fields, globals and the elements behind a pointer. */
import { type CType, isPyObjectPointer, isScalar, isWideChar } from "../model/types.js";
import { anything, builtin, type Hint, none, support, union } from "./hint.js";
import type { MappingContext } from "./mapping.js";
import { scalarHint } from "./scalars.js";

export function isTextUnit(type: CType): boolean {
  return type.kind === "char" || isWideChar(type);
}

export function classHint(id: string, context: MappingContext): Hint {
  const name = context.className(id);
  return name === undefined ? anything : { kind: "class", name };
}

/** What a pointer to rows of variable length is counted in: those rows' own extents are part of its shape. */
export function withoutVariableRows(type: CType): CType {
  const isVariable = (each: CType): boolean =>
    each.kind === "array" && (each.length === undefined || isVariable(each.element));
  return type.kind === "array" && isVariable(type) ? withoutVariableRows(type.element) : type;
}

export function pointerHint(target: CType, context: MappingContext): Hint {
  return support("Pointer", elementHint(target, context));
}

/** What reading one gives. */
export function elementHint(type: CType, context: MappingContext): Hint {
  if (isScalar(type)) return scalarHint(type, context);
  if (isPyObjectPointer(type)) return anything;
  switch (type.kind) {
    case "record":
      return classHint(type.id, context);
    case "array":
      if (!type.length) return pointerHint(type.element, context);
      return isTextUnit(type.element) ? builtin("str") : support("Array", elementHint(type.element, context));
    case "pointer": {
      const { target } = type;
      if (isTextUnit(target)) return union(builtin("str"), none);
      return union(target.kind === "record" ? classHint(target.id, context) : pointerHint(target, context), none);
    }
    default:
      return anything;
  }
}

/** What an element of a list is: its own arrays are lists too. */
export function listedHint(type: CType, context: MappingContext): Hint {
  const isList = type.kind === "array" && !isTextUnit(type.element);
  return isList ? builtin("list", listedHint(type.element, context)) : elementHint(type, context);
}

export function holdsPointers(type: CType, context: Pick<MappingContext, "lookup">): boolean {
  switch (type.kind) {
    case "pointer":
      return true;
    case "array":
      return holdsPointers(type.element, context);
    case "standard":
      return true;
    case "record": {
      const { fields, cpp } = context.lookup.record(type.id);
      if (cpp && fields && (cpp.traits.mayBorrow || !cpp.traits.isTriviallyCopyable || cpp.bases.length > 0))
        return true;
      return (fields ?? []).some((field) => holdsPointers(field.type, context));
    }
    case "unsupported":
      return /\*|va_list/.test(type.spelling);
    default:
      return false;
  }
}
