/** Builds and compares the extents that evidence gives. */
import { assignable, spell } from "../model/spelling.js";
import { targetOf } from "../model/types.js";
import { type Group, referenceTo, type Slot } from "./call.js";
import { isBytesOrVoid } from "./kinds.js";
import type { Expression } from "./notes.js";

export function constantExtent(count: number): Expression {
  return { text: String(count), parts: [{ kind: "text", text: String(count) }] };
}

/** The number of elements of `array` that cover `size`, which is a parameter that counts bytes. */
export function extentInBytes(array: Slot, size: Slot, { lookup }: Group): Expression {
  const [bytes, element] = [referenceTo(size), targetOf(array.type)];
  if (!element || isBytesOrVoid(element)) return bytes;
  const unit = `(ptrdiff_t)sizeof(${spell(assignable(element), lookup)})`;
  const rest = ` + ${unit} - 1) / ${unit}`;
  return {
    text: `(${bytes.text}${rest}`,
    parts: [{ kind: "text", text: "(" }, ...bytes.parts, { kind: "text", text: rest }],
    bytesIn: size.index,
  };
}

/** Whether two shapes hold equally many elements, as `["m", "n"]` and `["n * m"]` do. */
export function isSameSize(one: readonly Expression[], other: readonly Expression[]): boolean {
  const factors = (shape: readonly Expression[]) =>
    shape
      .flatMap(({ text }) => (/[-+(]/.test(text) ? [text] : text.split("*")))
      .map((factor) => factor.replaceAll(" ", ""))
      .sort()
      .join();
  return factors(one) === factors(other);
}
