/** Where the keys that say how a value is passed, and in what form, make sense. */
import type { Objection } from "../../diagnostics/config.js";
import type { Group, Slot } from "../../evidence/call.js";
import { isDataPointer, isIntegral, isPlainElement, isVoidPointer } from "../../evidence/kinds.js";
import type { NoteValue } from "../../evidence/notes.js";
import { elementOf, viewOf } from "../../evidence/views.js";
import { isByte, isScalar, isWideChar, targetOf } from "../../model/types.js";
import type { Expression } from "../annotations.js";
import { type Checks, objection, unless } from "./check.js";
import { closesCycle, readsOutput } from "./references.js";

export const passingChecks: Checks = {
  dir(dir, slot, { lookup }) {
    const target = targetOf(slot.type);
    if (dir === "in") return undefined;
    if (!target || !isDataPointer(slot.type)) return objection("C can only write through a data pointer");
    if (target.isConst) return objection("it points to const data, which C does not write");
    if (slot.role === "callback-parameter") {
      return unless(isScalar(target) && !slot.notes.shape, "a callback's output is a pointer to one scalar");
    }
    if (slot.notes.shape) return undefined;
    if (target.kind === "pointer") {
      return unless(dir === "out", "a pointer that C replaces can only be an output", 'use dir = "out"');
    }
    if (target.kind === "record" && !isPlainElement(target, lookup)) {
      return objection("the header does not show the struct's size, so Python cannot allocate one");
    }
    const isSingle = isScalar(target) || target.kind === "record";
    return unless(isSingle, "it does not say how much to allocate", 'give its extents too: shape = ["n"]');
  },

  as: (form, slot, group) => formFault(form, slot, group),

  nullable: (_, slot) => unless(slot.type.kind === "pointer", "only a pointer can be NULL"),

  default: computedFault,
  value: computedFault,

  drop(isDropped, slot) {
    const isUpdatedValue = slot.notes.dir?.value === "inout" && !slot.notes.shape;
    const isReturned = viewOf(slot).flow !== "input" || isUpdatedValue;
    return unless(!isDropped || isReturned, "the function does not return it", "hide an input with `value`");
  },
};

function computedFault(expression: Expression, slot: Slot, group: Group): Objection | undefined {
  return readsOutput([expression], slot, group) ?? closesCycle(expression, slot, group);
}

function formFault(form: NoteValue<"as">, slot: Slot, { lookup }: Group): Objection | undefined {
  const { flow, type } = viewOf(slot);
  const { shape, terminated, next } = slot.notes;
  const element = elementOf(type);
  switch (form) {
    case "int":
      return unless(isScalar(type) || type.kind === "pointer", "only a scalar or a pointer can be an int");
    case "bool":
      return unless(flow === "input" ? isScalar(type) : isIntegral(type), "only an integer can be a bool");
    case "pointer":
      return unless(type.kind === "pointer", "it is not a pointer");
    case "object":
      return unless(isVoidPointer(type), "a Python object can only travel as a void *");
    case "str":
    case "bytes": {
      if (element?.kind === "void") {
        return unless(shape, "nothing says where the bytes end", 'give their number too: shape = ["n"]');
      }
      const isText = element && (isByte(element) || (form === "str" && isWideChar(element)));
      return unless(isText, "it does not point to bytes or characters");
    }
    case "list":
    case "array": {
      if (flow === "input") return objection("an input array takes lists and arrays alike");
      if (!element) return objection("it is not a pointer or an array");
      const hasEnd = shape || terminated?.value || next || (type.kind === "array" && type.length);
      if (!hasEnd) return objection("nothing says where it ends", "add `shape`, `terminated` or `next`");
      const isFlat = !next && (element.kind === "void" || isPlainElement(element, lookup));
      return unless(form === "list" || isFlat, "its elements do not lie side by side", 'use as = "list"');
    }
  }
}
