/** The calls of C++ that `ReadHooks.isExact` reads more closely: operators, copies, smart pointers and initialisers. */
import type { Cursor } from "../../clang/ast.js";
import { BodyKind, isExpressionKind, type Tree } from "../../clang/bodies.js";
import { is, semanticParent } from "../../clang/cpp.js";
import { CppKind, isCallableKind, isMethodKind, isReferenceKind } from "../../clang/cpp-kinds.js";
import { type Expr, SMART_POINTER, UNKNOWN_TYPE } from "../syntax/tree.js";
import { passed } from "./calls.js";
import { addressOf, operands, pointee, type Reading } from "./expressions.js";

/** One with a deleter of its own need not delete. */
const OWNING_POINTER = /\bstd::(\w+::)?(shared_ptr<|unique_ptr<[^,]*(, std::default_delete<.*)?>)/;

/** Undefined for a call that is read as in C. */
export function readCppCall(tree: Tree, reading: Reading): Expr | undefined {
  const declaration = tree.referenced;
  if (!declaration || !isCallableKind(declaration.kind)) return undefined;
  const { scope } = reading;
  const { name, key } = scope.callee(declaration);
  const parts = operands(tree);
  const [last] = parts.slice(-1);
  const isStandard = key.startsWith("c:@N@std@");
  if (isStandard && /^(move|forward|as_const)$/.test(name) && parts.length === 2) return reading.expression(last);
  if (isStandard && last && takesRawPointer(declaration, parts, reading))
    return builtIn(SMART_POINTER, tree, reading, [reading.expression(last)]);
  const isConstructor = declaration.kind === CppKind.Constructor;
  const isCopy = isConstructor && (is(declaration, "copy constructor") || is(declaration, "move constructor"));
  if (isCopy && parts.length === 1 && is(declaration, "defaulted")) return reading.expression(last);
  const isWrittenOut = parts[0]?.kind === BodyKind.Member && parts[0].referenced?.raw.node === declaration.raw.node;
  return /^operator\W/.test(name) && declaration.kind !== CppKind.Conversion && !isWrittenOut
    ? readOperator(tree, declaration, reading)
    : undefined;
}

export function builtIn(
  name: string,
  tree: Tree,
  reading: Reading,
  args = operands(tree).map((part) => reading.expression(part)),
): Expr {
  const { scope } = reading;
  const callee = { name, key: name, declared: "system" } as const;
  return { kind: "call", callee, args, written: name, type: scope.types.of(tree.type), at: scope.spot(tree) };
}

function takesRawPointer(declaration: Cursor, parts: readonly Tree[], { scope }: Reading): boolean {
  const [last] = parts.slice(-1);
  const owner = isMethodKind(declaration.kind) ? (semanticParent(declaration)?.type.canonical.spelling ?? "") : "";
  const isSmart = OWNING_POINTER.exec(owner)?.index === 0;
  const isTaking = isSmart
    ? parts.length === (declaration.kind === CppKind.Constructor ? 1 : declaration.name === "reset" ? 2 : -1)
    : OWNING_POINTER.test(owner) && /^emplace(_back|_front)?$/.test(declaration.name);
  return isTaking && last !== undefined && scope.types.of(last.type).target?.kind === "record";
}

function readOperator(tree: Tree, declaration: Cursor, reading: Reading): Expr {
  const { scope } = reading;
  const parts = operands(tree).filter(
    (part) => scope.types.of(part.type).target?.kind !== "function" || !namesOnly(part, declaration),
  );
  const [object, ...rest] = parts;
  const at = scope.spot(tree);
  if (declaration.name === "operator=" && is(declaration, "defaulted"))
    return { kind: "assign", target: reading.expression(object), value: reading.expression(rest[0]), at };
  const callee = scope.callee(declaration);
  const args = callee.isMember
    ? [addressOf(reading.expression(object)), ...passed(declaration, rest, reading)]
    : passed(declaration, parts, reading);
  return { kind: "call", callee, args, written: callee.name, type: scope.types.of(tree.type), at };
}

const namesOnly = (part: Tree, declaration: Cursor) => part.referenced?.raw.node === declaration.raw.node;

/** A constructor's initialisers, as assignments to the members of `this`. What a base is given is only known to be used. */
export function readInitializers(constructorTree: Tree, reading: Reading): Expr[] {
  const { scope } = reading;
  return constructorTree.parts.flatMap((part, index): Expr[] => {
    if (!isExpressionKind(part.kind)) return [];
    const value = reading.expression(part);
    const named = constructorTree.parts[index - 1];
    const field = named?.kind === BodyKind.MemberName ? named.referenced : undefined;
    const parent = field && semanticParent(field);
    if (!field || !parent || !scope.self) return [{ kind: "opaque", parts: [value] }];
    const at = scope.spot(part);
    const isReference = isReferenceKind(field.type.kind);
    const target: Expr = {
      kind: "field",
      base: pointee({ kind: "local", variable: scope.self }, at),
      name: field.name,
      owner: scope.types.of(parent.type),
      type: isReference ? { ...UNKNOWN_TYPE, kind: "pointer", size: 8 } : scope.types.of(field.type),
      offset: scope.offsetOf(field),
    };
    return [{ kind: "assign", target, value: isReference ? addressOf(value) : value, at }];
  });
}
