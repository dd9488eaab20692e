/** Adds to an expression what `ReadHooks.isExact` asks for: sizes, constants, atomic operations and allocation. */
import { BodyKind, type Tree } from "../../clang/bodies.js";
import { isCallableKind, isReferenceKind } from "../../clang/cpp-kinds.js";
import { type Expr, number, SMART_POINTER, type Statement, type Type } from "../syntax/tree.js";
import { readCall } from "./calls.js";
import { builtIn, readCppCall } from "./exact-cpp.js";
import { operands, pointee, type Reading, readExpression } from "./expressions.js";
import { wordAt } from "./scope.js";
import { pointerTo } from "./types.js";

export function readExactly(tree: Tree, reading: Reading): Expr {
  const { scope } = reading;
  if (tree.kind === BodyKind.Delete)
    return builtIn(/^[^\]]{0,12}\[\s*\]/.test(textOf(tree)) ? "delete[]" : "delete", tree, reading);
  if (tree.kind === BodyKind.New) return readNew(tree, reading);
  const isCompound = tree.kind === BodyKind.Unexposed && tree.parts.length > 1;
  const word = isCompound ? wordAt(tree.spelledStart) : undefined;
  if (word && /^__(c11_)?atomic_/.test(word)) return builtIn(word, tree, reading);
  const offset = word === "__builtin_offsetof" ? tree.integerValue() : undefined;
  if (offset !== undefined) return number(Number(offset));

  const isCall = tree.kind === BodyKind.Call;
  const expr = isCall ? (readCppCall(tree, reading) ?? readCall(tree, reading)) : readExpression(tree, reading);
  const type = () => scope.types.of(tree.type);
  if (expr.kind === "call" && expr.callee?.name !== SMART_POINTER && returnsReference(tree))
    return pointee({ ...expr, type: pointerTo(type()) }, expr.at);
  const isOwn = tree.kind === BodyKind.Unary || tree.kind === BodyKind.Subscript;
  if (expr.kind === "element" && isOwn && !expr.type) return { ...expr, type: type() };
  const isOperation =
    tree.kind === BodyKind.Binary || tree.kind === BodyKind.CompoundAssignment || tree.kind === BodyKind.Unary;
  if (!isOperation) return expr;
  if (expr.kind === "binary" && tree.kind === BodyKind.Binary) return scaled(expr, tree, type(), reading);
  const isUpdate = expr.kind === "assign" && expr.value.kind === "binary" && expr.value.left === expr.target;
  return isUpdate ? { ...expr, value: scaled(expr.value, tree, type(), reading) } : expr;
}

function returnsReference({ kind, referenced }: Tree): boolean {
  const isDirect = kind === BodyKind.Call && referenced !== undefined && isCallableKind(referenced.kind);
  return isDirect && isReferenceKind(referenced.type.result.canonical.kind);
}

/** Casts are not in the tree, so only here is it known that `(char *)p + n` counts bytes. */
function scaled(expr: Expr, tree: Tree, type: Type, { scope }: Reading): Expr {
  if (expr.kind !== "binary") return expr;
  if (type.kind === "floating") return { ...expr, operator: "floating", type };
  if (expr.operator !== "+" && expr.operator !== "-") return expr;
  const [first] = operands(tree);
  const pointer = type.target ? type : expr.operator === "-" && first ? scope.types.of(first.type) : undefined;
  return pointer?.target ? { ...expr, scale: pointer.target.size || 1, type } : expr;
}

function textOf({ spelledStart: start }: Tree): string {
  return start?.file.bytes.slice(start.offset, start.offset + 200) ?? "";
}

/** `new T(x)` allocates, and then calls the constructor with that memory as `this`. */
function readNew(tree: Tree, reading: Reading): Expr {
  const { scope } = reading;
  const text = textOf(tree).replace(/\(\s*(std::)?nothrow\s*\)/, "");
  const parts = operands(tree).map((part) => reading.expression(part));
  if (/^(::)?\s*new\s*\(/.test(text)) return { kind: "opaque", parts };
  const isArray = /^[^;({]*\[/.test(text);
  const made: Expr = { kind: "local", variable: { name: "new", type: scope.types.of(tree.type) } };
  const last = parts.at(-1);
  const construction: Expr =
    last?.kind === "call" && last.callee?.isMember && last.type.kind === "record" && !isArray
      ? { ...last, args: [made, ...last.args.slice(1)] }
      : { kind: "opaque", parts };
  const allocation = builtIn(isArray ? "new[]" : "new", tree, reading, []);
  const steps: Expr[] = [{ kind: "assign", target: made, value: allocation, at: scope.spot(tree) }, construction, made];
  return { kind: "statements", body: steps.map((value): Statement => ({ kind: "expression", value })) };
}
