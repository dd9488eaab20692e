/** Where the keys that describe an array or a list make sense. */
import type { Objection } from "../../diagnostics/config.js";
import { type Group, label, mentionedBy, type Slot } from "../../evidence/call.js";
import { isDataPointer, isIntegral, isPlainElement, isWritablePointer, variableRows } from "../../evidence/kinds.js";
import { elementOf, viewOf } from "../../evidence/views.js";
import type { Lookup } from "../../model/lookup.js";
import { type CType, isScalar, targetOf } from "../../model/types.js";
import type { Expression } from "../annotations.js";
import { type Checks, objection, unless } from "./check.js";
import { readsOutput } from "./references.js";

const ADD_SHAPE = 'give its extents too: shape = ["n"]';

export const arrayChecks: Checks = {
  shape(extents, slot, group) {
    const { flow, type } = viewOf(slot);
    const isFlexibleArray = type.kind === "array" && !type.length;
    const element = isDataPointer(type) || isFlexibleArray ? elementOf(type) : undefined;
    if (!element) return objection("only a data pointer or a flexible array member has a shape");
    return (
      elementFault(element, extents.length, flow === "filled", group.lookup) ??
      extents.map((extent) => extentFault(extent, group)).find(Boolean) ??
      (flow === "received" ? undefined : readsOutput(extents, slot, group))
    );
  },

  order: (_, slot) => unless(slot.notes.shape, "only an array with a shape has an order", ADD_SHAPE),

  used(extent, slot, group) {
    const remedy = 'set dir = "out" and a shape, or use `shape` alone where C allocates';
    const isFilled = viewOf(slot).flow === "filled";
    return unless(isFilled, "it is not an output array that Python allocates", remedy) ?? extentFault(extent, group);
  },

  terminated(isTerminated, slot) {
    const { flow, type } = viewOf(slot);
    const element = targetOf(type);
    if (!isTerminated) return unless(element, "it is not a pointer");
    if (flow === "filled") return objection("Python allocates this array", "say how much C wrote with `used`");
    const canBeZero = element && (isScalar(element) || isDataPointer(element));
    return unless(canBeZero, "only an array of numbers or pointers can end at a zero", "give it a `shape` instead");
  },

  next(name, slot, { lookup }) {
    const { flow, type } = viewOf(slot);
    const record = lookup.pointee(type);
    if (flow !== "received") return objection("a linked list can only go from C to Python");
    if (!record?.fields) return objection("it does not point to a struct whose fields the header shows");
    const links = record.fields.filter((field) => lookup.pointee(field.type) === record).map((field) => field.name);
    const remedy = links.length > 0 ? `use ${links.map((link) => `"${link}"`).join(" or ")}` : undefined;
    return unless(
      links.includes(name),
      `\`${record.spelling}\` has no field \`${name}\` that points to another`,
      remedy,
    );
  },

  scratch(isScratch, slot, { lookup }) {
    const element = targetOf(slot.type);
    if (!isScratch) return undefined;
    if (!element || !isWritablePointer(slot.type)) return objection("workspace must be a pointer to writable data");
    if (element.kind !== "void" && !isPlainElement(element, lookup)) {
      return objection("workspace holds numbers, bytes or complete structs");
    }
    return unless(slot.notes.shape, "workspace needs a size", ADD_SHAPE);
  },
};

function elementFault(element: CType, rank: number, isFilled: boolean, lookup: Lookup): Objection | undefined {
  let [leaf, depth] = [element, 1];
  while (leaf.kind === "pointer") [leaf, depth] = [leaf.target, depth + 1];
  const isListOfHandles = leaf.kind === "record" && rank < depth;
  if (leaf.kind !== "void" && !isPlainElement(leaf, lookup) && !isListOfHandles) {
    return objection("its elements are not numbers, text, bytes or complete structs");
  }
  if (depth > 1 && isFilled)
    return unless(rank === 1, "Python allocates only the table of pointers", "give one extent");
  if (depth > 1) {
    return unless(rank <= depth, `it has ${depth} levels of pointers`, `give at most ${depth} extents`);
  }
  const rows = variableRows(element);
  if (rows.length > 0) {
    const remedy = `give ${rows.length + 1} extents, ending with ${rows.map((row) => `"${row}"`).join(", ")}`;
    return unless(rank === rows.length + 1, "its rows have a variable length", remedy);
  }
  return undefined;
}

/** Only a bare name can be judged here. The compiler judges the rest. */
function extentFault(extent: Expression, group: Group): Objection | undefined {
  const [only] = extent.parts.length === 1 ? extent.parts : [];
  const named = only?.kind === "result" ? group.returns : only && mentionedBy(extent, group)[0];
  if (!named || isIntegral(valueType(named))) return undefined;
  const target = targetOf(named.type);
  const canBeOutput = target && isIntegral(target) && named.role.endsWith("parameter");
  const remedy = canBeOutput ? `add ${named.path}.dir = "out" (or "inout")` : "name an integer";
  return objection(`the extent ${label(named)} is not an integer`, remedy);
}

/** In an expression, a scalar output stands for its value. */
function valueType({ type, notes }: Slot): CType {
  const isScalarOutput = notes.dir && notes.dir.value !== "in" && !notes.shape;
  return (isScalarOutput && targetOf(type)) || type;
}
