/** The values of libclang's enums that only C++ needs. */
import { CursorKind } from "./kinds.js";

export const CppKind = {
  /** Among others, a variable template. */
  Unexposed: 1,
  Class: 4,
  Method: 21,
  Namespace: 22,
  LinkageBlock: 23,
  Constructor: 24,
  Destructor: 25,
  Conversion: 26,
  TypeParameter: 27,
  ValueParameter: 28,
  TemplateParameter: 29,
  FunctionTemplate: 30,
  ClassTemplate: 31,
  PartialSpecialization: 32,
  NamespaceAlias: 33,
  UsingDeclaration: 35,
  Alias: 36,
  TypeReference: 43,
  Base: 44,
  TemplateReference: 45,
  NamespaceReference: 46,
  OverloadSet: 49,
  Call: 103,
  Unit: 350,
  AliasTemplate: 601,
  Friend: 603,
} as const;

export const CppTypeKind = {
  Unexposed: 1,
  LvalueReference: 103,
  RvalueReference: 104,
  MemberPointer: 117,
  Auto: 118,
} as const;

export function isClassKind(kind: number): boolean {
  return kind === CursorKind.Struct || kind === CursorKind.Union || kind === CppKind.Class;
}

export function isMethodKind(kind: number): boolean {
  return kind === CppKind.Method || (kind >= CppKind.Constructor && kind <= CppKind.Conversion);
}

export function isCallableKind(kind: number): boolean {
  return kind === CursorKind.Function || isMethodKind(kind);
}

export function isAliasKind(kind: number): boolean {
  return kind === CursorKind.Typedef || kind === CppKind.Alias;
}

export function isReferenceKind(kind: number): boolean {
  return kind === CppTypeKind.LvalueReference || kind === CppTypeKind.RvalueReference;
}
