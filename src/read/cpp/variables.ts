/** Reads the variables of namespaces, and static data members. */
import type { Cursor } from "../../clang/ast.js";
import { constantValue, templateOf } from "../../clang/cpp.js";
import type { CppName } from "../../model/cpp.js";
import type { ConstantDeclaration, VariableDeclaration } from "../../model/declarations.js";
import { assignable } from "../../model/spelling.js";
import { isScalar } from "../../model/types.js";
import type { CppReaderContext } from "./context.js";
import { textBeforeName } from "./entities.js";

/** One that is initialised inside its class has to be constant, and need not be defined anywhere. */
function hasConstantValue(cursor: Cursor): boolean {
  if (!cursor.initializer) return false;
  return !cursor.isDefinition || /\bconstexpr\b/.test(textBeforeName(cursor)) || constantValue(cursor) !== undefined;
}

export function readVariable(
  cursor: Cursor,
  cpp: CppName,
  context: CppReaderContext,
): ConstantDeclaration | VariableDeclaration {
  const { declarations, scope, places, docs, types } = context;
  const versions = declarations.variables.get(cursor.entity) ?? [cursor];
  // A later declaration may complete an array's type.
  const last = versions.at(-1) ?? cursor;
  const pattern = templateOf(cursor);
  const shown = versions.find(({ position }) => scope.isOwn(position)) ?? cursor;
  const type = types.ofDeclaration(last);
  const common = { name: cpp.qualifiedName, cpp, place: places.of(shown.position), doc: docs.of(shown, ...versions) };
  const isValue = isScalar(type) || (type.kind === "pointer" && !type.reference);
  if (
    isValue &&
    type.isConst &&
    !type.isVolatile &&
    [...versions, ...(pattern ? [pattern] : [])].some(hasConstantValue)
  ) {
    return { kind: "constant", ...common, type: assignable(type), symbols: [] };
  }
  const symbols = pattern || last.definition ? [] : [last.linkerName];
  return { kind: "variable", ...common, type, isThreadLocal: last.isThreadLocal, symbols };
}
