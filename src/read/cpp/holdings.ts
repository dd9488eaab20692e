/** Finds the fields, private ones too, through which a class owns objects that it may destroy before its own end. */
import type { ClangType, Cursor } from "../../clang/ast.js";
import { typeArguments } from "../../clang/cpp.js";
import { TypeKind } from "../../clang/kinds.js";
import type { Holding } from "../../model/cpp.js";
import { isIdentifier } from "../text/tokens.js";
import type { CppReaderContext } from "./context.js";
import { standardName } from "./entities.js";

/** For each standard class: the way to what it holds, and which template argument that is. */
const ROUTES: readonly (readonly [RegExp, Holding["steps"], number])[] = [
  [/^(vector|deque|(forward_)?list|array|(unordered_)?(multi)?set)$/, ["each"], 0],
  [/^(unordered_)?(multi)?map$/, ["each", "second"], 1],
  [/^(unique|shared)_ptr$/, ["target"], 0],
];

function routeInto(type: ClangType | undefined, context: CppReaderContext): Omit<Holding, "field"> | undefined {
  const record = type?.canonical.kind === TypeKind.Record ? type.canonical.declaration : undefined;
  if (!type || !record) return undefined;
  const standard = standardName(record);
  if (standard === undefined) {
    const id = context.names.tag(record)?.id;
    return id === undefined ? undefined : { id, steps: [] };
  }
  const [, steps, position] = ROUTES.find(([pattern]) => pattern.test(standard)) ?? [];
  const inner = position === undefined ? undefined : routeInto(typeArguments(type.canonical)[position], context);
  return steps && inner && { id: inner.id, steps: [...steps, ...inner.steps] };
}

export function holdingsOf(definition: Cursor, context: CppReaderContext): Holding[] {
  return definition.type.fields().flatMap(({ name, type }) => {
    const route = isIdentifier(name) ? routeInto(type, context) : undefined;
    const isFlat = route?.steps.length === 1 && /^(vector|array)$/.test(standardName(type.canonical.declaration) ?? "");
    // The elements of a plain vector are watched by its bounds, at no cost for each.
    return route && route.steps.length > 0 && !isFlat ? [{ field: name, ...route }] : [];
  });
}
