/** Reads structs, unions and enums. */
import type { Cursor } from "../../clang/ast.js";
import { CursorKind, TypeKind } from "../../clang/kinds.js";
import type { EnumDeclaration, Field, RecordDeclaration, Tagged } from "../../model/declarations.js";
import { type IntegerType, unqualified } from "../../model/types.js";
import { isIdentifier } from "../text/tokens.js";
import type { ReaderContext } from "./context.js";
import type { NamedTag } from "./tag-names.js";

function tagged({ cursor, names }: NamedTag, { index, scope, places, docs }: ReaderContext): Tagged {
  const typedefs = names.typedefs.flatMap((name) => index.typedefs.get(name)?.[0] ?? []);
  // A type that first appears inside another declaration must not take that declaration's comment.
  const documented = cursor.isDefinition || standsAlone(cursor) ? [cursor, ...typedefs] : typedefs;
  const doc = docs.of(...documented);
  return { ...names, isOwn: scope.isOwn(cursor.position), place: places.of(cursor.position), doc };
}

function standsAlone({ end }: Cursor): boolean {
  return end !== undefined && /^\s*;/.test(end.file.bytes.slice(end.offset, end.offset + 20));
}

function fieldsOf(record: Cursor, baseOffset: number, isShared: boolean, context: ReaderContext): Field[] {
  const all = record.type.fields();
  const overlaps = isShared || (record.kind === CursorKind.Union && all.length > 1);
  return all.flatMap((field): Field[] => {
    const bitOffset = baseOffset + field.bitOffset;
    const { name, bitWidth } = field;
    if (!isIdentifier(name)) {
      const { canonical } = field.type;
      return canonical.kind === TypeKind.Record ? fieldsOf(canonical.declaration, bitOffset, overlaps, context) : [];
    }
    return [
      {
        name,
        type: context.types.ofDeclaration(field),
        place: context.places.of(field.position),
        doc: context.docs.of(field),
        bitOffset,
        ...(bitWidth === undefined ? {} : { bitWidth }),
        overlaps,
        attributes: context.attributes.ofField(field),
      },
    ];
  });
}

export function readRecord(named: NamedTag, context: ReaderContext): RecordDeclaration {
  const { cursor, pointerTypedefs } = named;
  const isUnion = cursor.kind === CursorKind.Union;
  const record = { kind: "record", ...tagged(named, context), isUnion, pointerTypedefs } as const;
  // A `PyObject` is passed through whole; its fields would pull in all of the interpreter's types.
  const isPyObject = record.id === "struct _object" && record.typedefs.includes("PyObject");
  if (!cursor.isDefinition || isPyObject) return record;
  // Each compiler has its own names for the fields of types such as `max_align_t`.
  const fields = context.scope.isBuiltIn(cursor.position) ? [] : fieldsOf(cursor, 0, false, context);
  return { ...record, fields, size: cursor.type.size };
}

function integerOf(cursor: Cursor, { types }: ReaderContext): IntegerType {
  const { canonical } = cursor.enumIntegerType;
  const type = types.read(canonical);
  if (type.kind === "integer") return type;
  // C23 also allows `char` and `bool`.
  const name = canonical.kind === TypeKind.SignedPlainChar ? "signed char" : "unsigned char";
  return { ...unqualified, kind: "integer", name, size: 1 };
}

export function readEnum(named: NamedTag, context: ReaderContext): EnumDeclaration {
  const integer = integerOf(named.cursor, context);
  const members = named.cursor.children(CursorKind.EnumMember).map((member) => ({
    name: member.name,
    place: context.places.of(member.position),
    doc: context.docs.of(member),
    value: member.enumValue(integer.name.startsWith("unsigned")),
  }));
  return { kind: "enum", ...tagged(named, context), integer, members };
}
