/** What the headers say, as readonly plain data. Nothing here knows about Python. */
import type { Place } from "../diagnostics/diagnostic.js";
import type { CppClass, CppEnum, CppFunction, CppName } from "./cpp.js";
import type { Preamble } from "./preamble.js";
import type { Attribute, CType, IntegerType, Signature } from "./types.js";

interface Declared {
  readonly name: string;
  readonly place: Place;
  /** The header's comment, without comment markers. */
  readonly doc?: string | undefined;
}

/**
 * Where a function's code is.
 * - `library`: only declared, so the linker has to find it.
 * - `static`: a static (inline) definition, in a header or an included source.
 * - `defined`: an ordinary external definition that the module's own translation unit sees.
 * - `inline`: a C99 `inline` definition, which emits no symbol unless it is redeclared `extern`.
 * - `macro`: a macro that renames a function, forwards to one call, or computes a value.
 */
export type FunctionOrigin = "library" | "static" | "defined" | "inline" | "macro";

export interface FunctionDeclaration extends Declared, Signature {
  readonly kind: "function";
  readonly origin: FunctionOrigin;
  /** For a macro: the function that it ends up calling. Absent if it computes a value itself. */
  readonly forwardsTo?: string;
  /** Only a function-like macro has no address. */
  readonly hasAddress: boolean;
  /** A macro of the same name would intercept `name(...)`, so the call has to be written `(name)(...)`. */
  readonly isShadowedByMacro: boolean;
  /** Linker names that a call needs from elsewhere: its own, or those that its body or expansion refers to. */
  readonly symbols: readonly string[];
  /** From every declaration of the function. Parameter positions in arguments count from 1, as written. */
  readonly attributes: readonly Attribute[];
  /** The message of `deprecated`, possibly empty. */
  readonly deprecation?: string;
  readonly cpp?: CppFunction;
}

/** A function, method or operator of a C++ module. */
export type CppDeclaration = FunctionDeclaration & { readonly cpp: CppFunction };

export interface Field {
  readonly name: string;
  readonly type: CType;
  readonly place: Place;
  readonly doc?: string | undefined;
  /** From the start of the outermost record. For decisions only: generated code asks the compiler. */
  readonly bitOffset: number;
  readonly bitWidth?: number;
  /** It shares its storage with another field, in a union or an anonymous union. */
  readonly overlaps: boolean;
  readonly attributes: readonly Attribute[];
}

/** The names that C has for a struct, union or enum. */
export interface Tagged {
  /** `struct node_s`; for a type with no tag, a text that is the same on every machine. */
  readonly id: string;
  readonly tag?: string;
  /** Every typedef of exactly this type, in order of declaration. */
  readonly typedefs: readonly string[];
  /** C text for the unqualified type: `struct node_s`, a typedef, or a `__typeof__` if it has no name at all. */
  readonly spelling: string;
  /** For a type with no name of its own: the member (`parent` is a record's id), variable or typedef that has it. */
  readonly namedAfter?: { readonly parent?: string; readonly name: string };
  /** False if it is here only because a declaration of the library needs it, as `FILE` often is. */
  readonly isOwn: boolean;
  readonly place: Place;
  readonly doc?: string | undefined;
}

export interface RecordDeclaration extends Tagged {
  readonly kind: "record";
  readonly isUnion: boolean;
  /** Typedefs of a pointer to this type, such as `gzFile`. */
  readonly pointerTypedefs: readonly string[];
  /** Absent for an incomplete type. Members of anonymous structs and unions are flattened into it. */
  readonly fields?: readonly Field[];
  readonly size?: number;
  /** For an incomplete type: the path of the source that defines it, if one does. */
  readonly definedIn?: string;
  readonly cpp?: CppClass;
}

export interface EnumMember extends Declared {
  /** For decisions and the stub only: generated code asks the compiler. */
  readonly value: bigint;
  /** C++: `name` is the simple one. */
  readonly qualifiedName?: string;
}

export interface EnumDeclaration extends Tagged {
  readonly kind: "enum";
  readonly integer: IntegerType;
  readonly members: readonly EnumMember[];
  readonly cpp?: CppEnum;
}

/** An item of a list in braces: the type of a constant, or an inner list. */
export type ListItem = CType | { readonly kind: "list"; readonly items: readonly ListItem[] };

export function typesInList(items: readonly ListItem[] = []): CType[] {
  return items.flatMap((item) => (item.kind === "list" ? typesInList(item.items) : [item]));
}

/**
 * An object-like macro that expands to a constant expression. A string literal has an array type. In C++ also a const
 * scalar or pointer with a constant initialiser, which may have no address. `name` is then qualified, as a variable's
 * and a typedef's are.
 */
export interface ConstantDeclaration extends Declared {
  readonly kind: "constant";
  readonly cpp?: CppName;
  readonly type: CType;
  /** Of a macro that is a list in braces. Its `type` is then `void`. */
  readonly items?: readonly ListItem[];
  readonly symbols: readonly string[];
}

/** A global, or a macro that expands to one. */
export interface VariableDeclaration extends Declared {
  readonly kind: "variable";
  readonly cpp?: CppName;
  readonly type: CType;
  readonly isThreadLocal: boolean;
  readonly symbols: readonly string[];
}

export interface TypedefDeclaration extends Declared {
  readonly kind: "typedef";
  readonly cpp?: CppName;
  /** Its `typedefs` start with this declaration's own name. */
  readonly type: CType;
  readonly isOwn: boolean;
}

export type DeclarationKind = "function" | "record" | "enum" | "constant" | "variable" | "typedef" | "macro" | "field";

/** A declaration that cannot be bound. */
export interface Skipped {
  readonly name: string;
  readonly kind: DeclarationKind;
  readonly place: Place;
  readonly reason: string;
  readonly remedy: string;
  /** For a macro such as `st_mtime`, which means something after a `.`: the members that it expands to. */
  readonly memberPath?: readonly string[];
}

/** Every list is in order of declaration, and holds each name or id once. */
export interface Model {
  /** Absent for C. In C++ every declaration but a macro has `cpp`. */
  readonly language?: "c++";
  readonly preamble: Preamble;
  readonly functions: readonly FunctionDeclaration[];
  /** The library's own, and every other one that any type in this model mentions. Likewise enums and typedefs. */
  readonly records: readonly RecordDeclaration[];
  readonly enums: readonly EnumDeclaration[];
  readonly typedefs: readonly TypedefDeclaration[];
  readonly constants: readonly ConstantDeclaration[];
  readonly variables: readonly VariableDeclaration[];
  readonly skipped: readonly Skipped[];
  /** Every macro that is defined after the preamble, from any header. */
  readonly macroNames: readonly string[];
  /** Every function, variable, typedef and enum member at file scope, from any header. */
  readonly globalNames: readonly string[];
  /** Of both, the names and tags that come from outside the C library's headers and could clash with `Python.h`. */
  readonly userNames: readonly string[];
}
