/** Reads gtk-doc's annotations, such as `(transfer full)`, and lists them with those of a `.gir` file. */
import type { Call, Slot } from "../call.js";
import { type Document, documentsOf } from "../comments/documents.js";
import type { Declared } from "../declared.js";
import type { Annotated, AnnotatedValue, ArrayAnnotation } from "./annotated.js";

export interface Mark extends AnnotatedValue {
  readonly slot: Slot;
  readonly origin: string;
}

/** A comment comes first, since a `.gir` file is made from it and adds defaults. */
export function marksOn(call: Call, declared: Declared): Mark[] {
  const fromGir = call.isCallback ? undefined : declared.studies.prose.introspected.get(call.name);
  const all = [...documentsOf(call, declared).map(annotationsIn), ...(fromGir ? [fromGir] : [])];
  return all.flatMap(({ origin, values }) =>
    [...values].map(([index, value]) => ({ ...value, origin, slot: call.slots[index] ?? call.returns })),
  );
}

function annotationsIn({ origin, sections, names }: Document): Annotated {
  const annotated = sections.filter(([, { annotations }]) => annotations.length > 0);
  return {
    origin,
    values: new Map(annotated.map(([index, { annotations }]) => [index, valueFrom(annotations, names)])),
  };
}

function valueFrom(annotations: readonly string[], names: Document["names"]): AnnotatedValue {
  const options = new Map(annotations.map((each) => each.split(" ")).map(([word, ...rest]) => [word, rest]));
  const direction = ["inout", "out", "in"].find((word) => options.has(word));
  // `(nullable)` on an output is about what C writes.
  const word = direction === "out" || direction === "inout" ? "optional" : "nullable";
  const isAllowed = options.has(word) || options.has("allow-none");
  const array = options.get("array");
  return {
    transfer: options.get("transfer")?.[0],
    direction,
    isCallerAllocated: options.get("out")?.[0] === "caller-allocates",
    array: array && arrayOf(array, names),
    acceptsNull: annotations.includes(`not ${word}`) ? false : isAllowed || undefined,
    scope: options.get("scope")?.[0],
    closure: names.get(options.get("closure")?.[0] ?? ""),
    destroy: names.get(options.get("destroy")?.[0] ?? ""),
  };
}

function arrayOf(options: readonly string[], names: Document["names"]): ArrayAnnotation {
  const values = new Map(options.map((option) => option.split("=")).map(([key, value = "1"]) => [key, value]));
  return {
    length: names.get(values.get("length") ?? ""),
    fixedSize: Number(values.get("fixed-size")) || undefined,
    isTerminated: /^(?:1|true)$/.test(values.get("zero-terminated") ?? ""),
  };
}
