/** Reads the functions of a GObject introspection file. */
import type { XmlElement } from "@rgrove/parse-xml";
import type { AnnotatedValue, ArrayAnnotation } from "../annotations/annotated.js";

export interface GirValue extends AnnotatedValue {
  readonly name: string;
  /** As C spells it. Empty if the file does not say. */
  readonly cType: string;
  readonly doc: string;
}

export interface GirFunction {
  readonly name: string;
  readonly doc: string;
  /** As in C: with the instance and the error, and without `...`. */
  readonly params: readonly GirValue[];
  readonly result: GirValue | undefined;
}

const THROWN: GirValue = { name: "", cType: "", doc: "", direction: "out", acceptsNull: true };

/** Throws if the text is not XML, or not that of a `.gir` file. The parser expands no entities that a file defines. */
export async function functionsInGir(text: string): Promise<GirFunction[]> {
  const { parseXml } = await import("@rgrove/parse-xml");
  const { root } = parseXml(text);
  if (root?.name !== "repository") throw new Error("its root element is not <repository>");
  const members = childrenOf(root, "namespace").flatMap((namespace) => childrenOf(namespace));
  return [...members, ...members.flatMap((member) => childrenOf(member))]
    .filter(
      ({ name, attributes }) =>
        /^(?:function|method|constructor)(?:-inline)?$/.test(name) && attributes["c:identifier"],
    )
    .map(functionOf);
}

function childrenOf(parent: XmlElement | undefined, name?: string): XmlElement[] {
  const elements = parent?.children.filter((child): child is XmlElement => child.type === "element") ?? [];
  return name === undefined ? elements : elements.filter((child) => child.name === name);
}

function docOf(element: XmlElement): string {
  return childrenOf(element, "doc")[0]?.text ?? "";
}

function functionOf(element: XmlElement): GirFunction {
  const all = childrenOf(childrenOf(element, "parameters")[0]).filter(
    (each) => childrenOf(each, "varargs").length === 0,
  );
  // The file counts parameters from the one after the instance.
  const shift = all[0]?.name === "instance-parameter" ? 1 : 0;
  const [result] = childrenOf(element, "return-value");
  return {
    name: element.attributes["c:identifier"] ?? "",
    doc: docOf(element),
    params: [...all.map((each) => valueFrom(each, shift)), ...(element.attributes.throws === "1" ? [THROWN] : [])],
    result: result && valueFrom(result, shift),
  };
}

function valueFrom(element: XmlElement, shift: number): GirValue {
  const { attributes } = element;
  const [array] = childrenOf(element, "array");
  const isOutput = attributes.direction === "out" || attributes.direction === "inout";
  return {
    name: attributes.name ?? "",
    cType: (array ?? childrenOf(element, "type")[0])?.attributes["c:type"] ?? "",
    doc: docOf(element),
    transfer: attributes["transfer-ownership"],
    direction: attributes.direction,
    isCallerAllocated: attributes["caller-allocates"] === "1",
    // An array with a name is a container, such as `GLib.PtrArray`.
    array: array && !array.attributes.name ? arrayOf(array, shift) : undefined,
    acceptsNull:
      attributes[isOutput ? "optional" : "nullable"] === "1" ||
      (!isOutput && attributes["allow-none"] === "1") ||
      undefined,
    scope: attributes.scope,
    closure: indexOf(attributes.closure, shift),
    destroy: indexOf(attributes.destroy, shift),
  };
}

function arrayOf({ attributes }: XmlElement, shift: number): ArrayAnnotation {
  const [length, fixedSize] = [indexOf(attributes.length, shift), indexOf(attributes["fixed-size"], 0)];
  const terminated = attributes["zero-terminated"];
  return { length, fixedSize, isTerminated: terminated ? terminated === "1" : length === undefined && !fixedSize };
}

function indexOf(written: string | undefined, shift: number): number | undefined {
  return /^\d{1,9}$/.test(written ?? "") ? Number(written) + shift : undefined;
}
