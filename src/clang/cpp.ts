/** What libclang says about C++ cursors and types. Its functions are bound on first use, which spares C the cost. */
import { type Api, bindOptional, layouts, type Prototype, type RawCursor, takeString } from "./api.js";
import { ClangType, Cursor } from "./ast.js";
import { CppKind } from "./cpp-kinds.js";

const { handle, cursor, type, text, visitor } = layouts;
const test: Prototype = ["uint", cursor];

const tests = {
  const: "CXXMethod_isConst",
  static: "CXXMethod_isStatic",
  virtual: "CXXMethod_isVirtual",
  pure: "CXXMethod_isPureVirtual",
  deleted: "CXXMethod_isDeleted",
  defaulted: "CXXMethod_isDefaulted",
  explicit: "CXXMethod_isExplicit",
  "copy assignment": "CXXMethod_isCopyAssignmentOperator",
  "move assignment": "CXXMethod_isMoveAssignmentOperator",
  "default constructor": "CXXConstructor_isDefaultConstructor",
  "copy constructor": "CXXConstructor_isCopyConstructor",
  "move constructor": "CXXConstructor_isMoveConstructor",
  abstract: "CXXRecord_isAbstract",
  "virtual base": "isVirtualBase",
  "scoped enum": "EnumDecl_isScoped",
  "inline namespace": "Cursor_isInlineNamespace",
  /** A namespace or type with no name, not even a typedef's. */
  unnamed: "Cursor_isAnonymous",
} as const;

const prototypes: Record<string, Prototype> = {
  ...Object.fromEntries(Object.values(tests).map((name) => [name, test])),
  getCursorSemanticParent: [cursor, cursor],
  getSpecializedCursorTemplate: [cursor, cursor],
  getCXXAccessSpecifier: ["int", cursor],
  getCursorUSR: [text, cursor],
  getNumOverloadedDecls: ["uint", cursor],
  getOverloadedDecl: [cursor, cursor, "uint"],
  Cursor_getNumTemplateArguments: ["int", cursor],
  Cursor_getTemplateArgumentKind: ["int", cursor, "uint"],
  Cursor_getTemplateArgumentType: [type, cursor, "uint"],
  Cursor_getTemplateArgumentValue: ["int64_t", cursor, "uint"],
  Type_getNumTemplateArguments: ["int", type],
  Type_getTemplateArgumentAsType: [type, type, "uint"],
  Type_getCXXRefQualifier: ["int", type],
  getExceptionSpecificationType: ["int", type],
  EvalResult_isUnsignedInt: ["uint", handle],
  EvalResult_getAsUnsigned: ["uint64_t", handle],
  EvalResult_getAsDouble: ["double", handle],
  // libclang 19 lacks these three.
  getOffsetOfBase: ["int64_t", cursor, cursor],
  visitCXXMethods: ["uint", type, visitor, handle],
  visitCXXBaseClasses: ["uint", type, visitor, handle],
};

type Bound = ReturnType<typeof bindOptional>;
const bound = new WeakMap<Api, Map<string, Bound>>();

function optional({ files: { api } }: Cursor | ClangType, name: string): Bound {
  const functions = bound.get(api) ?? new Map<string, Bound>();
  const prototype = prototypes[name];
  if (prototype && !functions.has(name)) bound.set(api, functions.set(name, bindOptional(api, name, prototype)));
  return functions.get(name);
}

function call<Result>(subject: Cursor | ClangType, name: string, ...args: unknown[]): Result {
  const found = optional(subject, name);
  if (!found) throw new Error(`libclang has no clang_${name}`);
  return found(...args);
}

function ask<Result>(subject: Cursor | ClangType, name: string, ...more: unknown[]): Result {
  return call(subject, name, subject.raw, ...more);
}

function related(from: Cursor, name: string, ...more: unknown[]): Cursor | undefined {
  const raw = ask<RawCursor>(from, name, ...more);
  return raw.kind >= 70 && raw.kind <= 73 ? undefined : new Cursor(from.files, raw);
}

function times<T>(count: number, make: (at: number) => T): T[] {
  return Array.from({ length: Math.max(0, count) }, (_, at) => make(at));
}

export function is(subject: Cursor, property: keyof typeof tests): boolean {
  return ask(subject, tests[property]) !== 0;
}

/** What it is a member of, wherever it is written; undefined at file scope. */
export function semanticParent(subject: Cursor): Cursor | undefined {
  const parent = related(subject, "getCursorSemanticParent");
  return parent?.kind === CppKind.Unit ? undefined : parent;
}

/** The template, or the member of a template, that it is an instance or a specialisation of. */
export function templateOf(subject: Cursor): Cursor | undefined {
  return related(subject, "getSpecializedCursorTemplate");
}

export type Access = "public" | "protected" | "private";

/** Public for what is not a member. */
export function accessOf(subject: Cursor): Access {
  const access = ask<number>(subject, "getCXXAccessSpecifier");
  return access === 2 ? "protected" : access === 3 ? "private" : "public";
}

/** For `typedef struct { ... } name`, to which Clang gives the typedef's name. */
export function isNamedByTypedef(tag: Cursor): boolean {
  return /@[SUE]A@[^@]+$/.test(takeString(tag.files.api, ask(tag, "getCursorUSR")));
}

export function isFinal(subject: Cursor): boolean {
  const FINAL_ATTRIBUTE = 404;
  return subject.children(FINAL_ATTRIBUTE).length > 0;
}

/** What a using-declaration brings in. */
export function usedDeclarations(using: Cursor): Cursor[] {
  const [set] = using.children(CppKind.OverloadSet);
  if (!set) return [];
  return times(ask(set, "getNumOverloadedDecls"), (at) => related(set, "getOverloadedDecl", at) ?? []).flat();
}

/** Of a template's instance, with packs spread; undefined in place of an argument that is not a type. */
export function typeArguments(instance: ClangType): (ClangType | undefined)[] {
  return times(ask(instance, "Type_getNumTemplateArguments"), (at) => {
    const argument = new ClangType(instance.files, ask(instance, "Type_getTemplateArgumentAsType", at));
    return argument.kind === 0 ? undefined : argument;
  });
}

/** Of a class or function template's instance; undefined in place of a pack or anything else. */
export function templateArguments(instance: Cursor): (ClangType | bigint | undefined)[] {
  const [TYPE, INTEGRAL] = [1, 4];
  return times(ask(instance, "Cursor_getNumTemplateArguments"), (at) => {
    const kind = ask(instance, "Cursor_getTemplateArgumentKind", at);
    if (kind === TYPE) return new ClangType(instance.files, ask(instance, "Cursor_getTemplateArgumentType", at));
    return kind === INTEGRAL ? BigInt(ask<number>(instance, "Cursor_getTemplateArgumentValue", at)) : undefined;
  });
}

export function referenceQualifier(method: ClangType): "" | "&" | "&&" {
  const qualifier = ask(method, "Type_getCXXRefQualifier");
  return qualifier === 1 ? "&" : qualifier === 2 ? "&&" : "";
}

/** Only the canonical type shows what `noexcept(condition)` came to. */
export function isNoexcept(callable: ClangType): boolean {
  const [EMPTY_THROW, NOEXCEPT] = [1, 4];
  return [callable, callable.canonical].some((each) => {
    const kind = ask(each, "getExceptionSpecificationType");
    return kind === EMPTY_THROW || kind === NOEXCEPT;
  });
}

/** The value of an expression, or of a variable's initialiser. `other` is a constant that is not a number. */
export function constantValue(subject: Cursor): bigint | number | "other" | undefined {
  const { api } = subject.files;
  const result = api.Cursor_Evaluate(subject.raw);
  if (!result) return undefined;
  try {
    const kind: number = api.EvalResult_getKind(result);
    if (kind === 2) return call<number>(subject, "EvalResult_getAsDouble", result);
    if (kind !== 1) return "other";
    const isUnsigned = call(subject, "EvalResult_isUnsignedInt", result) !== 0;
    return BigInt(
      isUnsigned ? call(subject, "EvalResult_getAsUnsigned", result) : api.EvalResult_getAsLongLong(result),
    );
  } finally {
    api.EvalResult_dispose(result);
  }
}

/** A template's instance has no children, and only a recent libclang has another way to its members. */
export function canVisitInstances(subject: Cursor): boolean {
  return optional(subject, "visitCXXMethods") !== undefined && optional(subject, "visitCXXBaseClasses") !== undefined;
}

export function visitInstance(instance: Cursor, what: "Methods" | "BaseClasses"): Cursor[] {
  const found: Cursor[] = [];
  const visit = (member: RawCursor): number => {
    found.push(new Cursor(instance.files, member));
    return 1;
  };
  optional(instance, `visitCXX${what}`)?.(instance.type.raw, visit, 0);
  return found;
}

/** In bits. Undefined for a virtual base, whose place depends on the whole object, and if libclang cannot tell. */
export function baseOffset(derived: Cursor, specifier: Cursor): number | undefined {
  const offset = is(specifier, "virtual base")
    ? -1
    : optional(derived, "getOffsetOfBase")?.(derived.raw, specifier.raw);
  return Number(offset) >= 0 ? Number(offset) : undefined;
}
