/** Each form's type in TypeScript, and its codec from runtime/embed/typescript/codecs.ts. */
import type { NumberName } from "./description.js";
import type { Form, NamedValue } from "./forms.js";

/** The name by which the module calls a class. */
export type ClassNames = (id: string) => string;

const bitsOf = (name: NumberName) => Number(/\d+/.exec(name)?.[0] ?? 8);

function typedArray(name: NumberName): string {
  if (name.startsWith("complex")) return `Float${bitsOf(name) / 2}Array`;
  if (name === "bool") return "Uint8Array";
  return `${name.endsWith("int64") ? "Big" : ""}${name[0]?.toUpperCase()}${name.slice(1)}Array`;
}

/** Only NumPy's 64-bit integers: a plain `int` is far more often a count than a hash. */
const isBigInt = ({ type }: Form) => type.kind === "scalar" && type.name.endsWith("int64") && !!type.adapter;

/** An argument may be more things than a result is. */
export function typeText(form: Form, classNames: ClassNames, isArgument: boolean): string {
  const { type, item = form, struct } = form;
  const inner = (each: Form) => typeText(each, classNames, isArgument);
  const readonly = isArgument ? "readonly " : "";
  switch (type.kind) {
    case "scalar":
      if (form.kind === "BOOL" || form.kind === "COMPLEX") return form.kind === "BOOL" ? "boolean" : "Complex";
      if (isArgument && type.name.endsWith("int64")) return "number | bigint";
      return isBigInt(form) ? "bigint" : "number";
    case "text":
      return "string";
    case "bytes":
      return "Uint8Array";
    case "list": {
      const array = `${readonly}${/ /.test(inner(item)) ? `(${inner(item)})` : inner(item)}[]`;
      const isNumber = isArgument && item.type.kind === "scalar" && item.kind !== "BOOL" && item.kind !== "COMPLEX";
      return isNumber ? `ArrayLike<${inner(item)}>` : array;
    }
    case "dict": {
      const [key, value] = item.struct?.namedValues.map((namedValue) => inner(namedValue.form)) ?? [];
      if (!isArgument) return `Map<${key}, ${value}>`;
      return `ReadonlyMap<${key}, ${value}>${key === "string" ? ` | Readonly<Record<string, ${value}>>` : ""}`;
    }
    case "tuple":
      return `${readonly}[${struct?.namedValues.map((namedValue) => inner(namedValue.form)).join(", ")}]`;
    case "optional":
      return `${inner(item)} | null`;
    case "array": {
      const data = typedArray(type.element);
      return isArgument ? `${data} | { data: ${data}; shape: readonly number[] }` : `NDArray<${data}>`;
    }
    case "class":
      return classNames(type.id);
  }
}

export const codecName = ({ number }: Form) => `$form${number}`;

export function memberCodecs(namedValues: readonly NamedValue[]): string {
  return `[${namedValues.map(({ pythonName, form }) => `[${JSON.stringify(pythonName)}, ${codecName(form)}]`).join(", ")}]`;
}

export function codecText(form: Form, classNames: ClassNames): string {
  const { kind, type, item = form, struct } = form;
  const size = type.kind === "scalar" ? bitsOf(type.name) / 8 : 4;
  switch (kind) {
    case "SIGNED":
    case "UNSIGNED":
      return `codecs.integer(${size}, ${kind === "SIGNED"}, ${isBigInt(form)})`;
    case "REAL":
      return `codecs.real(${size})`;
    case "COMPLEX":
      return `codecs.record([["re", ${codecName(item)}], ["im", ${codecName(item)}]])`;
    case "LIST":
      return `codecs.${type.kind === "dict" ? "map" : "list"}(${codecName(item)})`;
    case "ARRAY":
    case "CONST_ARRAY":
      return `codecs.array(${type.kind === "array" && typedArray(type.element)}, ${item.kind === "COMPLEX" ? 2 : 1})`;
    case "HANDLE":
      return `codecs.handle(() => ${type.kind === "class" && classNames(type.id)}.prototype)`;
    case "STRUCT":
      return `codecs.${type.kind === "tuple" ? "tuple" : "record"}(${memberCodecs(struct?.namedValues ?? [])})`;
    default:
      return `codecs.${kind.toLowerCase()}(${form.item ? codecName(item) : ""})`;
  }
}
