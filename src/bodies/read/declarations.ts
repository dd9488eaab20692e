/** Reads the functions and global variables of a source file, and of the project's headers that it includes. */

import type { Cursor } from "../../clang/ast.js";
import { BodyKind, isInSystemHeader, type Tree, treeOf, visiblePosition } from "../../clang/bodies.js";
import { CppKind, isCallableKind, isClassKind, isMethodKind, isReferenceKind } from "../../clang/cpp-kinds.js";
import { realPathOf, type SourceFile } from "../../clang/files.js";
import { CursorKind } from "../../clang/kinds.js";
import type { Clang, ClangMessage } from "../../clang/unit.js";
import {
  type Definition,
  type Expr,
  type Skipped,
  type SourceUnit,
  type Statement,
  type Type,
  UNKNOWN_TYPE,
} from "../syntax/tree.js";
import { readInitializers } from "./exact-cpp.js";
import { operands } from "./expressions.js";
import type { ReadHooks } from "./hooks.js";
import { MISSING_HEADER, parseSource, type Source } from "./parse.js";
import { reachedFrom } from "./reached.js";
import { isStandIn, Scope } from "./scope.js";
import { BodyReader } from "./statements.js";
import { pointerTo } from "./types.js";

const OBJECT_POINTER: Type = {
  kind: "pointer",
  spelling: "this",
  size: 8,
  target: { ...UNKNOWN_TYPE, kind: "record" },
};

const CONTAINERS: readonly number[] = [
  CppKind.Namespace,
  CppKind.LinkageBlock,
  CppKind.Unexposed,
  CppKind.ClassTemplate,
];

/** libclang may crash on any input, so call this in a child process. The result can be sent with `v8.serialize`. */
export function readSource(clang: Clang, source: Source, hooks: ReadHooks = {}): SourceUnit {
  const { file } = source;
  const { unit, errors } = parseSource(clang, source, hooks.standIns);
  const scope = new Scope(file, hooks);
  const reader = new BodyReader(scope);
  const functions: Definition[] = [];
  const skipped: Skipped[] = [];

  const skippedFiles = new Map<SourceFile, boolean>();
  const isInSkippedHeader = ({ position }: Cursor): boolean => {
    if (!hooks.skipsHeader || !position) return false;
    const isSkipped =
      skippedFiles.get(position.file) ??
      (position.file.realPath !== realPathOf(file) && hooks.skipsHeader(position.file));
    skippedFiles.set(position.file, isSkipped);
    return isSkipped;
  };

  const readDefinition = (cursor: Cursor): void => {
    const result = readWithinStack(treeOf(cursor), reader, errors);
    if (typeof result === "string") skipped.push({ name: cursor.name, reason: result, at: scope.spot(cursor) });
    else if (result) functions.push(result);
  };

  const visit = (cursor: Cursor): void => {
    const { kind } = cursor;
    const isFunction = isCallableKind(kind) || kind === CppKind.FunctionTemplate;
    const isContainer = CONTAINERS.includes(kind) || isClassKind(kind);
    if (!(isFunction || isContainer || kind === CursorKind.Variable) || isInSystemHeader(cursor)) return;
    if (isStandIn(cursor) || isInSkippedHeader(cursor)) return;
    if (isContainer) for (const member of cursor.children()) visit(member);
    else if (!isFunction) {
      if (!cursor.isExtern || cursor.isDefinition) reader.global(treeOf(cursor));
    } else if (cursor.isDefinition) readDefinition(cursor);
  };
  if (hooks.isExact) {
    for (const cursor of reachedFrom(unit.topLevel, scope)) {
      if (cursor.kind === CursorKind.Variable) reader.global(treeOf(cursor));
      else readDefinition(cursor);
    }
  } else for (const cursor of unit.topLevel) visit(cursor);

  const placed = errors.map(({ text, position }) => ({ text, at: position && scope.spotAt(position) }));
  return {
    functions,
    globals: scope.globals,
    skipped,
    files: hooks.isExact ? unit.includedFiles() : [],
    missingHeaders: placed.flatMap(({ text, at }) => {
      const name = MISSING_HEADER.exec(text)?.[1];
      return name === undefined ? [] : [{ name, at }];
    }),
    errors: placed.filter(({ text }) => !MISSING_HEADER.test(text)),
  };
}

function readWithinStack(...args: Parameters<typeof readFunction>): ReturnType<typeof readFunction> {
  try {
    return readFunction(...args);
  } catch (error) {
    if (error instanceof RangeError) return "it is nested too deeply";
    throw error;
  }
}

/** A string is the reason why the function cannot be read. */
function readFunction(
  tree: Tree,
  reader: BodyReader,
  errors: readonly ClangMessage[],
): Definition | string | undefined {
  const { scope } = reader;
  const block = tree.parts.findLast(({ kind }) => kind === BodyKind.Block || kind === BodyKind.Try);
  if (!block) return undefined;
  const faults = errors.filter((error) => holds(tree, error));
  scope.locals.clear();
  // Errors anywhere in the unit count, because Clang reports none where a faulty declaration is used.
  scope.hasErrors = errors.length > 0;
  scope.returnsReference = scope.hooks.isExact === true && isReferenceKind(tree.type.result.canonical.kind);
  scope.self = isMethodKind(tree.kind)
    ? { name: "this", type: scope.hooks.isExact ? OBJECT_POINTER : UNKNOWN_TYPE }
    : undefined;
  const parameters = tree.parts.filter(({ kind }) => kind === CursorKind.Parameter).map((part) => scope.declare(part));
  // A constructor's initialisers hand values to its members.
  const given = tree.kind === CppKind.Constructor ? operands(tree) : [];
  const initializers: Expr[] =
    scope.hooks.isExact && given.length > 0
      ? readInitializers(tree, reader)
      : [{ kind: "opaque", parts: given.map((part) => reader.expression(part)) }];
  const start = initializers.map((value): Statement => ({ kind: "expression", value }));
  const body: Statement = { kind: "block", body: [...start, reader.statement(block)] };

  for (const fault of faults) {
    const text = textAround(fault, block);
    const words = new Set(text.code.match(/\w+/g));
    const isJump = (word: string) => /^(return|goto|break|continue)$/.test(word) || scope.hooks.isReturnMacro?.(word);
    // Without a jump that Clang dropped, the graph would have paths that the function lacks.
    if (text.isLost && [...words].some(isJump)) {
      return `it does not compile: ${fault.text} (line ${fault.position?.line})`;
    }
    for (const variable of scope.locals.values()) if (words.has(variable.name)) variable.isHidden = true;
  }
  const result = scope.types.of(tree.type.result);
  const end = scope.spotAt(visiblePosition(block, "end"));
  return {
    name: tree.name,
    key: scope.keyOf(tree),
    parameters: scope.self ? [scope.self, ...parameters] : parameters,
    result: scope.returnsReference ? pointerTo(result) : result,
    body,
    isDamaged: faults.length > 0,
    ...(scope.hooks.isExact && errors.some(isMissing) && hasConditions(block) && { dependsOnMissingHeader: true }),
    at: scope.spot(tree),
    end: { ...end, column: Math.max(1, end.column - 1) },
  };
}

const isMissing = ({ text }: ClangMessage) => MISSING_HEADER.test(text);

function hasConditions({ start, end }: Tree): boolean {
  return start !== undefined && /^\s*#\s*if/m.test(start.file.bytes.slice(start.offset, end?.offset));
}

function holds(tree: Tree, { position }: ClangMessage): boolean {
  const [start, end] = [tree.start, tree.end];
  if (!position || !start || !end || position.file !== start.file) return false;
  return start.offset <= position.offset && position.offset <= end.offset;
}

/** The text of the statement with an error. If Clang dropped that statement, the text between its two neighbours. */
function textAround(error: ClangMessage, within: Tree): { code: string; isLost: boolean } {
  const inner = within.parts.find((part) => part.kind >= BodyKind.UnexposedStatement && holds(part, error));
  if (inner) return textAround(error, inner);
  const { offset = 0, file } = error.position ?? {};
  const bytes = file?.bytes ?? "";
  const kept = within.parts.find((part) => holds(part, error));
  const before = within.parts.findLast((part) => (part.end?.offset ?? 0) <= offset)?.end ?? within.start;
  const after = within.parts.find((part) => (part.start?.offset ?? 0) > offset)?.start ?? within.end;
  if (!kept) return { code: bytes.slice(before?.offset, after?.offset), isLost: within.kind !== BodyKind.Return };
  return {
    code: bytes.slice(kept.start?.offset, Math.max(kept.end?.offset ?? 0, bytes.indexOf(";", offset))),
    isLost: false,
  };
}
