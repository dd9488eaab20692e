/** Prints types as C text. */
import type { Lookup } from "./lookup.js";
import type { CType, Signature } from "./types.js";

/** `type` without its outermost qualifiers, so that a variable of it can be assigned. */
export function assignable(type: CType): CType {
  if (!type.isConst && !type.isVolatile && !type.isAtomic) return type;
  // A handle has no other spelling than its first typedef, which is never the one that adds `const`.
  const typedefs = !type.qualifiedByTypedef ? type.typedefs : type.kind === "handle" ? type.typedefs.slice(-1) : [];
  const plain = { ...type, isConst: false, isVolatile: false, isAtomic: false, typedefs, qualifiedByTypedef: false };
  return plain.kind === "array" ? { ...plain, element: assignable(plain.element) } : plain;
}

/** The declaration of `name` as a `type`: `int (*name)[3]`. With no name, the type alone. A reference is a pointer. */
export function spell(type: CType, lookup: Lookup, name = ""): string {
  const qualifiers = type.qualifiedByTypedef ? "" : qualifierText(type);
  const named = (base: string): string => `${qualifiers}${base}${name === "" || name[0] === "[" ? "" : " "}${name}`;
  const [typedef] = type.typedefs;
  if (typedef !== undefined) return named(typedef);
  switch (type.kind) {
    case "void":
    case "char":
      return named(type.kind);
    case "handle":
      return named("void *");
    case "bool":
      return named("_Bool");
    case "integer":
    case "real":
      return named(type.name);
    case "complex":
      return named(`${type.part} _Complex`);
    case "enum":
      return named(lookup.enum(type.id).spelling);
    case "record":
      return named(lookup.record(type.id).spelling);
    case "standard":
    case "unsupported":
      return named(type.spelling);
    case "pointer": {
      const inner = `*${qualifiers}${name}`.trimEnd();
      const { kind, typedefs } = type.target;
      const bindsTighter = typedefs.length === 0 && (kind === "array" || kind === "function");
      if (!bindsTighter) return spell(type.target, lookup, inner);
      if (type.target.kind !== "function") return spell(type.target, lookup, `(${inner})`);
      return spell({ ...type.target, convention: undefined }, lookup, `(${withConvention(type.target, inner)})`);
    }
    case "array":
      return spell(type.element, lookup, `${name}[${type.length ?? ""}]`);
    case "function": {
      const declarator = `${withConvention(type, name)}(${parameterList(type, lookup, false)})${type.isNoexcept ? " noexcept" : ""}`;
      const isLowered = type.resultBinding !== undefined || (type.result.kind === "pointer" && type.result.reference);
      return isLowered ? `${type.writtenResult} ${declarator}` : spell(type.result, lookup, declarator);
    }
  }
}

/** Every compiler takes a calling convention just before the name, or before the `*` of a pointer. */
export function withConvention({ convention }: Signature, declarator: string): string {
  return convention === undefined ? declarator : `${convention} ${declarator}`;
}

/** A function's prototype as a reader expects it, with its parameters' names. */
export function spellPrototype(name: string, signature: Signature, lookup: Lookup): string {
  return spell(signature.result, lookup, `${name}(${parameterList(signature, lookup, true)})`);
}

function qualifierText(type: CType): string {
  return `${type.isConst ? "const " : ""}${type.isVolatile ? "volatile " : ""}${type.isAtomic ? "_Atomic " : ""}`;
}

function parameterList(signature: Signature, lookup: Lookup, withNames: boolean): string {
  const params = signature.params.map(
    ({ type, name, written }) => written ?? spell(type, lookup, withNames ? name : ""),
  );
  if (signature.isVariadic && signature.hasPrototype) params.push("...");
  return params.length === 0 && signature.hasPrototype ? "void" : params.join(", ");
}

/** A name as Python and the configuration know it: `__size` is `size`. */
export function withoutUnderscores(name: string): string {
  return name.replace(/^_+(?=[^\d_])/, "");
}
