/** Small questions about C++ declarations and types that every reader has. */
import type { ClangType, Cursor } from "../../clang/ast.js";
import { accessOf, is, semanticParent, templateOf } from "../../clang/cpp.js";
import { CppKind, isClassKind, isReferenceKind } from "../../clang/cpp-kinds.js";
import { TypeKind } from "../../clang/kinds.js";

/** The nearest namespace, class or function around it that a qualified name would mention. */
export function ownerOf(cursor: Cursor): Cursor | undefined {
  let owner = semanticParent(cursor);
  while (owner && isTransparent(owner)) owner = semanticParent(owner);
  return owner;
}

function isTransparent(scope: Cursor): boolean {
  if (scope.kind === CppKind.Namespace) return is(scope, "inline namespace") || is(scope, "unnamed");
  return scope.kind === CppKind.LinkageBlock || scope.isAnonymousMember;
}

export function namespacesOf(cursor: Cursor): string[] {
  const names: string[] = [];
  for (let owner = ownerOf(cursor); owner; owner = ownerOf(owner)) {
    if (owner.kind === CppKind.Namespace) names.unshift(owner.name);
  }
  return names;
}

export function isStandardNamespace(name: string | undefined): boolean {
  return name === "std" || /^__(gnu_|cxxabi|pstl)/.test(name ?? "");
}

export function isStandard(cursor: Cursor): boolean {
  return isStandardNamespace(namespacesOf(cursor)[0]);
}

/** For a declaration of the standard library, its name after `std::`: `vector`, `chrono::duration`. */
export function standardName(cursor: Cursor): string | undefined {
  const [outermost, ...inner] = namespacesOf(cursor);
  return isStandardNamespace(outermost) ? [...inner, cursor.name].join("::") : undefined;
}

/** Within its own class. A template's instance has no access of its own. */
export function isPublic(cursor: Cursor): boolean {
  return accessOf((isClassKind(cursor.kind) && templateOf(cursor)) || cursor) === "public";
}

/** The definition of the class that `type` is, if it is a complete one. */
export function classOf(type: ClangType): Cursor | undefined {
  const { canonical } = type;
  return canonical.kind === TypeKind.Record ? canonical.declaration.definition : undefined;
}

/** Without outer typedefs and their qualifiers, but with the typedefs of its parts. */
export function desugared(type: ClangType): ClangType {
  if (type.kind === TypeKind.Typedef) return desugared(type.declaration.underlyingType);
  if (type.kind === TypeKind.Elaborated) return desugared(type.named);
  if (type.kind === TypeKind.Attributed) return desugared(type.modified);
  return type.kind === type.canonical.kind ? type : type.canonical;
}

export function withoutReference(type: ClangType): ClangType {
  return isReferenceKind(type.canonical.kind) ? desugared(type).pointee : type;
}

/** What is written before its name, such as `static consteval int`. */
export function textBeforeName({ start, position }: Cursor): string {
  return start && start.file === position?.file ? start.file.bytes.slice(start.offset, position.offset) : "";
}

export function addTo<Key, Value>(table: Map<Key, [Value, ...Value[]]>, key: Key, value: Value): void {
  if (!table.get(key)?.push(value)) table.set(key, [value]);
}
