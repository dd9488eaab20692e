/** Data pointers that C gives to Python, and the forms that they can take. */

import type { ValueNotes } from "../infer/annotations.js";
import { assignable, spell } from "../model/spelling.js";
import { type CType, isByte, type PointerType } from "../model/types.js";
import { cFlags, extentList } from "./c-text.js";
import {
  classHint,
  elementHint,
  holdsPointers,
  isTextUnit,
  listedHint,
  pointerHint,
  withoutVariableRows,
} from "./elements.js";
import { builtin, type Hint, nested, none, support, union } from "./hint.js";
import type { MappingContext, Measures, Origin, Output, Position } from "./mapping.js";
import { numpyHint } from "./scalars.js";

/** As `frl_form` names them. */
export type Form = "VIEW" | "NDARRAY" | "LIST" | "BYTES" | "STR";

const chosenForms: Readonly<Record<string, Form>> = { array: "NDARRAY", list: "LIST", bytes: "BYTES", str: "STR" };

/** The form of the elements at a pointer, or undefined if it stays a pointer or an instance. */
export function formOf(
  element: CType,
  notes: ValueNotes,
  position: Position,
  context: MappingContext,
): Form | undefined {
  const chosen = notes.as?.value;
  if (chosen !== undefined) return chosenForms[chosen];
  const rank = notes.shape?.value.length ?? 0;
  if (rank === 0) return notes.terminated?.value ? (isTextUnit(element) ? "STR" : "LIST") : undefined;
  // Each extent after the first leads through one level of pointers, if there is one.
  let leaf = element;
  for (let axis = 1; axis < rank && leaf.kind === "pointer"; axis++) leaf = leaf.target;
  if (leaf.kind === "pointer" || (leaf !== element && isTextUnit(leaf))) return "LIST";

  // A field, and a callback's argument, stay live without NumPy; a callback's must also be able to expire.
  const isLive = position === "field" || position === "callback";
  if (isTextUnit(element) && rank === 1 && (element.isConst || !isLive)) return "STR";
  if (position === "callback" && element.isConst && (isByte(element) || element.kind === "void")) return "BYTES";
  if (isLive) return notes.order?.value === "F" && rank > 1 ? "NDARRAY" : "VIEW";
  const lacksDtype = leaf.kind === "integer" && leaf.size > 8;
  return lacksDtype || holdsPointers(leaf, context) ? "LIST" : "NDARRAY";
}

export function formHint(element: CType, form: Form, rank: number, context: MappingContext): Hint {
  if (element.kind === "pointer" && rank > 1) {
    const isText = form === "LIST" && rank === 2 && isTextUnit(element.target);
    return builtin("list", union(formHint(element.target, isText ? "STR" : form, rank - 1, context), none));
  }
  const isVoid = element.kind === "void";
  switch (form) {
    case "STR":
      return builtin("str");
    case "BYTES":
      return builtin("bytes");
    case "NDARRAY":
      return support("NDArray", numpyHint(element, context));
    case "LIST":
      return nested(
        (inner) => builtin("list", inner),
        Math.max(rank, 1),
        isVoid ? builtin("int") : listedHint(element, context),
      );
    case "VIEW":
      return nested(
        (inner) => support("Array", inner),
        Math.max(rank, 1),
        isVoid ? builtin("int") : elementHint(element, context),
      );
  }
}

/** C text that turns a Pointer or Array into the given form. */
export function shapedObject(
  object: string,
  form: Form,
  notes: ValueNotes,
  { extents, used }: Measures,
  endsAtNul = false,
): string {
  if (extents.length === 0) return `frl_terminated(${object}, FRL_AS_${form})`;
  const flags = cFlags({ FRL_FORTRAN: notes.order?.value === "F", FRL_TERMINATED: endsAtNul });
  const shape = `${extents.length}, ${extentList(extents)}`;
  if (used === undefined) return `frl_shaped(${object}, ${shape}, FRL_AS_${form}, ${flags})`;
  return `frl_shaped_part(${object}, ${shape}, ${used}, FRL_AS_${form}, ${flags})`;
}

export function nextOffset(node: CType, field: string, context: MappingContext): string {
  return `offsetof(${spell(assignable(node), context.lookup)}, ${field})`;
}

/** `mayLieInBuffer`: the call was lent memory that need not end in a NUL, into which text could point. */
export function pointerOutput(
  type: PointerType,
  notes: ValueNotes,
  position: Position,
  mayLieInBuffer: boolean,
  context: MappingContext,
): Output {
  const chosen = notes.as?.value;
  if (chosen === "int") return { wrap: (value) => `frl_from_unsigned((frl_size)${value})`, hint: builtin("int") };
  const target = withoutVariableRows(type.target);
  const release = notes.free?.value.kind === "never" ? undefined : notes.free;
  const isPlainText = isTextUnit(target) && chosen === undefined && !notes.shape;
  const form = isPlainText ? "STR" : formOf(target, notes, position, context);
  const isNeverNull =
    position === "callback" ? type.nullability === "nonnull" : position === "result" && notes.nullable?.value === false;
  const orNone = (hint: Hint): Hint => union(hint, isNeverNull ? undefined : none);
  if (form === "STR" && !notes.shape && !release && !mayLieInBuffer) {
    const convert = isByte(target) ? "frl_from_text((const char *)" : "frl_from_wide_text((const frl_wchar *)";
    return { wrap: (value) => `${convert}${value})`, hint: orNone(builtin("str")) };
  }

  const isRaw = form !== undefined || notes.next !== undefined || chosen === "pointer";
  const wrap = (value: string, { owner, autoFree }: Origin): string => {
    const tentative = release && notes.tentative?.value;
    const isInferred = release?.isFirm === false || tentative !== undefined;
    const flags = cFlags({
      FRL_CONST: target.isConst,
      FRL_RAW: isRaw,
      FRL_GUESSED: isInferred,
      FRL_MANUAL: isInferred && !autoFree,
      FRL_COUNTS_REFERENCES: release && notes.counted?.value,
      FRL_TENTATIVE: tentative !== undefined && form !== "STR",
      FRL_BARE: tentative === "bare" && form !== "STR",
      FRL_LENT: !release && notes.lent?.value,
    });
    const destructor = release ? context.destructorRef(release.value, target) : "NULL";
    return `frl_from_pointer(${value}, ${context.typeRef(target)}, ${flags}, ${destructor}, ${owner()})`;
  };
  const reference = { wrap, isReference: true, takesOwnership: release !== undefined };
  if (notes.next) {
    const offset = nextOffset(target, notes.next.value, context);
    return {
      ...reference,
      finish: (object) => `frl_linked(${object}, ${offset})`,
      hint: builtin("list", elementHint(target, context)),
    };
  }
  if (form === undefined) {
    const hint = target.kind === "record" && !isRaw ? classHint(target.id, context) : pointerHint(target, context);
    return { ...reference, hint: orNone(hint) };
  }
  return {
    ...reference,
    finish: (object, measures) => shapedObject(object, form, notes, measures),
    hint: orNone(formHint(target, form, notes.shape?.value.length ?? 0, context)),
  };
}
