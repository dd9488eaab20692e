/** Prints Clang's types as C++. Clang's own text is relative to a scope, and has names that no code can use. */
import type { ClangType, Cursor } from "../../clang/ast.js";
import { isNoexcept } from "../../clang/cpp.js";
import { CppTypeKind } from "../../clang/cpp-kinds.js";
import { TypeKind } from "../../clang/kinds.js";
import { conventionOf } from "../declarations/windows.js";

interface Naming {
  tag(declaration: Cursor): { readonly spelling: string } | undefined;
  typedef(declaration: Cursor): string | undefined;
}

const DECLARATORS = new Map<number, string>([
  [TypeKind.Pointer, "*"],
  [CppTypeKind.LvalueReference, "&"],
  [CppTypeKind.RvalueReference, "&&"],
]);

export function isVaList(type: ClangType): boolean {
  return /^(struct |std::)?__va_list(_tag(\[1\]| \*))?$/.test(type.canonical.spelling);
}

/** The arguments in the last angle brackets of a type's spelling. */
export function printedArguments(spelling: string): string[] {
  let args: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: token, index } of spelling.matchAll(/'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|->|[<>(){},]/g)) {
    if (token === "<" && depth === 0) [args, start] = [[], index + 1];
    if (depth === 1 && (token === "," || token === ">")) {
      args.push(spelling.slice(start, index).trim());
      start = index + 1;
    }
    if ("<({".includes(token)) depth++;
    else if (">)}".includes(token)) depth--;
  }
  return args.filter((arg) => arg !== "");
}

function hasConvention(type: ClangType): boolean {
  if (type.kind === TypeKind.Pointer) return hasConvention(type.pointee);
  return type.kind === TypeKind.Function && conventionOf(type).convention !== undefined;
}

/** `inner` is the declarator so far, and `outer` the qualifiers of the typedefs that led here. */
export function printType(
  type: ClangType,
  naming: Naming,
  inner = "",
  outer: readonly string[] = [],
): string | undefined {
  const own = [...(type.isConst ? ["const"] : []), ...(type.isVolatile ? ["volatile"] : [])];
  const qualifiers = [...new Set([...outer, ...own])];
  const named = (base: string | undefined): string | undefined =>
    base && `${[...qualifiers, base].join(" ")}${inner === "" || inner[0] === "[" ? "" : " "}${inner}`;
  const grouped = /^[*&]/.test(inner) ? `(${inner})` : inner;
  if (isVaList(type)) return named("__builtin_va_list");
  const declarator = DECLARATORS.get(type.kind);
  if (declarator) return printType(type.pointee, naming, `${declarator}${[...qualifiers, inner].join(" ")}`.trimEnd());
  switch (type.kind) {
    case TypeKind.Typedef: {
      const { declaration } = type;
      return named(naming.typedef(declaration)) ?? printType(declaration.underlyingType, naming, inner, qualifiers);
    }
    case TypeKind.Elaborated:
      return printType(type.named, naming, inner, qualifiers);
    case TypeKind.Attributed:
      return printType(hasConvention(type.canonical) ? type.canonical : type.modified, naming, inner, qualifiers);
    case TypeKind.Record:
    case TypeKind.Enum:
      return named(naming.tag(type.canonical.declaration)?.spelling);
    case TypeKind.ConstantArray:
      return printType(type.element, naming, `${grouped}[${type.length}]`, qualifiers);
    case TypeKind.IncompleteArray:
      return printType(type.element, naming, `${grouped}[]`, qualifiers);
    case TypeKind.Function: {
      const params = type.canonical.parameterTypes().map((param) => printType(param, naming));
      if (params.includes(undefined)) return undefined;
      const list = [...params, ...(type.isVariadic ? ["..."] : [])].join(", ");
      const { convention } = conventionOf(type);
      const name = convention === undefined ? grouped : grouped.replace(/^\(?/, `$&${convention} `);
      return printType(type.result, naming, `${name}(${list})${isNoexcept(type) ? " noexcept" : ""}`);
    }
  }
  const { canonical } = type;
  if (canonical.key !== type.key) return printType(canonical, naming, inner, qualifiers);
  const { spelling } = canonical.unqualified;
  if (/nullptr_t$/.test(spelling)) return named("decltype(nullptr)");
  if (canonical.kind === CppTypeKind.Auto || /\((unnamed|anonymous|lambda)|type-parameter/.test(spelling)) {
    return undefined;
  }
  // A member pointer has a declarator of its own, which another cannot simply follow.
  return named(canonical.kind === CppTypeKind.MemberPointer ? `__typeof__(${spelling})` : spelling);
}
