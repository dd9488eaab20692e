/** Numbers, booleans, characters and enums. */
import type { ValueNotes } from "../infer/annotations.js";
import type { CType } from "../model/types.js";
import { builtin, type Hint, none, union } from "./hint.js";
import { type Input, type MappingContext, type Output, valueInput } from "./mapping.js";

const int = builtin("int");

/** GCC tells `_Float32` from `float`, although the two are laid out alike. */
function isInterchangeFloat({ kind, typedefs }: CType): boolean {
  return kind === "real" && typedefs.some((name) => /^_Float\d+x?$/.test(name));
}

/** Complex numbers, 128-bit integers and `_Float32` and its kin have no converter of their own. */
function takesGeneralPath(type: CType): boolean {
  return type.kind === "complex" || isInterchangeFloat(type) || (type.kind === "integer" && type.size > 8);
}

export function scalarHint(type: CType, context: MappingContext, notes: ValueNotes = {}): Hint {
  const form = notes.as?.value;
  if (form === "int" || form === "bool") return builtin(form);
  switch (type.kind) {
    case "bool":
    case "complex":
      return builtin(type.kind);
    case "char":
      return builtin("str");
    case "real":
      return builtin("float");
    case "enum": {
      const name = context.className(type.id);
      return union(name !== undefined && { kind: "class", name }, int);
    }
    default:
      return int;
  }
}

export function scalarInput(type: CType, notes: ValueNotes, context: MappingContext): Input {
  if (type.kind === "handle")
    return valueInput((source, name) => `frl_get_handle(${source}, &${name})`, union(int, none));
  const hint = union(scalarHint(type, context, notes), type.kind === "char" && int);
  if (!takesGeneralPath(type)) return valueInput((source, name) => `FRL_GET(${source}, &${name})`, hint);
  return valueInput((source, name) => `frl_get_scalar(${source}, ${context.typeRef(type)}, &${name})`, hint);
}

export function scalarOutput(type: CType, notes: ValueNotes, context: MappingContext): Output {
  return { wrap: (value) => scalarObject(type, notes, context, value), hint: scalarHint(type, context, notes) };
}

function scalarObject(type: CType, notes: ValueNotes, context: MappingContext, value: string): string {
  const form = notes.as?.value;
  if (form === "bool") return `frl_from_bool(${value} != 0)`;
  if (takesGeneralPath(type)) return `frl_from_scalar(${context.typeRef(type)}, &${value})`;
  if (type.kind === "real") return `frl_from_double(${value})`;
  if (type.kind === "handle") return `frl_from_unsigned((frl_size)${value})`;
  const number = `FRL_FROM_INTEGER(${value})`;
  if (form === "int") return number;
  if (type.kind === "bool" || type.kind === "char") return `frl_from_${type.kind}(${value})`;
  const hasClass = type.kind === "enum" && context.className(type.id) !== undefined;
  return hasClass ? `frl_from_enum(${context.typeRef(type)}, ${number})` : number;
}

const numpyReals = { float: "float32", double: "float64", "long double": "longdouble" } as const;
const numpyComplexes = { float: "complex64", double: "complex128", "long double": "clongdouble" } as const;

/** The scalar type of an ndarray of such elements. */
export function numpyHint(type: CType, context: MappingContext): Hint {
  const named = (name: string): Hint => ({ kind: "numpy", name });
  switch (type.kind) {
    case "array":
      return type.element.kind === "char" ? named("bytes_") : numpyHint(type.element, context);
    case "enum":
      return numpyHint(context.lookup.enum(type.id).integer, context);
    case "integer":
      return named(type.size > 8 ? "void" : `${type.name.startsWith("unsigned") ? "u" : ""}int${type.size * 8}`);
    case "bool":
      return named("bool_");
    case "char":
      return union(named("int8"), named("uint8"));
    case "real":
      return named(numpyReals[type.name]);
    case "complex":
      return named(numpyComplexes[type.part]);
    case "void":
      return named("uint8");
    case "handle":
    case "pointer":
      return named("uintp");
    default:
      return named("void");
  }
}
