/** Plans a struct's field, or a global, which the runtime reads and writes from its description. */
import type { ValueNotes } from "../infer/annotations.js";
import { cFlags } from "../mappings/c-text.js";
import { elementHint, isTextUnit, pointerHint } from "../mappings/elements.js";
import { anything, builtin, type Hint, none, support, union } from "../mappings/hint.js";
import { pointerInput } from "../mappings/pointers-in.js";
import { formHint, formOf, nextOffset } from "../mappings/pointers-out.js";
import { scalarHint } from "../mappings/scalars.js";
import type { Field } from "../model/declarations.js";
import { assignable, spell } from "../model/spelling.js";
import { type CType, calleeOf, isByte, isPyObjectPointer, isScalar, type PointerType } from "../model/types.js";
import { quote, type Resolver, renderExtent, soleReference } from "./expressions.js";
import type { FieldDetail, FieldPlan } from "./plan.js";
import type { Scope } from "./scope.js";

export interface FieldSite {
  readonly key: string;
  readonly name: string;
  /** For messages: `Ops.read`. */
  readonly label: string;
  readonly notes: ValueNotes;
  /** The bound fields of the same struct, this one included. */
  readonly siblings: readonly Field[];
  /** A sibling's shape depends on it. */
  readonly isMeasure: boolean;
}

type Stored = Pick<Field, "name" | "type" | "doc" | "bitWidth" | "overlaps">;

interface Access {
  readonly form: string;
  readonly hint: Hint;
  readonly detail: FieldDetail;
  readonly flags: Readonly<Record<string, boolean>>;
  readonly accepts?: Hint;
}

function pointerAccepts(type: PointerType, notes: ValueNotes, scope: Scope): Hint {
  if (type.target.kind === "pointer")
    return union(support("Sequence", anything), pointerHint(type.target, scope), none);
  return union(pointerInput(type, notes, false, scope).hint, none);
}

/** What can be stored in memory of this type. */
function storableHint(type: CType, notes: ValueNotes, scope: Scope): Hint | undefined {
  if (isScalar(type)) return union(scalarHint(type, scope, notes), type.kind === "char" && builtin("int"));
  if (isPyObjectPointer(type) || notes.as?.value === "object" || calleeOf(type)) return anything;
  if (type.kind === "pointer") return pointerAccepts(type, notes, scope);
  if (type.kind !== "array") return elementHint(type, scope);
  if (!type.length) return undefined;
  if (isTextUnit(type.element)) return union(builtin("str"), builtin("bytes"));
  const items = support("Sequence", storableHint(type.element, {}, scope) ?? anything);
  return union(items, elementHint(type, scope), isByte(type.element) ? builtin("bytes") : support("SupportsDLPack"));
}

function shapeDetail(element: CType, { notes, siblings }: FieldSite, scope: Scope): FieldDetail {
  const resolve: Resolver = (reference) => {
    const name = reference.kind === "field" ? reference.name : "";
    return {
      code: `${scope.names.record}->${name}`,
      isInteger: siblings.find((each) => each.name === name)?.type.kind === "integer",
    };
  };
  const shape = notes.shape?.value ?? (notes.limit ? [notes.limit.value] : []);
  const lengthFields = shape.map((extent) => {
    const reference = soleReference(extent);
    return siblings.findIndex(
      ({ name, type }) => reference?.kind === "field" && reference.name === name && type.kind === "integer",
    );
  });
  const extents = shape.map((extent) => ({ code: renderExtent(extent, resolve), quoted: quote(notes.shape, extent) }));
  return {
    kind: "shape",
    extents,
    lengthFields,
    nextOffset: notes.next ? nextOffset(element, notes.next.value, scope) : "0",
  };
}

/** For a data pointer or an array. */
function elementsAccess(type: CType, element: CType, site: FieldSite, scope: Scope): Access {
  const { notes } = site;
  const orNone = (hint: Hint): Hint => union(hint, type.kind === "pointer" && none);
  if (notes.next)
    return {
      form: "LIST",
      hint: builtin("list", elementHint(element, scope)),
      detail: shapeDetail(element, site, scope),
      flags: { FRL_FIELD_LINKED: true },
    };
  const chosen = notes.as?.value;
  const plain = { detail: { kind: "none" } as const, flags: {} };
  if (chosen === "pointer") return { ...plain, form: "POINTER", hint: orNone(pointerHint(element, scope)) };
  if (chosen === "int" || chosen === "object")
    return { ...plain, form: chosen.toUpperCase(), hint: chosen === "int" ? builtin("int") : anything };
  const form = formOf(element, notes, "field", scope);
  if (form === undefined) {
    const limited = notes.limit && { detail: shapeDetail(element, site, scope), flags: { FRL_FIELD_LIMITED: true } };
    return { ...plain, ...limited, form: "DEFAULT", hint: elementHint(type, scope) };
  }

  const hint = orNone(formHint(element, form, notes.shape?.value.length ?? 0, scope));
  if (notes.shape)
    return {
      form,
      hint,
      detail: shapeDetail(element, site, scope),
      flags: { FRL_FIELD_SHAPED: true, FRL_FIELD_FORTRAN: notes.order?.value === "F" },
    };
  const isWholeArray = type.kind === "array" && !!type.length && form !== "STR" && !notes.terminated?.value;
  return { ...plain, form, hint, flags: { FRL_FIELD_TERMINATED: !isWholeArray } };
}

function accessOf({ type, bitWidth }: Stored, site: FieldSite, scope: Scope): Access {
  const { notes } = site;
  const callee = calleeOf(type);
  if (callee) {
    scope.allowCalls(callee);
    const callback = scope.callback(callee, notes, type.typedefs[0] ?? site.label);
    const hint = union(callback?.hint, support("Pointer", anything), none);
    const detail: FieldDetail = callback ? { kind: "callback", ref: callback.ref } : { kind: "none" };
    return { form: "DEFAULT", hint, accepts: hint, detail, flags: { FRL_FIELD_CALLBACK: callback !== undefined } };
  }
  const element = isPyObjectPointer(type)
    ? undefined
    : type.kind === "pointer"
      ? type.target
      : type.kind === "array"
        ? type.element
        : undefined;
  if (element) return elementsAccess(type, element, site, scope);

  const form = notes.as?.value.toUpperCase() ?? "DEFAULT";
  if (bitWidth === undefined)
    return {
      form,
      hint: isScalar(type) ? scalarHint(type, scope, notes) : elementHint(type, scope),
      detail: { kind: "none" },
      flags: {},
    };
  const hint = type.kind === "char" ? builtin("int") : scalarHint(type, scope, notes);
  return {
    form,
    hint,
    accepts: hint,
    detail: { kind: "bits", width: bitWidth, valueType: spell(assignable(type), scope.lookup) },
    flags: { FRL_FIELD_BITS: true },
  };
}

export function planField(field: Stored, site: FieldSite, scope: Scope): FieldPlan {
  const { type } = field;
  const { form, hint, detail, flags, accepts } = accessOf(field, site, scope);
  const isConst = type.isConst;
  return {
    key: site.key,
    cName: field.name,
    name: site.name,
    doc: field.doc,
    typeRef: scope.typeRef(type),
    flags: cFlags({
      FRL_FIELD_CONST: isConst,
      FRL_FIELD_ATOMIC: type.isAtomic,
      FRL_FIELD_OVERLAPS: field.overlaps,
      FRL_FIELD_MEASURES: site.isMeasure && isScalar(type),
      ...flags,
    }),
    form: `FRL_AS_${form}`,
    detail,
    hint,
    accepts: accepts ?? storableHint(type, site.notes, scope),
    isConst,
  };
}
