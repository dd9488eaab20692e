/** Reads Clang's types into `Type`, once each. */
import type { Handle } from "../../clang/api.js";
import type { ClangType } from "../../clang/ast.js";
import { isReferenceKind } from "../../clang/cpp-kinds.js";
import { isArrayKind, isFunctionKind, TypeKind } from "../../clang/kinds.js";
import type { Type } from "../syntax/tree.js";
import type { ReadHooks } from "./hooks.js";
import { ANY_RECORD } from "./stand-ins.js";

const NULLPTR = 27;

/** libclang crashes if it is asked for the size of a type that a template leaves open. */
const SIZED_OTHERS: readonly number[] = [TypeKind.Int128, TypeKind.Complex, TypeKind.Vector, TypeKind.ExtVector];

export const pointerTo = (target: Type): Type => ({
  kind: "pointer",
  spelling: `${target.spelling} *`,
  size: 8,
  target,
});

export class Types {
  private readonly known = new Map<Handle, Type>();

  constructor(private readonly hooks: ReadHooks) {}

  /** A reference has the type that it refers to. */
  of(written: ClangType): Type {
    let type = this.known.get(written.key);
    if (!type) {
      type = this.convert(written);
      if (this.hooks.isExact && written.kind !== 0) type = this.withLayout(type, written.canonical);
      this.known.set(written.key, type);
    }
    return type;
  }

  private withLayout(type: Type, canonical: ClangType): Type {
    if (isReferenceKind(canonical.kind)) return type;
    if (canonical.kind === TypeKind.Atomic) return this.of(canonical.value);
    const { kind, isConst } = canonical;
    const isUnsigned = kind >= TypeKind.Bool && kind <= TypeKind.UnsignedInt128;
    const isSized = type.kind === "unknown" ? SIZED_OTHERS.includes(kind) : type.kind !== "function";
    const size = type.kind === "void" ? 1 : isSized ? Math.max(0, canonical.size) : 0;
    const hasPointers = /^(record|array)$/.test(type.kind) && holdsPointers(canonical, 0);
    return { ...type, size, isConst, hasPointers, ...(type.kind === "integer" && { isSigned: !isUnsigned }) };
  }

  private convert(written: ClangType): Type {
    if (written.kind === 0) return { kind: "unknown", spelling: "?", size: 0 };
    const canonical = written.canonical;
    const { kind } = canonical;
    const spelling = written.spelling;
    if (isReferenceKind(kind)) return this.of(canonical.pointee);
    if (kind === TypeKind.Pointer) {
      const pointee = written.kind === TypeKind.Pointer ? written.pointee : canonical.pointee;
      // An undeclared type that got a pointer as its stand-in may be something else.
      if (written.kind !== TypeKind.Pointer && canonical.spelling.includes(ANY_RECORD))
        return { kind: "unknown", spelling, size: 0, target: this.of(pointee) };
      return { kind: "pointer", spelling, size: canonical.size, target: this.of(pointee) };
    }
    if (kind === NULLPTR) return { kind: "pointer", spelling, size: canonical.size };
    if (isArrayKind(kind)) return { kind: "array", spelling, size: 0, target: this.of(canonical.element) };
    if (isFunctionKind(kind)) return { kind: "function", spelling, size: 0 };
    if (kind === TypeKind.Void) return { kind: "void", spelling, size: 0 };
    if (kind === TypeKind.Record) {
      const record = canonical.unqualified.spelling.replace(/^(struct|union|class) /, "");
      if (record.startsWith(ANY_RECORD)) return { kind: "unknown", spelling, size: 0, record: spelling };
      return { kind: "record", spelling, size: 0, record, mark: this.hooks.markRecord?.(canonical) };
    }
    if (kind >= TypeKind.Float && kind <= TypeKind.LongDouble) {
      return { kind: "floating", spelling, size: canonical.size };
    }
    const isInteger = kind === TypeKind.Enum || (kind >= TypeKind.Bool && kind <= TypeKind.LongLong);
    return isInteger ? { kind: "integer", spelling, size: canonical.size } : { kind: "unknown", spelling, size: 0 };
  }
}

/** A class may have pointers in a base, so only a struct whose fields fill it is known to have none. */
function holdsPointers(type: ClangType, depth: number): boolean {
  if (isArrayKind(type.kind)) return holdsPointers(type.element.canonical, depth);
  if (type.kind !== TypeKind.Record) return type.kind === TypeKind.Pointer || isReferenceKind(type.kind);
  const fields = type.fields();
  if (depth > 8 || (fields[0] ? fields[0].bitOffset !== 0 : type.size !== 1)) return true;
  return fields.some((field) => holdsPointers(field.type.canonical, depth + 1));
}
