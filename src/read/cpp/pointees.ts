/** Finds what the fields of a class can point to, private ones too, which shows what its setters may store. */
import type { ClangType, Cursor } from "../../clang/ast.js";
import { typeArguments } from "../../clang/cpp.js";
import { TypeKind } from "../../clang/kinds.js";
import type { CType } from "../../model/types.js";
import type { CppReaderContext } from "./context.js";
import { CONTAINER, partsOf, withoutArrays } from "./copying.js";
import { standardName } from "./entities.js";

export function pointeesOf(definition: Cursor, { members, types }: CppReaderContext): CType[] {
  const found = new Map<unknown, CType>();
  const note = (pointee: ClangType | undefined, isConst = false): void => {
    if (!pointee) return;
    const type = types.read(pointee.canonical);
    if (type.kind !== "pointer" && type.kind !== "function" && type.kind !== "unsupported")
      found.set(`${pointee.canonical.key} ${isConst}`, isConst ? { ...type, isConst } : type);
  };
  const pending = new Map([[definition.type.canonical.key, definition.type.canonical]]);
  for (const type of pending.values()) {
    if (type.kind === TypeKind.Pointer) note(type.pointee);
    if (type.kind !== TypeKind.Record) continue;
    const standard = standardName(type.declaration);
    const { definition: own } = type.declaration;
    if (standard === "basic_string_view" || standard === "span") note(typeArguments(type)[0], standard !== "span");
    const parts =
      standard === undefined ? own && partsOf(own, members) : CONTAINER.test(standard) && typeArguments(type);
    for (const part of parts || []) if (part) pending.set(withoutArrays(part).key, withoutArrays(part));
  }
  return [...found.values()];
}
