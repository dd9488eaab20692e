/** The C form of each Python type: the parameters or members that it takes, and its entry in the runtime's tables. */
import type { Field, NumberName, PythonClass, PythonType, Recipe } from "./description.js";
import { LocalNames, type Namespace } from "./names.js";

/** One parameter or member. */
export interface Part {
  /** Its name, from that of the whole value. */
  readonly name: (whole: string) => string;
  /** Its type as an argument or a member, and as a result, which the caller owns. */
  readonly given: string;
  readonly owned: string;
}

export type FormKind =
  | ("BOOL" | "SIGNED" | "UNSIGNED" | "REAL" | "COMPLEX" | "TEXT" | "BYTES" | "LIST" | "ARRAY" | "CONST_ARRAY")
  | ("HANDLE" | "STRUCT" | "NULLABLE" | "FLAGGED" | "INDIRECT");

interface Layout {
  readonly kind: FormKind;
  /** For the names of structs that hold it. */
  readonly stem: string;
  readonly parts: readonly Part[];
  readonly item?: Form;
  readonly struct?: Struct;
  readonly adapter?: Recipe | undefined;
}

export interface Form extends Layout {
  readonly number: number;
  readonly type: PythonType;
}

/** A value as parameters or members, with a name for each of its parts. */
export interface NamedValue {
  readonly pythonName: string;
  readonly form: Form;
  readonly names: readonly string[];
}

export interface Struct {
  readonly name: string;
  readonly doc: string;
  readonly namedValues: readonly NamedValue[];
  /** The function that releases what its members point to, if they do. */
  readonly releaser: string | undefined;
}

const isPointerLike = ({ kind }: Form) => ["TEXT", "BYTES", "LIST", "ARRAY", "CONST_ARRAY", "HANDLE"].includes(kind);
const whole = (given: string, owned = given): Part => ({ name: (name) => name, given, owned });
const suffixed = (suffix: string, type: string): Part => ({ ...whole(type), name: (name) => `${name}_${suffix}` });

export const declare = (type: string, name: string) => (type.endsWith("*") ? `${type}${name}` : `${type} ${name}`);
export const pointerTo = (type: string) => declare(type, "*");
const constPointerTo = (type: string) => (type.endsWith("*") ? `${type}const *` : `const ${type} *`);

/** The values' own names come first, so that it is the `x_count` of a list `x` that gives way. */
export function nameValues(values: readonly (readonly [string, Form])[], names: Namespace): NamedValue[] {
  const named = values.map(([pythonName, form]) => ({ pythonName, form, first: names.take(pythonName) }));
  return named.map(({ pythonName, form, first }) => {
    const others = form.parts.slice(1).map((part) => names.take(part.name(pythonName)));
    return { pythonName, form, names: [first, ...others] };
  });
}

/** Each part of each value, with its C name. */
export function namedParts(namedValues: readonly NamedValue[]): { name: string; part: Part }[] {
  return namedValues.flatMap(({ form, names }) =>
    form.parts.map((part, index) => ({ name: names[index] ?? "", part })),
  );
}

/** The members that a caller has to release, as paths. Handles are left to be released one by one. */
export function ownedPointers({ form, names: [name = ""] }: NamedValue): string[] {
  const { kind, struct } = form.kind === "NULLABLE" || form.kind === "FLAGGED" ? (form.item ?? form) : form;
  if (struct) return struct.namedValues.flatMap(ownedPointers).map((path) => `${name}.${path}`);
  return ["TEXT", "BYTES", "LIST", "ARRAY", "CONST_ARRAY"].includes(kind) ? [name] : [];
}

export class Forms {
  /** Each comes after those that it refers to, as does each struct. */
  readonly all: Form[] = [];
  readonly structs: Struct[] = [];
  private readonly known = new Map<string, Form>();
  private readonly madeUp = new Map<string, Struct>();

  constructor(
    private readonly prefix: string,
    private readonly symbols: Namespace,
    private readonly findClass: (id: string) => { readonly cls: PythonClass; readonly symbol: string },
  ) {}

  of(type: PythonType): Form {
    return this.remember("value", type, () => ({ adapter: type.adapter, ...this.layoutOf(type) }));
  }

  /** An optional number or struct is a pointer, which is easier to pass than a value and a flag. */
  ofArgument(type: PythonType): Form {
    const item = type.kind === "optional" && this.of(type.value);
    if (!item || isPointerLike(item)) return this.of(type);
    const parts = [whole(constPointerTo(this.single(item).given))];
    return this.remember("argument", type, () => ({ kind: "INDIRECT", stem: item.stem, parts, item }));
  }

  private remember(use: string, type: PythonType, make: () => Layout): Form {
    const key = JSON.stringify([use, type]);
    let form = this.known.get(key);
    if (!form) {
      form = { ...make(), type, number: this.all.length };
      this.known.set(key, form);
      this.all.push(form);
    }
    return form;
  }

  private layoutOf(type: PythonType): Layout {
    switch (type.kind) {
      case "scalar":
        return this.numberLayout(type.name);
      case "text":
        return { kind: "TEXT", stem: "str", parts: [whole("const char *", "char *")] };
      case "bytes":
        return {
          kind: "BYTES",
          stem: "bytes",
          parts: [whole("const uint8_t *", "uint8_t *"), suffixed("size", "size_t")],
        };
      case "list":
        return this.listLayout(this.of(type.item));
      case "dict": {
        const entry: PythonType = { kind: "tuple", items: [type.key, type.value] };
        return this.listLayout(this.remember("entry", entry, () => this.tupleLayout(entry.items, ["key", "value"])));
      }
      case "tuple":
        return this.tupleLayout(type.items);
      case "optional": {
        const item = this.of(type.value);
        const stem = `optional_${item.stem}`;
        if (isPointerLike(item)) return { kind: "NULLABLE", stem, parts: item.parts, item };
        return {
          kind: "FLAGGED",
          stem,
          parts: [...item.parts, { ...whole("bool"), name: (name) => `has_${name}` }],
          item,
        };
      }
      case "array": {
        const item = this.of({ kind: "scalar", name: type.element });
        const { given } = this.single(item);
        const data = whole(type.isConst ? constPointerTo(given) : pointerTo(given), pointerTo(given));
        const parts = [data, suffixed("ndim", "int"), suffixed("shape", "const size_t *")];
        const stem = `${type.isConst ? "const_" : ""}${item.stem}_array`;
        return { kind: type.isConst ? "CONST_ARRAY" : "ARRAY", stem, parts, item };
      }
      case "class":
        return this.classLayout(type.id);
    }
  }

  private numberLayout(name: NumberName): Layout {
    if (name === "bool") return { kind: "BOOL", stem: name, parts: [whole(name)] };
    if (name === "float32" || name === "float64") {
      const stem = name === "float32" ? "float" : "double";
      return { kind: "REAL", stem, parts: [whole(stem)] };
    }
    if (name === "complex64" || name === "complex128") {
      const half = this.of({ kind: "scalar", name: name === "complex64" ? "float32" : "float64" });
      const struct = this.madeUpStruct(
        name,
        nameValues(
          [
            ["re", half],
            ["im", half],
          ],
          new LocalNames(this.prefix),
        ),
      );
      return { kind: "COMPLEX", stem: name, parts: [whole(struct.name)], item: half };
    }
    return { kind: name.startsWith("u") ? "UNSIGNED" : "SIGNED", stem: name, parts: [whole(`${name}_t`)] };
  }

  private listLayout(item: Form): Layout {
    const { given, owned } = this.single(item);
    const parts = [whole(constPointerTo(given), pointerTo(owned)), suffixed("count", "size_t")];
    return { kind: "LIST", stem: `${item.stem}_list`, parts, item };
  }

  private tupleLayout(items: readonly PythonType[], names?: readonly string[]): Layout {
    const namedValues = this.membersOf(items.map((type, index) => ({ name: names?.[index] ?? `item${index}`, type })));
    const stem = `${namedValues.map(({ form }) => form.stem).join("_")}_${names ? "entry" : "tuple"}`;
    const struct = this.madeUpStruct(stem, namedValues);
    return { kind: "STRUCT", stem, parts: [whole(struct.name)], struct };
  }

  private classLayout(id: string): Layout {
    const { cls, symbol } = this.findClass(id);
    const common = { stem: cls.name, adapter: cls.adapter };
    if (cls.kind === "enum") return { ...common, kind: "SIGNED", parts: [whole(symbol)] };
    if (cls.kind === "handle") return { ...common, kind: "HANDLE", parts: [whole(pointerTo(symbol))] };
    const struct = this.addStruct(symbol, cls.doc, this.membersOf(cls.fields), true);
    return { ...common, kind: "STRUCT", parts: [whole(symbol)], struct };
  }

  private membersOf(fields: readonly Field[]): NamedValue[] {
    return nameValues(
      fields.map(({ name, type }) => [name, this.of(type)]),
      new LocalNames(this.prefix),
    );
  }

  /** The form as one C type, which an item of a list has to be. */
  private single(form: Form): Part {
    const [only, second] = form.parts;
    if (only && !second) return only;
    const { kind } = form.kind === "NULLABLE" ? (form.item ?? form) : form;
    const names = { FLAGGED: ["value", "has_value"], LIST: ["items", "count"], BYTES: ["data", "size"] }[
      kind as string
    ];
    const namedValue = { pythonName: "", form, names: names ?? ["data", "ndim", "shape"] };
    return whole(this.madeUpStruct(form.stem, [namedValue]).name);
  }

  private madeUpStruct(stem: string, namedValues: readonly NamedValue[]): Struct {
    const key = JSON.stringify([stem, namedParts(namedValues)]);
    let struct = this.madeUp.get(key);
    if (!struct) {
      struct = this.addStruct(this.symbols.take(`${this.prefix}_${stem}`), "", namedValues, stem.endsWith("_tuple"));
      this.madeUp.set(key, struct);
    }
    // Types with one layout share the struct, but may still convert differently.
    return { ...struct, namedValues };
  }

  private addStruct(name: string, doc: string, namedValues: readonly NamedValue[], mayBeResult: boolean): Struct {
    const needsReleaser = mayBeResult && namedValues.flatMap(ownedPointers).length > 0;
    const struct = {
      name,
      doc,
      namedValues,
      releaser: needsReleaser ? this.symbols.take(`${name}_release`) : undefined,
    };
    this.structs.push(struct);
    return struct;
  }
}
