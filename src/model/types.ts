/** C types as plain data. Records and enums are named by id, so the data has no cycles. */

interface Qualified {
  /** True also when a typedef supplies the `const`. For an array it repeats its elements'. */
  readonly isConst: boolean;
  readonly isVolatile: boolean;
  /** Only a scalar or pointer that is laid out as its plain type is. */
  readonly isAtomic?: boolean;
  /** The typedef names that led here, outermost first: `["uLongf", "uLong"]`. */
  readonly typedefs: readonly string[];
  /** The outermost typedef itself names a qualified type, so it cannot declare a plain variable. */
  readonly qualifiedByTypedef: boolean;
}

export interface VoidType extends Qualified {
  readonly kind: "void";
}

export interface BoolType extends Qualified {
  readonly kind: "bool";
}

/** Plain `char`. `signed char` and `unsigned char` are integers. */
export interface CharType extends Qualified {
  readonly kind: "char";
}

export type IntegerName =
  | "signed char"
  | "unsigned char"
  | "short"
  | "unsigned short"
  | "int"
  | "unsigned int"
  | "long"
  | "unsigned long"
  | "long long"
  | "unsigned long long"
  | "__int128"
  | "unsigned __int128";

/** `wchar_t` is an integer with that name among its typedefs. */
export interface IntegerType extends Qualified {
  readonly kind: "integer";
  readonly name: IntegerName;
  readonly size: number;
  /** A header's own `wchar_t` that is not as wide as the platform's, and so holds no text that Python can convert. */
  readonly hasForeignWidth?: boolean;
}

/** `HANDLE`, `HWND` and the like: a pointer to C, but in truth a number. It always has a typedef. */
export interface HandleType extends Qualified {
  readonly kind: "handle";
  readonly size: number;
}

export type RealName = "float" | "double" | "long double";

export interface RealType extends Qualified {
  readonly kind: "real";
  readonly name: RealName;
}

/** `std::complex` has the same layout, and is one of these with its own spelling among the typedefs. */
export interface ComplexType extends Qualified {
  readonly kind: "complex";
  readonly part: RealName;
}

export interface EnumType extends Qualified {
  readonly kind: "enum";
  readonly id: string;
}

export interface RecordType extends Qualified {
  readonly kind: "record";
  readonly id: string;
}

export interface PointerType extends Qualified {
  readonly kind: "pointer";
  readonly target: CType;
  /** From `_Nonnull` and `_Nullable`. */
  readonly nullability?: "nonnull" | "nullable";
  /**
   * It stands for a C++ reference: to a class, an array or a function, or a parameter's or field's non-const one to
   * anything. Any other reference is read as the value itself, with a `binding`.
   */
  readonly reference?: "lvalue" | "rvalue";
}

export interface ArrayType extends Qualified {
  readonly kind: "array";
  readonly element: CType;
  /** Absent for `[]` and for a variable length. */
  readonly length?: number;
  /** The extent of a variable-length array as written, such as `cols`. */
  readonly variableLength?: string;
}

/** An attribute as written, without underscores around its name: `access(read_only, 1, 2)`, or SAL's `_In_reads_(n)`. */
export interface Attribute {
  readonly name: string;
  readonly args: readonly string[];
}

export interface Parameter {
  /** As in the header; absent if unnamed. */
  readonly name?: string;
  /** Arrays and functions have decayed to pointers. */
  readonly type: CType;
  /** For `x[3]`, `x[static 3]` and `x[n]`: the first extent. A constant is evaluated and given in decimal. */
  readonly extent?: { readonly text: string; readonly isConstant: boolean; readonly isStatic: boolean };
  /** It is declared as `x[]`, so it points to several values, although nothing says how many. */
  readonly isArray?: true;
  readonly attributes: readonly Attribute[];
  /** C++: `type` is passed by this kind of reference. */
  readonly binding?: Binding;
  /** C++: the declared type, as text that is valid at file scope. */
  readonly written?: string;
  readonly default?: DefaultArgument;
}

export type Binding = "const" | "lvalue" | "rvalue";

export interface DefaultArgument {
  /** As the header has it. */
  readonly text: string;
  /** An initialiser with the same value that is valid at file scope; absent if it names something private. */
  readonly code?: string | undefined;
  readonly isNull: boolean;
}

export interface Signature {
  readonly result: CType;
  readonly params: readonly Parameter[];
  readonly isVariadic: boolean;
  /** False for `int f()`, whose parameters the header does not state. */
  readonly hasPrototype: boolean;
  /** As C text, such as `__stdcall`. Absent for the usual one of the platform. */
  readonly convention?: string | undefined;
  /** C++: as for a parameter. */
  readonly resultBinding?: Binding;
  readonly writtenResult?: string;
  readonly isNoexcept?: boolean;
}

export interface FunctionType extends Qualified, Signature {
  readonly kind: "function";
}

/** `va_list`, vectors, `_Float128` and whatever else has no Python form. */
export interface UnsupportedType extends Qualified {
  readonly kind: "unsupported";
  /** As the compiler spells it, without qualifiers. Always `va_list` for that type, decayed or not. */
  readonly spelling: string;
}

/** The types of the C++ standard library that have a Python form, and what their `args` are. */
export type StandardFamily =
  /** The character type: `char` or `wchar_t`. */
  | "string"
  | "string_view"
  /** None. Only its mapping knows more of a `value`. `nullptr_t` is a `monostate`. `istream` and `ostream` are those two classes exactly. */
  | "value"
  | "monostate"
  | "system_time"
  | "istream"
  | "ostream"
  /**
   * One type. A `sequence` is a `deque`, a `list`, a `multiset`, or a `multimap` of pairs. A `set` may be unordered, and a
   * `shared_ptr` weak. A `reference_wrapper` has the reference.
   */
  | "reference_wrapper"
  | "optional"
  | "vector"
  | "sequence"
  | "array"
  | "span"
  | "initializer_list"
  | "set"
  | "unique_ptr"
  | "shared_ptr"
  /** The key and the value. It may be unordered. */
  | "map"
  /** One for each member. A `pair` is a `tuple`. */
  | "tuple"
  | "variant"
  /** One `FunctionType`. */
  | "function";

export interface StandardType extends Qualified {
  readonly kind: "standard";
  readonly family: StandardFamily;
  /** Without qualifiers, and valid at file scope. */
  readonly spelling: string;
  readonly args: readonly CType[];
  /** Of a `value`: its class within `std`, such as `chrono::duration`. */
  readonly className?: string;
  /** Of an `array`, a `span` of fixed extent, or a `value` with a number among its template arguments. */
  readonly length?: number;
  /** A `unique_ptr` whose deleter is not the default. */
  readonly hasDeleter?: boolean;
}

export type CType =
  | VoidType
  | BoolType
  | CharType
  | IntegerType
  | HandleType
  | RealType
  | ComplexType
  | EnumType
  | RecordType
  | PointerType
  | ArrayType
  | FunctionType
  | StandardType
  | UnsupportedType;

export const unqualified = { isConst: false, isVolatile: false, typedefs: [], qualifiedByTypedef: false } as const;

export function pointerTo(target: CType): PointerType {
  return { ...unqualified, kind: "pointer", target };
}

/** What a pointer points to; undefined for any other type. */
export function targetOf(type: CType): CType | undefined {
  return type.kind === "pointer" ? type.target : undefined;
}

/** The signature behind a function pointer; undefined for any other type. */
export function calleeOf(type: CType): FunctionType | undefined {
  return type.kind === "pointer" && type.target.kind === "function" ? type.target : undefined;
}

export function isWideChar(type: CType): boolean {
  return type.kind === "integer" && type.typedefs.includes("wchar_t") && !type.hasForeignWidth;
}

/** Any of the three `char` types. */
export function isByte(type: CType): boolean {
  return type.kind === "char" || (type.kind === "integer" && type.size === 1);
}

export function isScalar(type: CType): boolean {
  return ["bool", "char", "integer", "handle", "real", "complex", "enum"].includes(type.kind);
}

export function isPyObjectPointer(type: CType): boolean {
  const target = targetOf(type);
  return target?.kind === "record" && (target.typedefs.includes("PyObject") || /^(struct )?_object$/.test(target.id));
}

export function isCharacter(type: CType): boolean {
  return type.kind === "char" || isWideChar(type);
}

export function isTextPointer(type: CType): boolean {
  return type.kind === "pointer" && isCharacter(type.target);
}
