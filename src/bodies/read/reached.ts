/** Chooses what to read of a unit: the functions that are asked for, and then those that they call. */
import type { Cursor } from "../../clang/ast.js";
import { isInSystemHeader } from "../../clang/bodies.js";
import { CppKind, isCallableKind, isClassKind } from "../../clang/cpp-kinds.js";
import { CursorKind } from "../../clang/kinds.js";
import { isStandIn, type Scope } from "./scope.js";

/** How many functions of headers one unit may add. Templates can bring in tens of thousands. */
const MOST_FOLLOWED = 2500;
const HEADER = /\.(h|hh|hpp|hxx|h\+\+)$/i;
const STANDARD_NAMESPACE = /^(std|__gnu_cxx|__cxxabiv1)$/;

/** Definitions of functions and variables. Each has to be read before the next is asked for, to learn what it calls. */
export function* reachedFrom(topLevel: readonly Cursor[], scope: Scope): Generator<Cursor> {
  const seen = new Set<string>();
  const isNew = (cursor: Cursor) => seen.size < seen.add(scope.keyOf(cursor)).size;
  for (const cursor of startingPoints(topLevel, scope))
    if (cursor.kind === CursorKind.Variable || isNew(cursor)) yield cursor;
  const limit = seen.size + MOST_FOLLOWED;
  for (const declaration of scope.called) {
    if (seen.size >= limit) return;
    const { definition } = declaration;
    const isStandard = /^c:@N@(std|__gnu_cxx)@/.test(scope.callee(declaration).key);
    if (definition && !isStandard && !isStandIn(definition) && isNew(definition)) yield definition;
  }
}

function* startingPoints(cursors: readonly Cursor[], scope: Scope): Generator<Cursor> {
  const { wanted } = scope.hooks;
  for (const cursor of cursors) {
    const { kind } = cursor;
    const isScope = kind === CppKind.Namespace || kind === CppKind.LinkageBlock || kind === CppKind.Unexposed;
    if (!isScope && !isClassKind(kind) && !isCallableKind(kind) && kind !== CursorKind.Variable) continue;
    if (isScope) {
      if (!STANDARD_NAMESPACE.test(cursor.name)) yield* startingPoints(cursor.children(), scope);
      continue;
    }
    if (!cursor.isDefinition || isStandIn(cursor)) continue;
    const isInSource = !isInSystemHeader(cursor) && !HEADER.test(cursor.position?.file.path ?? "");
    if (isClassKind(kind)) {
      if (wanted || isInSource) yield* startingPoints(cursor.children(), scope);
    } else if (kind === CursorKind.Variable) {
      if (!isInSystemHeader(cursor) && mayHoldFunctions(cursor, scope)) yield cursor;
    } else if (wanted ? wanted.has(cursor.name) || wanted.has(scope.keyOf(cursor)) : isInSource) yield cursor;
  }
}

/** A variable matters only for the functions that it starts with. Tables of data can be very large. */
function mayHoldFunctions(variable: Cursor, scope: Scope): boolean {
  const type = scope.types.of(variable.type);
  return type.target?.kind === "function" || (type.hasPointers === true && type.size <= 4096);
}
