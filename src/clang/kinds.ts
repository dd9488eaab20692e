/** The values of libclang's enums that ferrule uses. libclang keeps them stable between versions. */

export const CursorKind = {
  Struct: 2,
  Union: 3,
  Enum: 5,
  Field: 6,
  EnumMember: 7,
  Function: 8,
  Variable: 9,
  Parameter: 10,
  Typedef: 20,
  Reference: 101,
  StringLiteral: 109,
  Parentheses: 111,
  Block: 202,
  OtherAttribute: 400,
  Annotation: 406,
  MacroDefinition: 501,
  MacroExpansion: 502,
  Inclusion: 503,
} as const;

export const TypeKind = {
  Void: 2,
  Bool: 3,
  UnsignedPlainChar: 4,
  UnsignedChar: 5,
  UnsignedShort: 8,
  UnsignedInt: 9,
  UnsignedLong: 10,
  UnsignedLongLong: 11,
  UnsignedInt128: 12,
  SignedPlainChar: 13,
  SignedChar: 14,
  Short: 16,
  Int: 17,
  Long: 18,
  LongLong: 19,
  Int128: 20,
  Float: 21,
  Double: 22,
  LongDouble: 23,
  Complex: 100,
  Vector: 113,
  ExtVector: 176,
  Pointer: 101,
  Record: 105,
  Enum: 106,
  Typedef: 107,
  FunctionNoPrototype: 110,
  Function: 111,
  ConstantArray: 112,
  IncompleteArray: 114,
  VariableArray: 115,
  Elaborated: 119,
  Attributed: 163,
  Atomic: 177,
  Tagged: 178,
} as const;

export function isTagKind(kind: number): boolean {
  return kind === CursorKind.Struct || kind === CursorKind.Union || kind === CursorKind.Enum;
}

export function isArrayKind(kind: number): boolean {
  return kind === TypeKind.ConstantArray || kind === TypeKind.IncompleteArray || kind === TypeKind.VariableArray;
}

export function isFunctionKind(kind: number): boolean {
  return kind === TypeKind.Function || kind === TypeKind.FunctionNoPrototype;
}

export function isArithmeticKind(kind: number): boolean {
  return kind >= TypeKind.Bool && kind <= TypeKind.LongDouble;
}
