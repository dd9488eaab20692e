/** Turns Clang's types into the model's. */
import type { Handle } from "../../clang/api.js";
import type { ClangType, Cursor } from "../../clang/ast.js";
import { CursorKind, isArrayKind, isFunctionKind, TypeKind } from "../../clang/kinds.js";
import {
  type ArrayType,
  type CType,
  type IntegerName,
  isScalar,
  type Parameter,
  pointerTo,
  type RealName,
  type Signature,
  unqualified,
} from "../../model/types.js";
import { withinLimits } from "../complexity.js";
import type { Scope } from "../scope.js";
import type { UnitIndex } from "../unit-index.js";
import { isTransparentUnion, visibleAttributes } from "./attributes.js";
import type { TagNames } from "./tag-names.js";
import { conventionOf, handleOr, withConventionOf } from "./windows.js";

export const INTEGERS = new Map<number, IntegerName>([
  [TypeKind.SignedChar, "signed char"],
  [TypeKind.UnsignedChar, "unsigned char"],
  [TypeKind.Short, "short"],
  [TypeKind.UnsignedShort, "unsigned short"],
  [TypeKind.Int, "int"],
  [TypeKind.UnsignedInt, "unsigned int"],
  [TypeKind.Long, "long"],
  [TypeKind.UnsignedLong, "unsigned long"],
  [TypeKind.LongLong, "long long"],
  [TypeKind.UnsignedLongLong, "unsigned long long"],
  [TypeKind.Int128, "__int128"],
  [TypeKind.UnsignedInt128, "unsigned __int128"],
]);

export const REALS = new Map<number, RealName>([
  [TypeKind.Float, "float"],
  [TypeKind.Double, "double"],
  [TypeKind.LongDouble, "long double"],
]);

export const VA_LIST: CType = { ...unqualified, kind: "unsupported", spelling: "va_list" };

function unsupported(type: ClangType): CType {
  // Clang names an unnamed type by its path, which must not reach the output.
  const spelling = type.canonical.unqualified.spelling.replace(/\((unnamed|anonymous)[^)]* at .*:\d+\)/g, "{...}");
  return { ...unqualified, kind: "unsupported", spelling };
}

/** Where a macro has to stand in for GCC's `_Float32` and its kin, it leaves the name in a `btf_type_tag`. */
function withFloatName(plain: CType, tagged: ClangType): CType {
  const [, name] = /btf_type_tag\("(_Float\d+x?)"\)/.exec(tagged.spelling) ?? [];
  if (name === undefined || (plain.kind !== "real" && plain.kind !== "complex")) return plain;
  return { ...plain, typedefs: [plain.kind === "complex" ? `_Complex ${name}` : name] };
}

function withWidthOf(target: CType, typedef: Cursor, scope: Scope): CType {
  if (typedef.name !== "wchar_t" || target.kind !== "integer" || scope.isPlatform(typedef.position)) return target;
  return target.size === (scope.isForWindows ? 2 : 4) ? target : { ...target, hasForeignWidth: true };
}

export function qualify(type: CType, isConst: boolean, isVolatile: boolean): CType {
  if ((type.isConst || !isConst) && (type.isVolatile || !isVolatile)) return type;
  const qualified = { ...type, isConst: type.isConst || isConst, isVolatile: type.isVolatile || isVolatile };
  if (qualified.kind !== "array") return qualified;
  return { ...qualified, element: qualify(qualified.element, isConst, isVolatile) };
}

/** What is between an array type's first brackets, which libclang offers only as part of its spelling. */
function firstBrackets(array: ClangType): { text: string; isStatic: boolean } {
  const inside = /\[((?:[^[\]]|\[[^\]]*\])*)\]/.exec(array.spelling)?.[1] ?? "";
  const qualifiers = /^(\s*\b(const|volatile|restrict|__restrict|static)\b)*\s*/.exec(inside)?.[0] ?? "";
  return { text: inside.slice(qualifiers.length), isStatic: qualifiers.includes("static") };
}

/** Whether a function type is written out in `type`, so that its declaration has parameters as children. */
export function spellsFunction(type: ClangType): boolean {
  if (type.kind === TypeKind.Pointer) return spellsFunction(type.pointee);
  if (type.kind === TypeKind.Atomic) return spellsFunction(type.value);
  if (type.kind === TypeKind.Attributed) return spellsFunction(type.modified);
  if (type.kind === TypeKind.Typedef || type.kind === TypeKind.Elaborated) return false;
  return isArrayKind(type.kind) ? spellsFunction(type.element) : isFunctionKind(type.canonical.kind);
}

export class TypeReader {
  private readonly known = new Map<Handle, CType>();
  private readonly knownTypedefs = new Map<string, CType>();

  constructor(
    private readonly index: UnitIndex,
    private readonly tags: TagNames,
    private readonly scope: Scope,
  ) {}

  /** The type of a variable or field, with the names of the parameters of any function type in it. */
  ofDeclaration(cursor: Cursor, type = cursor.type): CType {
    return this.read(type, spellsFunction(type) ? cursor.children(CursorKind.Parameter) : []);
  }

  /** The type that a typedef's name stands for, starting with that name. */
  ofTypedef(cursor: Cursor): CType {
    const { name } = cursor;
    if (name === "__builtin_va_list") return VA_LIST;
    let type = this.knownTypedefs.get(name);
    if (!type) {
      const first = this.index.typedefs.get(name)?.[0];
      const written = this.ofDeclaration(first ?? cursor, (first ?? cursor).underlyingType);
      const target = first ? withWidthOf(handleOr(written, first, this.scope), first, this.scope) : written;
      const typedefs = [name, ...target.typedefs];
      // One that is not in the index, such as the compiler's own `__int128_t`, is seen through.
      const qualifiedByTypedef = target.isConst || target.isVolatile || target.isAtomic === true;
      type = first ? { ...target, typedefs, qualifiedByTypedef } : target;
      this.knownTypedefs.set(name, type);
    }
    return type;
  }

  ofFunction(cursor: Cursor): Signature {
    const { type } = cursor;
    const own = cursor.parameters();
    // A function that is declared through a typedef has the names of that typedef's parameters.
    const declared = type.kind === TypeKind.Typedef || type.kind === TypeKind.Elaborated ? this.read(type) : undefined;
    if (declared?.kind === "function") {
      const { result, params, isVariadic, hasPrototype } = declared;
      return { result, params, isVariadic, hasPrototype, ...conventionOf(type) };
    }
    const written = spellsFunction(type.result) ? cursor.children(CursorKind.Parameter) : own;
    const signature = this.signature(type, written);
    // A definition with empty parentheses does say that there are no parameters.
    return cursor.isDefinition && own.length === 0 ? { ...signature, hasPrototype: true } : signature;
  }

  /** `written` are the declarations of parameters in the declarator: those of inner function types come first. */
  read(type: ClangType, written: readonly Cursor[] = []): CType {
    let result = written.length === 0 ? this.known.get(type.key) : undefined;
    if (!result) {
      result = qualify(withinLimits(this.structure(type, written)), type.isConst, type.isVolatile);
      if (written.length === 0) this.known.set(type.key, result);
    }
    return result;
  }

  parameter(cursor: Cursor | undefined, type: ClangType): Parameter {
    const declared = cursor ? this.ofDeclaration(cursor, type) : this.read(type);
    const name = cursor?.name ? { name: cursor.name } : {};
    const attributes = cursor ? visibleAttributes(cursor) : [];
    if (declared.kind === "array") {
      return { ...name, type: pointerTo(declared.element), ...extentOf(declared, type), attributes };
    }
    if (declared.kind === "function") return { ...name, type: pointerTo(declared), attributes };
    return { ...name, type: this.transparentMember(declared) ?? declared, attributes };
  }

  private transparentMember(type: CType): CType | undefined {
    const union = type.kind === "record" ? this.tags.withId(type.id).cursor : undefined;
    const [first] = union?.kind === CursorKind.Union && isTransparentUnion(union) ? union.type.fields() : [];
    return first && this.ofDeclaration(first);
  }

  private signature(type: ClangType, written: readonly Cursor[]): Signature {
    const types = type.parameterTypes();
    const split = written.length - types.length;
    const cursors = split < 0 ? [] : written.slice(split);
    const hasPrototype = type.canonical.kind === TypeKind.Function;
    return {
      result: this.read(type.result, written.slice(0, Math.max(0, split))),
      params: types.map((each, at) => this.parameter(cursors[at], cursors[at]?.type ?? each)),
      isVariadic: hasPrototype && type.isVariadic,
      hasPrototype,
      ...conventionOf(type),
    };
  }

  /** The type without the qualifiers that are written at this level. */
  private structure(type: ClangType, written: readonly Cursor[]): CType {
    const integer = INTEGERS.get(type.kind);
    if (integer) return { ...unqualified, kind: "integer", name: integer, size: type.size };
    const real = REALS.get(type.kind);
    if (real) return { ...unqualified, kind: "real", name: real };
    switch (type.kind) {
      case TypeKind.Void:
        return { ...unqualified, kind: "void" };
      case TypeKind.Bool:
        return { ...unqualified, kind: "bool" };
      case TypeKind.SignedPlainChar:
      case TypeKind.UnsignedPlainChar:
        return { ...unqualified, kind: "char" };
      case TypeKind.Complex: {
        const part = REALS.get(type.element.canonical.kind);
        return part ? { ...unqualified, kind: "complex", part } : unsupported(type);
      }
      case TypeKind.Typedef:
        return this.ofTypedef(type.declaration);
      case TypeKind.Elaborated:
        return this.read(type.named);
      case TypeKind.Attributed: {
        const { nullability } = type;
        const modified = withConventionOf(type, this.read(type.modified, written));
        return nullability && modified.kind === "pointer" ? { ...modified, nullability } : modified;
      }
      case TypeKind.Tagged:
        return withFloatName(this.read(type.canonical, written), type);
      case TypeKind.Atomic: {
        const value = this.read(type.value, written);
        // Wider ones may need a lock, and a struct's members cannot be reached at all.
        const isPlain = value.kind === "pointer" || (isScalar(value) && value.kind !== "complex" && type.size <= 8);
        return isPlain ? { ...value, isAtomic: true } : unsupported(type);
      }
      case TypeKind.Pointer: {
        const target = this.read(type.pointee, written);
        return type.pointee.kind === TypeKind.Record && target === VA_LIST ? VA_LIST : pointerTo(target);
      }
      case TypeKind.Record:
      case TypeKind.Enum:
        return this.tagged(type);
      case TypeKind.ConstantArray:
      case TypeKind.IncompleteArray:
      case TypeKind.VariableArray:
        return this.array(type, written);
      default: {
        // `__typeof__` and other sugar that libclang does not expose.
        const { canonical } = type;
        if (isFunctionKind(canonical.kind))
          return { ...unqualified, kind: "function", ...this.signature(type, written) };
        return canonical.kind === type.kind ? unsupported(type) : this.read(canonical, written);
      }
    }
  }

  private tagged(type: ClangType): CType {
    const { declaration } = type;
    if (!declaration.position && /^__va_list/.test(declaration.name)) return VA_LIST;
    const isEnum = type.kind === TypeKind.Enum;
    const named = isEnum && !declaration.definition ? undefined : this.tags.of(declaration);
    return named ? { ...unqualified, kind: isEnum ? "enum" : "record", id: named.names.id } : unsupported(type);
  }

  private array(type: ClangType, written: readonly Cursor[]): CType {
    const element = this.read(type.element, written);
    if (element === VA_LIST && type.element.kind === TypeKind.Record) return VA_LIST;
    const { isConst, isVolatile } = element;
    const array: ArrayType = { ...unqualified, isConst, isVolatile, kind: "array", element };
    if (type.kind === TypeKind.ConstantArray) return { ...array, length: type.length };
    const text = type.kind === TypeKind.VariableArray ? firstBrackets(type).text : "*";
    return text === "*" ? array : { ...array, variableLength: text };
  }
}

function extentOf(array: ArrayType, written: ClangType): Pick<Parameter, "extent" | "isArray"> {
  const text = array.length?.toString() ?? array.variableLength;
  if (text === undefined) return { isArray: true };
  const isStatic = array.typedefs.length === 0 && firstBrackets(written).isStatic;
  return { extent: { text, isConstant: array.length !== undefined, isStatic } };
}
