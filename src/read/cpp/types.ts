/** Turns Clang's C++ types into the model's. */
import type { Handle } from "../../clang/api.js";
import type { ClangType, Cursor } from "../../clang/ast.js";
import { isNoexcept, typeArguments } from "../../clang/cpp.js";
import { CppTypeKind, isReferenceKind } from "../../clang/cpp-kinds.js";
import { CursorKind, isArrayKind, isFunctionKind, TypeKind } from "../../clang/kinds.js";
import { assignable } from "../../model/spelling.js";
import {
  type Binding,
  type CType,
  type IntegerName,
  type Parameter,
  pointerTo,
  type Signature,
  unqualified,
} from "../../model/types.js";
import { withinLimits } from "../complexity.js";
import { INTEGERS, qualify, REALS, spellsFunction, VA_LIST } from "../declarations/types.js";
import { conventionOf, handleOr, withConventionOf } from "../declarations/windows.js";
import type { Scope } from "../scope.js";
import { desugared, isStandard, standardName, withoutReference } from "./entities.js";
import type { Names } from "./names.js";
import { isVaList } from "./printing.js";
import { standardShape } from "./standard.js";

/** Keywords in C++, which the model knows as C does: as typedefs. */
const CHARACTERS = new Map<string, IntegerName>([
  ["wchar_t", process.arch === "arm64" && process.platform === "linux" ? "unsigned int" : "int"],
  ["char8_t", "unsigned char"],
  ["char16_t", "unsigned short"],
  ["char32_t", "unsigned int"],
]);

const BYTE: CType = { ...unqualified, kind: "integer", name: "unsigned char", size: 1, typedefs: ["std::byte"] };
const NULL_POINTER: CType = {
  ...unqualified,
  kind: "standard",
  family: "monostate",
  spelling: "std::nullptr_t",
  args: [],
};
const LONGEST_SPELLING = 80;

export function partsOf(type: CType): readonly CType[] {
  if (type.kind === "pointer") return [type.target];
  if (type.kind === "array") return [type.element];
  if (type.kind === "standard") return type.args;
  return type.kind === "function" ? [type.result, ...type.params.map((param) => param.type)] : [];
}

export function isReadable(type: CType): boolean {
  return type.kind !== "unsupported" && partsOf(type).every(isReadable);
}

export class CppTypes {
  private readonly known = new Map<Handle, CType>();

  constructor(
    private readonly names: Names,
    private readonly valueClasses: readonly string[],
    private readonly scope: Scope,
  ) {}

  /** Of a field or variable. One that is a const reference to a value is that value, and const. */
  ofDeclaration(cursor: Cursor): CType {
    const { type, binding } = this.lower(cursor.type, cursor, false);
    return binding ? qualify(type, true, false) : type;
  }

  /** What a typedef stands for, with the names of the parameters of a function type in it. */
  ofTypedef(cursor: Cursor): CType {
    const type = cursor.underlyingType;
    const written = this.read(type, spellsFunction(type) ? cursor.children(CursorKind.Parameter) : []);
    const target = handleOr(written, cursor, this.scope);
    return target === written ? written : { ...target, typedefs: [this.names.typedef(cursor) ?? cursor.name] };
  }

  result(type: ClangType): Pick<Signature, "result" | "resultBinding"> {
    const { type: result, binding } = this.lower(type, undefined, true);
    return { result, ...(binding && { resultBinding: binding }) };
  }

  /** `cursors` are the declarations of its parameters, if they are known. */
  signature(type: ClangType, cursors: readonly Cursor[] = []): Signature {
    const adjusted = type.canonical.parameterTypes();
    const named = cursors.length === adjusted.length ? cursors : [];
    const writtenResult = this.names.spell(type.result);
    return {
      ...this.result(type.result),
      params: type.parameterTypes().map((each, at) => this.parameter(named[at], each, adjusted[at] ?? each)),
      isVariadic: type.isVariadic,
      hasPrototype: true,
      ...(writtenResult === undefined ? {} : { writtenResult }),
      isNoexcept: isNoexcept(type),
      // That of a method is not one that a plain function could have.
      ...(conventionOf(type).convention !== "__thiscall" && conventionOf(type)),
    };
  }

  /** A parameter from which the field can be initialised. */
  initialiserOf(field: Cursor): Parameter {
    const parameter = this.parameter(field, field.type, field.type);
    return { ...parameter, type: assignable(parameter.type) };
  }

  /** `written` are the declarations of parameters in the declarator: those of inner function types come first. */
  read(type: ClangType, written: readonly Cursor[] = []): CType {
    let result = written.length === 0 ? this.known.get(type.key) : undefined;
    if (!result) {
      result = isVaList(type)
        ? VA_LIST
        : qualify(withinLimits(this.structure(type, written)), type.isConst, type.isVolatile);
      if (written.length === 0) this.known.set(type.key, result);
    }
    return result;
  }

  private parameter(cursor: Cursor | undefined, declared: ClangType, adjusted: ClangType): Parameter {
    const { type, binding } = this.lower(declared, cursor, false);
    const decays = type.kind === "array" || type.kind === "function";
    const written = this.names.spell(decays ? adjusted : declared);
    const length = type.kind === "array" ? type.length : undefined;
    return {
      ...(cursor?.name ? { name: cursor.name } : {}),
      type: decays ? pointerTo(type.kind === "array" ? type.element : type) : type,
      ...(length === undefined ? {} : { extent: { text: `${length}`, isConstant: true, isStatic: false } }),
      attributes: [],
      ...(binding && { binding }),
      ...(written === undefined ? {} : { written }),
    };
  }

  private lower(
    declared: ClangType,
    cursor: Cursor | undefined,
    isResult: boolean,
  ): { type: CType; binding?: Binding } {
    const { kind } = declared.canonical;
    const referred = withoutReference(declared);
    const type = this.read(referred, cursor && spellsFunction(referred) ? cursor.children(CursorKind.Parameter) : []);
    if (!isReferenceKind(kind)) return { type };
    const reference = kind === CppTypeKind.LvalueReference ? "lvalue" : "rvalue";
    const binding = reference === "lvalue" && type.isConst ? "const" : reference;
    const isObject = type.kind === "record" || type.kind === "array" || type.kind === "function";
    if (isObject || (binding === "lvalue" && !isResult)) return { type: { ...pointerTo(type), reference } };
    return { type: assignable(type), binding };
  }

  /** The type without the qualifiers that are written at this level. */
  private structure(type: ClangType, written: readonly Cursor[]): CType {
    const integer = INTEGERS.get(type.kind);
    if (integer) return { ...unqualified, kind: "integer", name: integer, size: type.size };
    const real = REALS.get(type.kind);
    if (real) return { ...unqualified, kind: "real", name: real };
    if (isArrayKind(type.kind)) {
      const element = this.read(type.element, written);
      const length = type.kind === TypeKind.ConstantArray ? { length: type.length } : {};
      return {
        ...unqualified,
        isConst: element.isConst,
        isVolatile: element.isVolatile,
        kind: "array",
        element,
        ...length,
      };
    }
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
        return part ? { ...unqualified, kind: "complex", part } : this.unsupported(type);
      }
      case TypeKind.Typedef:
        return this.throughTypedef(type.declaration);
      case TypeKind.Elaborated:
        return this.read(type.named);
      case TypeKind.Attributed: {
        const { nullability } = type;
        const modified = withConventionOf(type, this.read(type.modified, written));
        return nullability && modified.kind === "pointer" ? { ...modified, nullability } : modified;
      }
      case TypeKind.Pointer:
        return pointerTo(this.read(type.pointee, written));
      case TypeKind.Record:
      case TypeKind.Enum:
        return this.tagged(type.canonical.unqualified);
      default:
        return this.other(type, written);
    }
  }

  private other(type: ClangType, written: readonly Cursor[]): CType {
    const { canonical } = type;
    if (isFunctionKind(canonical.kind)) {
      const cursors = written.slice(written.length - type.parameterTypes().length);
      return { ...unqualified, kind: "function", ...this.signature(desugared(type), cursors) };
    }
    if (canonical.key !== type.key) {
      // `std::uint8_t` is a using-declaration, whose typedef libclang does not lead to.
      const [, name = ""] = /\b(\w+)$/.exec(type.spelling) ?? [];
      const twin = this.names.globalTwin(name, type);
      return twin ? qualify(this.throughTypedef(twin), canonical.isConst, canonical.isVolatile) : this.read(canonical);
    }
    const { spelling } = canonical.unqualified;
    if (/^(std::)?nullptr_t$/.test(spelling)) return NULL_POINTER;
    const name = CHARACTERS.get(spelling === "wchar_t" && type.size === 2 ? "char16_t" : spelling);
    if (!name) return this.unsupported(type);
    return { ...unqualified, kind: "integer", name, size: type.size, typedefs: [spelling] };
  }

  private throughTypedef(cursor: Cursor): CType {
    const target = this.ofTypedef(cursor);
    const name = this.names.typedef(cursor);
    if (name === undefined || target.kind === "unsupported" || target.typedefs[0] === name) return target;
    return { ...target, typedefs: [name, ...target.typedefs], qualifiedByTypedef: target.isConst || target.isVolatile };
  }

  private tagged(type: ClangType): CType {
    const { declaration } = type;
    const named = this.names.tag(declaration);
    if (!named) return this.unsupported(type);
    if (type.kind === TypeKind.Enum) {
      return standardName(declaration) === "byte" ? BYTE : { ...unqualified, kind: "enum", id: named.id };
    }
    if (!isStandard(declaration)) return { ...unqualified, kind: "record", id: named.id };
    const part = standardName(declaration) === "complex" && REALS.get(typeArguments(type)[0]?.canonical.kind ?? 0);
    if (part) return { ...unqualified, kind: "complex", part, typedefs: [named.spelling] };
    const shape = standardShape(type, this.valueClasses);
    const args = shape?.args.map((arg) => this.read(arg.canonical));
    if (!shape || !args?.every(isReadable)) return this.unsupported(type);
    const standard = { ...unqualified, kind: "standard" as const, ...shape, spelling: named.spelling, args };
    const [first] = args;
    if (shape.family === "reference_wrapper")
      return first?.kind === "record"
        ? { ...standard, args: [{ ...pointerTo(first), reference: "lvalue" }] }
        : this.unsupported(type);
    if (shape.family !== "sequence" || args.length === 1) return standard;
    // A multimap's own pairs have a const key, so they can only be copied to these.
    const spelling = `std::pair<${shape.args.map((arg) => this.names.spell(arg.canonical)).join(", ")}>`;
    return { ...standard, args: [{ ...standard, isConst: true, family: "tuple", spelling }] };
  }

  private unsupported(type: ClangType): CType {
    const plain = type.canonical.unqualified;
    const exact = plain.kind === TypeKind.Record ? this.names.spell(plain) : undefined;
    // Clang names an unnamed type by its path, which must not reach the output.
    const full = exact ?? plain.spelling.replace(/\((unnamed|anonymous|lambda)[^)]* at .*?:\d+\)/g, "{...}");
    const spelling = full.length > LONGEST_SPELLING ? full.replace(/<.*>/, "<...>") : full;
    return { ...unqualified, kind: "unsupported", spelling: spelling.replaceAll("(anonymous namespace)::", "") };
  }
}
