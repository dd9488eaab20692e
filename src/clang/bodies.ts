/** What libclang says about the statements and expressions of a function's body. */
import koffi from "koffi";
import { type Api, bindOptional, type Handle, layouts, type Prototype, type RawCursor, takeString } from "./api.js";
import { Cursor } from "./ast.js";
import type { Position } from "./files.js";

export const BodyKind = {
  MemberName: 47,
  LabelName: 48,
  /** Mostly implicit conversions, but also designated initialisers and what Clang keeps of an error. */
  Unexposed: 100,
  Name: 101,
  Member: 102,
  Call: 103,
  Integer: 106,
  Real: 107,
  Text: 109,
  Character: 110,
  Parentheses: 111,
  Unary: 112,
  Subscript: 113,
  Binary: 114,
  CompoundAssignment: 115,
  Conditional: 116,
  Cast: 117,
  CompoundLiteral: 118,
  List: 119,
  StatementExpression: 121,
  GnuNull: 123,
  StaticCast: 124,
  DynamicCast: 125,
  ReinterpretCast: 126,
  ConstCast: 127,
  FunctionalCast: 128,
  Boolean: 130,
  Nullptr: 131,
  This: 132,
  Throw: 133,
  New: 134,
  Delete: 135,
  Sizeof: 136,
  Lambda: 144,
  UnexposedStatement: 200,
  Label: 201,
  Block: 202,
  Case: 203,
  Default: 204,
  If: 205,
  Switch: 206,
  While: 207,
  Do: 208,
  For: 209,
  Goto: 210,
  ComputedGoto: 211,
  Continue: 212,
  Break: 213,
  Return: 214,
  Catch: 223,
  Try: 224,
  RangeFor: 225,
  Declarations: 231,
} as const;

export const isExpressionKind = (kind: number) => kind >= BodyKind.Unexposed && kind < BodyKind.UnexposedStatement;
export const isCodeKind = (kind: number) => kind >= BodyKind.Unexposed && kind < 300;

const BINARY = "? .* ->* * / % + - << >> <=> < > <= >= == != & ^ | && || = *= /= %= += -= <<= >>= &= ^= |= ,".split(
  " ",
);
const UNARY = "? x++ x-- ++x --x & * + - ~ ! real imag extension".split(" ");

const { cursor, handle, text, location, range } = layouts;
const prototypes = {
  getCursorBinaryOperatorKind: ["int", cursor],
  getCursorUnaryOperatorKind: ["int", cursor],
  getCursorUSR: [text, cursor],
  getFileLocation: ["void", location, "void *", "void *", "void *", "void *"],
  getCursorExtent: [range, cursor],
  Location_isInSystemHeader: ["int", location],
  Cursor_getStorageClass: ["int", cursor],
  visitChildren: ["uint", cursor, koffi.pointer(koffi.proto("int", [cursor, cursor])), handle],
} satisfies Record<string, Prototype>;

type BodyApi = Record<keyof typeof prototypes, Api["getCString"]>;
const bound = new WeakMap<Api, BodyApi>();

function apiOf({ files: { api } }: Cursor): BodyApi {
  let found = bound.get(api);
  if (!found) {
    const entries = Object.entries(prototypes).map(([name, prototype]) => [name, bindOptional(api, name, prototype)]);
    found = Object.fromEntries(entries) as BodyApi;
    bound.set(api, found);
  }
  return found;
}

/** A cursor with all that is under it. */
export class Tree extends Cursor {
  readonly parts: Tree[] = [];
  /** Equal for two visits to one node. */
  readonly identity: Handle = identityOf(this.raw);
}

/** A statement's node is in the place that `RawCursor` does not name. */
function identityOf(raw: RawCursor): Handle {
  return isCodeKind(raw.kind) ? (raw as RawCursor & { parent: Handle }).parent : raw.node;
}

/** One visit gives the whole tree, which is much quicker than one for each node. */
export function treeOf(root: Cursor): Tree {
  const RECURSE = 2;
  const tree = new Tree(root.files, root.raw);
  const open = [tree];
  const visit = (child: RawCursor, parent: RawCursor): number => {
    const identity = identityOf(parent);
    const depth = open.findLastIndex((each) => each.identity === identity && each.kind === parent.kind);
    if (depth >= 0) open.length = depth + 1;
    const part = new Tree(root.files, child);
    // libclang shows a constant expression, such as that of `case -1`, as its own child.
    if (part.identity === identity && part.kind === parent.kind) return RECURSE;
    open.at(-1)?.parts.push(part);
    open.push(part);
    return RECURSE;
  };
  apiOf(root).visitChildren(root.raw, visit, 0);
  return tree;
}

export function binaryOperator(subject: Cursor): string {
  return BINARY[apiOf(subject).getCursorBinaryOperatorKind(subject.raw)] ?? "?";
}

/** Increments are spelled with their operand: `x++`, `--x`. */
export function unaryOperator(subject: Cursor): string {
  return UNARY[apiOf(subject).getCursorUnaryOperatorKind(subject.raw)] ?? "?";
}

/** Names one entity in every translation unit. */
export function universalName(subject: Cursor): string {
  return takeString(subject.files.api, apiOf(subject).getCursorUSR(subject.raw));
}

export function isInSystemHeader(subject: Cursor): boolean {
  return apiOf(subject).Location_isInSystemHeader(subject.files.api.getCursorLocation(subject.raw)) !== 0;
}

/** For a variable in a function: it is `static` or `extern`. */
export function outlivesCall(variable: Cursor): boolean {
  const [EXTERN, STATIC] = [2, 3];
  const storage = apiOf(variable).Cursor_getStorageClass(variable.raw);
  return storage === EXTERN || storage === STATIC;
}

/** Where the user sees it: in a macro's argument if it is written there, else at the macro's name. */
export function visiblePosition(subject: Cursor, end?: "start" | "end"): Position | undefined {
  const { api } = subject.files;
  const { getFileLocation, getCursorExtent } = apiOf(subject);
  const edge = end === "start" ? api.getRangeStart : api.getRangeEnd;
  const where = end ? edge(getCursorExtent(subject.raw)) : api.getCursorLocation(subject.raw);
  return subject.files.locate(getFileLocation, where);
}
