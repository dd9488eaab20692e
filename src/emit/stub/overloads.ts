/** Prints a C++ overload set. A type checker takes the first that fits, so narrower parameters have to come first. */
import type { Hint } from "../../mappings/hint.js";
import type { PythonSignature } from "../../plan/plan.js";
import type { Writer } from "../writer.js";
import { openingOf, writeDefinition } from "./functions.js";
import type { Speller } from "./names.js";

export interface Overload {
  /** Without `self`. */
  readonly signature: PythonSignature;
  readonly doc?: string | undefined;
  readonly deprecation?: string | undefined;
}

/** Each of these is accepted where a later one is asked for. Classes come before them all. */
const widening = ["bool", "int", "float", "complex"];
const ANYTHING = 1000;

function breadth(hint: Hint, depthOf: (className: string) => number): number {
  const widest = (hints: readonly Hint[]): number => Math.max(...hints.map((each) => breadth(each, depthOf)));
  if (hint.kind === "union") return widest(hint.options);
  if (hint.kind === "class") return -depthOf(hint.name);
  if (hint.kind !== "builtin" && hint.kind !== "support") return 0;
  if (hint.name === "Any" || hint.name === "object") return ANYTHING;
  // A str is a sequence too.
  if (hint.name === "Sequence") return widening.length + 1 + widest(hint.args);
  return widening.indexOf(hint.name) + 1;
}

/** `depthOf` counts the bases above a class. */
export function narrowestFirst(overloads: readonly Overload[], depthOf: (className: string) => number): Overload[] {
  const total = ({ signature }: Overload): number =>
    signature.parameters.reduce((sum, each) => sum + (each.default === undefined ? breadth(each.hint, depthOf) : 0), 0);
  return overloads.toSorted((one, other) => total(one) - total(other));
}

export function writeOverloads(
  writer: Writer,
  name: string,
  overloads: readonly Overload[],
  role: "function" | "method" | "static",
  speller: Speller,
): void {
  // Python's types cannot tell a const overload from the other, nor `int` from `long`.
  const distinct = new Map<string, Overload>();
  for (const each of overloads) {
    const key = JSON.stringify(each.signature.parameters);
    if (!distinct.has(key)) distinct.set(key, each);
  }
  for (const { signature, doc, deprecation } of distinct.values()) {
    if (distinct.size > 1) writer.line(`@${speller.name("overload")}`);
    if (role === "static") writer.line(`@${speller.name("staticmethod")}`);
    if (deprecation !== undefined)
      writer.line(`@${speller.name("deprecated")}(${JSON.stringify(deprecation || "Deprecated in C++.")})`);
    writeDefinition(writer, openingOf(name, signature, role === "method", speller), doc);
  }
}
