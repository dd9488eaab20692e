/** Which way a slot's value travels, which decides the keys that it can take. */
import { type CType, isScalar, targetOf } from "../model/types.js";
import { isOutput, type Slot } from "./call.js";
import type { Notes } from "./notes.js";

export type View =
  /** From Python to C. */
  | { readonly flow: "input"; readonly type: CType }
  /** From C to Python. For an output `T **` or `T *` with no shape, `type` is what C writes through it. */
  | { readonly flow: "received"; readonly type: CType }
  /** An array that Python allocates, C fills and the call returns. */
  | { readonly flow: "filled"; readonly type: CType };

/** For an output `T **`: C writes many pointers through it, not one to an array of its own. */
export function fillsTable({ shape, used }: Notes): boolean {
  // An extent in the header, as in `char *parts[3]`, is that of the parameter itself.
  return !!shape && (!!used || shape.source === "type" || shape.source === "attribute" || shape.source === "name");
}

export function viewOf(slot: Slot): View {
  const { role, type, notes } = slot;
  if (role === "callback-result") return { flow: "input", type };
  if (role !== "parameter") return { flow: "received", type };
  const target = targetOf(type);
  if (target && isOutput(slot)) {
    const isFilled = notes.shape && (target.kind !== "pointer" || fillsTable(notes));
    return isFilled ? { flow: "filled", type } : { flow: "received", type: target };
  }
  const isUpdatedScalar = target && isScalar(target) && notes.dir?.value === "inout" && !notes.shape;
  return isUpdatedScalar ? { flow: "received", type: target } : { flow: "input", type };
}

/** The pointer that C hands to the caller here, as a result or through an output. */
export function suppliedPointer(slot: Slot): CType | undefined {
  const { flow, type } = viewOf(slot);
  const isReturned = slot.role === "result" || (slot.role === "parameter" && flow === "received");
  return isReturned && type.kind === "pointer" && type.target.kind !== "function" ? type : undefined;
}

/** What a pointer points to, or what an array holds. */
export function elementOf(type: CType): CType | undefined {
  return type.kind === "array" ? type.element : targetOf(type);
}
