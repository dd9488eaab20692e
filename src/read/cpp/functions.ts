/** Reads one function, method, constructor or destructor. */

import type { Cursor } from "../../clang/ast.js";
import { universalName } from "../../clang/bodies.js";
import { is, referenceQualifier, semanticParent, templateOf } from "../../clang/cpp.js";
import { CppKind, CppTypeKind, isReferenceKind } from "../../clang/cpp-kinds.js";
import { CursorKind, TypeKind } from "../../clang/kinds.js";
import type { CppFunction, CppName, CppRole } from "../../model/cpp.js";
import type { FunctionDeclaration } from "../../model/declarations.js";
import {
  type Attribute,
  type CType,
  type Parameter,
  pointerTo,
  type Signature,
  unqualified,
} from "../../model/types.js";
import type { Skip } from "../skips.js";
import { distinctAttributes, leadingAttribute } from "../text/attribute-text.js";
import { tokenize } from "../text/tokens.js";
import type { CppReaderContext } from "./context.js";
import { defaultOf } from "./defaults.js";
import { isPublic, textBeforeName } from "./entities.js";
import { explicitThisOf } from "./explicit-this.js";
import type { NamedTag } from "./names.js";
import { cppSkips } from "./skips.js";

/** A function to read, as what it is offered. An inherited one has another class for `owner` than it declares. */
export interface Callable {
  readonly cursor: Cursor;
  readonly name: CppName;
  readonly owner?: NamedTag | undefined;
  readonly isHiddenFriend?: boolean;
}

export type CppFunctionDeclaration = FunctionDeclaration & { readonly cpp: CppFunction };

const LONGEST_ATTRIBUTE = 200;
const LONGEST_DECLARATOR = 1000;

export function operatorOf({ kind, name }: Cursor): string | undefined {
  return kind === CppKind.Conversion ? "conversion" : /^operator\b\s*(.+)/.exec(name)?.[1];
}

/** Clang's name for a conversion has its type as written inside the class. */
export function simpleNameOf(cursor: Cursor, { names }: CppReaderContext): string {
  const target = cursor.kind === CppKind.Conversion ? names.spell(cursor.type.result) : undefined;
  return target === undefined ? cursor.name.replace(/^(~?(?!operator)\w+)<.*/, "$1") : `operator ${target}`;
}

export function qualifiersOf(method: Cursor): string[] {
  return [is(method, "const") ? "const" : "", referenceQualifier(method.type)].filter((each) => each !== "");
}

export function overloadOf(cursor: Cursor): string {
  const { type } = cursor;
  const params = type.parameterTypes().map(({ spelling }) => spelling.replaceAll("(anonymous namespace)::", ""));
  return [`(${[...params, ...(type.isVariadic ? ["..."] : [])].join(", ")})`, ...qualifiersOf(cursor)].join(" ");
}

export function selfParameter({ id, spelling }: NamedTag, isConst: boolean): Parameter {
  const type: CType = { ...pointerTo({ ...unqualified, isConst, kind: "record", id }), reference: "lvalue" };
  return { name: "self", type, attributes: [], written: `${isConst ? "const " : ""}${spelling} &` };
}

export function constructorResult({ id, spelling }: NamedTag): Pick<Signature, "result" | "writtenResult"> {
  return { result: pointerTo({ ...unqualified, kind: "record", id }), writtenResult: `${spelling} *` };
}

function isUndeduced(cursor: Cursor): boolean {
  let type = cursor.type.canonical.result;
  // libclang never returns if it is asked for the pointee of `auto` itself.
  while (type.kind === TypeKind.Pointer || isReferenceKind(type.kind)) type = type.pointee;
  return type.kind === CppTypeKind.Auto || /^(const )?(auto|decltype\(auto\))$/.test(type.spelling);
}

/** A template's member has its `auto` deduced only once something calls it. */
function askForCall({ cursor, name, owner }: Callable, { names, probes }: CppReaderContext): void {
  const { isConst, needsRvalue, isParameter } = objectOf(cursor);
  const args = cursor.type
    .parameterTypes()
    .slice(isParameter ? 1 : 0)
    .map((type) => names.spell(type));
  if (!owner || args.includes(undefined)) return;
  const self = `${isConst ? "const " : ""}${owner.spelling} ${needsRvalue ? "&&" : "&"}`;
  const values = args.map((type) => `ferrule_value<${type}>()`);
  probes.askType(`decltype(ferrule_value<${self}>().${name.simpleName}(${values.join(", ")}))`);
}

export function whyNotCallable(callable: Callable, context: CppReaderContext): Skip | undefined {
  const { cursor } = callable;
  const operator = operatorOf(cursor) ?? "";
  if (/^(new|delete)\b/.test(operator)) return cppSkips.allocation;
  if (operator.startsWith('""')) return cppSkips.literal;
  if (operator === "co_await") return cppSkips.coroutine;
  if (/\bconsteval\b/.test(textBeforeName(cursor))) return cppSkips.consteval;
  if (!isUndeduced(cursor)) return undefined;
  askForCall(callable, context);
  return cppSkips.undeduced;
}

/** Those whose arguments are plain numbers or keywords: in a macro, any other may be the macro's parameter. */
function attributesOf(cursors: readonly Cursor[]): Attribute[] {
  const all = cursors.flatMap((cursor) => cursor.attributes(CursorKind.OtherAttribute));
  const found = all.flatMap(({ spelledStart: at }) => {
    return leadingAttribute(tokenize(at?.file.bytes.slice(at.offset, at.offset + LONGEST_ATTRIBUTE) ?? "")) ?? [];
  });
  return distinctAttributes(found.filter(({ args }) => args.every((arg) => /^(\d+|printf|scanf)$/.test(arg))));
}

/** The compiler counts `this` as a constructor's first parameter, which the model does not have. */
function withoutThis({ name, args }: Attribute): Attribute {
  return {
    name,
    args: name === "nonnull" || name === "format" ? args.map((arg) => arg.replace(/^\d+$/, (n) => `${+n - 1}`)) : args,
  };
}

/** Any declaration may be the one that names a parameter, or gives it a default. */
export function signatureOf(cursor: Cursor, versions: readonly Cursor[], context: CppReaderContext): Signature {
  const signature = context.types.signature(cursor.type, cursor.parameters());
  const lists = versions.map((version) => version.parameters());
  const template = templateOf(cursor);
  const patterns =
    template?.kind === CppKind.FunctionTemplate ? template.children(CursorKind.Parameter) : template?.parameters();
  const taken = new Set<string | undefined>([undefined, ""]);
  const params = signature.params.map(({ name: own, ...param }, at): Parameter => {
    const cursors = lists.flatMap((list) => list[at] ?? []);
    const isNameOfOther = (name: string): boolean => signature.params.some((other) => other.name === name);
    const others = cursors.map(({ name }) => name).filter((name) => !isNameOfOther(name));
    // The parameters of a pack all have the pack's name.
    const name = [own, ...others].find((each) => !taken.has(each));
    taken.add(name);
    const value = defaultOf(cursors, patterns?.[at], param.type, context);
    return { ...(name && { name }), ...param, attributes: attributesOf(cursors), ...(value && { default: value }) };
  });
  return { ...signature, params };
}

/** libclang tells that only of a method, and a comparison may be a friend. */
function isDefaulted(cursor: Cursor): boolean {
  if (cursor.kind !== CursorKind.Function || !operatorOf(cursor)) return is(cursor, "defaulted");
  const { position } = cursor;
  const text = position?.file.bytes.slice(position.offset, position.offset + LONGEST_DECLARATOR) ?? "";
  return /^[^;{]*=\s*default\s*;/.test(text);
}

function roleOf(cursor: Cursor): CppRole {
  if (cursor.kind === CursorKind.Function) return "function";
  if (cursor.kind === CppKind.Constructor) return "constructor";
  if (cursor.kind === CppKind.Destructor) return "destructor";
  // A static `operator()` or `operator[]` is still used on an object.
  return is(cursor, "static") && !operatorOf(cursor) ? "static" : "method";
}

/** What a method asks of the object that it is called on. A copy, as `this Grid self` takes, leaves it unchanged. */
function objectOf(cursor: Cursor): { isConst: boolean; needsRvalue: boolean; isParameter: boolean } {
  const type = explicitThisOf(cursor)?.canonical;
  if (!type) {
    const isConst = is(cursor, "const") || is(cursor, "static");
    return { isConst, needsRvalue: referenceQualifier(cursor.type) === "&&", isParameter: false };
  }
  const isConst = !isReferenceKind(type.kind) || type.pointee.isConst;
  return { isConst, needsRvalue: type.kind === CppTypeKind.RvalueReference, isParameter: true };
}

/** Its `name` and `hasAddress` are as if it had no overloads. */
export function readCallable(callable: Callable, context: CppReaderContext): CppFunctionDeclaration {
  const { name, owner, isHiddenFriend = false } = callable;
  const { declarations, scope, places, docs } = context;
  const all = declarations.functions.get(callable.cursor.entity) ?? [callable.cursor];
  const versions = all.toSorted((a, b) => Number(scope.isOwn(b.position)) - Number(scope.isOwn(a.position)));
  const cursor = versions[0] ?? callable.cursor;
  const role = roleOf(cursor);
  const signature = signatureOf(cursor, versions, context);
  const object = objectOf(cursor);
  const self = owner && (role === "method" || role === "destructor") ? [selfParameter(owner, object.isConst)] : [];
  const pattern = templateOf(cursor);
  const isDefined = [cursor, pattern].some((each) => each && (each.definition || isDefaulted(each)));
  const isVirtual = is(cursor, "virtual");
  const isInherited = role === "constructor" && semanticParent(cursor)?.entity !== owner?.cursor.entity;
  const deprecated = versions.findLast(({ availability }) => availability === "deprecated");
  const attributes = attributesOf(versions);
  return {
    kind: "function",
    name: name.qualifiedName,
    place: places.of(cursor.position),
    doc: docs.of(...(pattern ? [pattern] : []), ...versions),
    ...signature,
    ...(owner && role === "constructor" && constructorResult(owner)),
    params: [...self, ...signature.params.slice(object.isParameter ? 1 : 0)],
    origin: isDefined ? "defined" : "library",
    hasAddress: (role === "function" || role === "static") && !isHiddenFriend,
    isShadowedByMacro: false,
    symbols: isDefined || pattern || isVirtual || isInherited ? [] : [(all.at(-1) ?? cursor).linkerName],
    attributes: role === "constructor" ? attributes.map(withoutThis) : attributes,
    ...(deprecated && { deprecation: deprecated.deprecationMessage }),
    cpp: {
      ...name,
      role,
      universalName: universalName(cursor),
      overload: overloadOf(cursor),
      operator: operatorOf(cursor),
      isVirtual,
      isExplicit: is(cursor, "explicit"),
      needsRvalue: object.needsRvalue,
      isHiddenFriend,
      isProtected: role === "constructor" && !isPublic(cursor),
      isImplicit: false,
      ...(isDefaulted(cursor) && { isDefaulted: true }),
    },
  };
}
