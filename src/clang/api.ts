/** libclang's C functions, bound through koffi. Everything here exists in libclang 19 and later. */
import koffi from "koffi";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { libclangUnusable } from "../diagnostics/reading.js";

/** An address that is only compared and handed back. koffi gives a number where one is exact. */
export type Handle = number | bigint;

export interface RawCursor {
  readonly kind: number;
  /** For a declaration, the address of its node. */
  readonly node: Handle;
}

export interface RawType {
  readonly kind: number;
  /** The address of the type, with its qualifiers in the low bits. */
  readonly node: Handle;
}

// Pointers inside structs are declared as integers, which spares a BigInt for each.
const handle = "uintptr_t";
const cursor = koffi.struct({ kind: "int", extra: "int", node: handle, parent: handle, unit: handle });
const type = koffi.struct({ kind: "int", node: handle, unit: handle });
const text = koffi.struct({ data: handle, flags: "uint" });
const location = koffi.struct({ manager: handle, options: handle, position: "uint" });
const range = koffi.struct({ manager: handle, options: handle, begin: "uint", end: "uint" });
const unsavedFile = koffi.struct({ name: "str", contents: "void *", length: "ulong" });
// Visitors are also passed a parent and user data. Leaving those out spares decoding them for every node.
const visitor = koffi.pointer(koffi.proto("int", [cursor]));
const place = [location, "void *", "void *", "void *", "void *"];

type TypeSpec = Parameters<typeof koffi.out>[0];
export type Prototype = readonly [result: TypeSpec, ...params: TypeSpec[]];

export const layouts: Record<"handle" | "cursor" | "type" | "text" | "visitor" | "location" | "range", TypeSpec> = {
  location,
  range,
  handle,
  cursor,
  type,
  text,
  visitor,
};

/** Keeps the names, but not the types of koffi's own that a declaration file could not refer to. */
function named<Name extends string>(table: Record<Name, Prototype>): Record<Name, Prototype> {
  return table;
}

/** Each function's result and parameters, by its name without `clang_`. */
const prototypes = named({
  getCString: ["str", text],
  disposeString: ["void", text],
  createIndex: [handle, "int", "int"],
  disposeIndex: ["void", handle],
  toggleCrashRecovery: ["void", "uint"],
  parseTranslationUnit2: [
    "int",
    ...[
      handle,
      "str",
      "const char **",
      "int",
      koffi.pointer(unsavedFile),
      "uint",
      "uint",
      koffi.out(koffi.pointer(handle)),
    ],
  ],
  disposeTranslationUnit: ["void", handle],
  getTranslationUnitCursor: [cursor, handle],
  getNumDiagnostics: ["uint", handle],
  getDiagnostic: [handle, handle, "uint"],
  disposeDiagnostic: ["void", handle],
  getDiagnosticSeverity: ["int", handle],
  getDiagnosticSpelling: [text, handle],
  getDiagnosticLocation: [location, handle],
  getChildDiagnostics: [handle, handle],
  getNumDiagnosticsInSet: ["uint", handle],
  getDiagnosticInSet: [handle, handle, "uint"],
  getFileName: [text, handle],
  getFileContents: ["void *", handle, handle, koffi.out(koffi.pointer("size_t"))],
  getIncludedFile: [handle, cursor],
  getExpansionLocation: ["void", ...place],
  getSpellingLocation: ["void", ...place],
  getRangeStart: [location, range],
  getRangeEnd: [location, range],
  visitChildren: ["uint", cursor, visitor, handle],
  getCursorSpelling: [text, cursor],
  getCursorLocation: [location, cursor],
  getCursorExtent: [range, cursor],
  getCursorType: [type, cursor],
  getCanonicalCursor: [cursor, cursor],
  getCursorDefinition: [cursor, cursor],
  getCursorReferenced: [cursor, cursor],
  getCursorLexicalParent: [cursor, cursor],
  getCursorLinkage: ["int", cursor],
  getCursorTLSKind: ["int", cursor],
  getCursorAvailability: ["int", cursor],
  getCursorPlatformAvailability: [
    "int",
    cursor,
    "void *",
    koffi.out(koffi.pointer(text)),
    "void *",
    "void *",
    "void *",
    "int",
  ],
  isCursorDefinition: ["uint", cursor],
  isInvalidDeclaration: ["uint", cursor],
  getTypedefDeclUnderlyingType: [type, cursor],
  getEnumDeclIntegerType: [type, cursor],
  getEnumConstantDeclValue: ["int64_t", cursor],
  getEnumConstantDeclUnsignedValue: ["uint64_t", cursor],
  getFieldDeclBitWidth: ["int", cursor],
  Cursor_getOffsetOfField: ["int64_t", cursor],
  Cursor_getNumArguments: ["int", cursor],
  Cursor_getArgument: [cursor, cursor, "uint"],
  Cursor_getStorageClass: ["int", cursor],
  Cursor_getMangling: [text, cursor],
  Cursor_getVarDeclInitializer: [cursor, cursor],
  Cursor_hasAttrs: ["uint", cursor],
  Cursor_isFunctionInlined: ["uint", cursor],
  Cursor_isAnonymousRecordDecl: ["uint", cursor],
  Cursor_Evaluate: [handle, cursor],
  EvalResult_getKind: ["int", handle],
  EvalResult_getAsLongLong: ["int64_t", handle],
  EvalResult_dispose: ["void", handle],
  getTypeSpelling: [text, type],
  getTypeDeclaration: [cursor, type],
  getCanonicalType: [type, type],
  getUnqualifiedType: [type, type],
  getPointeeType: [type, type],
  getElementType: [type, type],
  getArraySize: ["int64_t", type],
  getResultType: [type, type],
  getNumArgTypes: ["int", type],
  getArgType: [type, type, "uint"],
  isFunctionTypeVariadic: ["uint", type],
  getFunctionTypeCallingConv: ["int", type],
  isConstQualifiedType: ["uint", type],
  isVolatileQualifiedType: ["uint", type],
  Type_getNamedType: [type, type],
  Type_getModifiedType: [type, type],
  Type_getValueType: [type, type],
  Type_getNullability: ["int", type],
  Type_getSizeOf: ["int64_t", type],
  Type_visitFields: ["uint", type, visitor, handle],
});

export type Api = { readonly [Name in keyof typeof prototypes]: ReturnType<ReturnType<typeof koffi.load>["func"]> };

const loaded = new Map<string, Api>();

export function loadApi(library: string): Api {
  let api = loaded.get(library);
  if (api) return api;
  try {
    const shared = koffi.load(library);
    const bound = Object.entries(prototypes).map(([name, [result, ...params]]) => [
      name,
      shared.func(`clang_${name}`, result, params),
    ]);
    api = Object.fromEntries(bound) as Api;
  } catch (error) {
    throw new FerruleError(libclangUnusable(library, error instanceof Error ? error.message : String(error)));
  }
  loaded.set(library, api);
  return api;
}

/** One more function of the library that `api` is from; undefined if that version lacks it. */
export function bindOptional(api: Api, name: string, [result, ...params]: Prototype): Api["getCString"] | undefined {
  const [library = ""] = [...loaded].find(([, each]) => each === api) ?? [];
  try {
    return koffi.load(library).func(`clang_${name}`, result, params);
  } catch {
    return undefined;
  }
}

/** The text of a `CXString`, which is then released. */
export function takeString(api: Api, raw: unknown): string {
  const value: string | null = api.getCString(raw);
  api.disposeString(raw);
  return value ?? "";
}

/** A copy of native memory with one character for each byte. */
export function copyBytes(address: bigint, size: number): string {
  return Buffer.from(koffi.view(address, size)).toString("latin1");
}

const inclusionVisitor = koffi.pointer(koffi.proto("void", [handle]));

export function listInclusions(api: Api, unit: Handle, visit: (file: Handle) => void): void {
  bindOptional(api, "getInclusions", ["void", handle, inclusionVisitor, handle])?.(unit, visit, 0);
}
