/** Reads classes and enums. */
import type { Cursor } from "../../clang/ast.js";
import { canVisitInstances, is, templateOf } from "../../clang/cpp.js";
import { CursorKind, TypeKind } from "../../clang/kinds.js";
import type { CppClass } from "../../model/cpp.js";
import type { EnumDeclaration, Field, RecordDeclaration, Tagged } from "../../model/declarations.js";
import { type IntegerType, unqualified } from "../../model/types.js";
import type { Skip } from "../skips.js";
import { isIdentifier } from "../text/tokens.js";
import type { CppReaderContext } from "./context.js";
import { vectorElements, vectorWords } from "./copying.js";
import { classOf, isPublic, isStandard, standardName } from "./entities.js";
import { holdingsOf } from "./holdings.js";
import { patternOf } from "./members.js";
import type { NamedTag } from "./names.js";
import { pointeesOf } from "./pointees.js";
import { errorIn } from "./probes.js";
import { cppSkips } from "./skips.js";
import { askTraits, hasHash, iterationOf, NO_TRAITS, traitsOf } from "./traits.js";

export type CppRecord = RecordDeclaration & { readonly cpp: CppClass };

/** An instance belongs to whoever wrote its template. */
export function isOwnTag(cursor: Cursor, { scope }: CppReaderContext): boolean {
  return scope.isOwn((patternOf(cursor) ?? cursor).position);
}

function aliasNames(aliases: readonly Cursor[] | undefined, { names }: CppReaderContext): string[] {
  return [...new Set(aliases?.flatMap((alias) => names.of(alias)?.qualifiedName ?? []))];
}

function tagged({ cursor, cpp: _, ...names }: NamedTag, isOwn: boolean, context: CppReaderContext): Tagged {
  const aliases = context.declarations.aliasesOf.get(cursor.entity) ?? [];
  const source = patternOf(cursor) ?? cursor;
  // A type that first appears inside another declaration must not take that declaration's comment.
  const standsAlone = source.isDefinition || /^\s*;/.test(source.end?.file.bytes.substr(source.end.offset, 20) ?? "");
  const doc = context.docs.of(...(standsAlone ? [source] : []), ...aliases);
  return { ...names, typedefs: aliasNames(aliases, context), isOwn, place: context.places.of(source.position), doc };
}

function fieldsOf(record: Cursor, baseOffset: number, isShared: boolean, context: CppReaderContext): Field[] {
  const all = record.type.fields();
  const overlaps = isShared || (record.kind === CursorKind.Union && all.length > 1);
  return all.filter(isPublic).flatMap((field): Field[] => {
    const bitOffset = baseOffset + field.bitOffset;
    const { name, bitWidth } = field;
    if (!isIdentifier(name)) {
      const { canonical } = field.type;
      return canonical.kind === TypeKind.Record ? fieldsOf(canonical.declaration, bitOffset, overlaps, context) : [];
    }
    const [type, place] = [context.types.ofDeclaration(field), context.places.of(field.position)];
    const width = bitWidth === undefined ? {} : { bitWidth };
    return [{ name, type, place, doc: context.docs.of(field), bitOffset, ...width, overlaps, attributes: [] }];
  });
}

/** `first` and `second`, for a class that derives from `std::pair`, which is not bound itself. */
function pairFieldsOf(definition: Cursor, context: CppReaderContext): Field[] {
  const { bases } = context.members.of(definition);
  const pair = bases.find((base) => isPublic(base.specifier) && standardName(base.definition) === "pair");
  const own = new Set(context.members.of(definition).written.map(({ name }) => name));
  return pair ? fieldsOf(pair.definition, 0, false, context).filter(({ name }) => !own.has(name)) : [];
}

/** The bases of a foreign template are left out: they are its implementation, and each would cost a parse. */
function basesOf(definition: Cursor, isOwn: boolean, context: CppReaderContext): CppClass["bases"] {
  return context.members.of(definition).bases.flatMap(({ specifier, definition: base }) => {
    const isDetail = !isOwn && patternOf(base) !== undefined && !isOwnTag(base, context);
    const named = isPublic(specifier) && !isStandard(base) && !isDetail ? context.names.tag(base) : undefined;
    return named ? [{ id: named.id, isVirtual: is(specifier, "virtual base") }] : [];
  });
}

function classesInVectors(definition: Cursor, { members, names }: CppReaderContext): string[] | undefined {
  const elements = vectorElements(definition.type, members);
  const classes = elements.flatMap((each) => classOf(each) ?? []).filter((each) => !isStandard(each));
  return elements.length > 0 ? classes.flatMap((each) => names.tag(each)?.id ?? []) : undefined;
}

/** Its `virtuals` are left empty. `skip` says why a class that has a definition is read as incomplete. */
export function readClass(
  named: NamedTag,
  isOwn: boolean,
  context: CppReaderContext,
): { record: CppRecord; skip?: Skip } {
  const { cursor } = named;
  const record: CppRecord = {
    kind: "record",
    ...tagged(named, isOwn, context),
    isUnion: cursor.kind === CursorKind.Union,
    pointerTypedefs: aliasNames(context.declarations.pointerAliasesOf.get(cursor.entity), context),
    cpp: { ...named.cpp, bases: [], traits: NO_TRAITS, virtuals: [] },
  };
  // A `PyObject` is passed through whole; its fields would pull in all of the interpreter's types.
  const isPyObject = named.id === "_object" && record.typedefs.includes("PyObject");
  if (isPyObject || !(cursor.isDefinition || templateOf(cursor))) return { record };
  if (patternOf(cursor) && !canVisitInstances(cursor)) return { record, skip: cppSkips.oldLibclang };
  const answer = askTraits(named.spelling, context);
  const iteration = isOwn ? iterationOf(named.spelling, context) : undefined;
  const error = errorIn(answer) ?? (cursor.isInvalid ? "it does not compile" : undefined);
  if (error !== undefined && templateOf(cursor)?.definition) return { record, skip: cppSkips.incomplete(error) };
  if (error !== undefined || !cursor.isDefinition) return { record };
  const traits = traitsOf(cursor, answer, context);
  // Until the traits are known a foreign class may be plain, and reading on saves a parse for each level of its fields.
  const mayBePlain = traits.isPlain || (answer === "pending" && cursor.type.fields().every(isPublic));
  const hasFields = (isOwn || mayBePlain) && !context.scope.isBuiltIn(cursor.position);
  const fields = hasFields ? [...pairFieldsOf(cursor, context), ...fieldsOf(cursor, 0, false, context)] : [];
  const moved = isOwn ? classesInVectors(cursor, context) : undefined;
  const words = moved && `0x${BigInt.asUintN(64, vectorWords(cursor.type, context.members)).toString(16)}ULL`;
  const bases = basesOf(cursor, isOwn, context);
  const insides = isOwn && { pointees: pointeesOf(cursor, context), holdings: holdingsOf(cursor, context) };
  const cpp = {
    ...record.cpp,
    bases,
    traits,
    iteration,
    vectorElements: moved,
    vectorWords: words,
    ...insides,
    ...(isOwn && hasHash(named.spelling, context) && { hasHash: true }),
  };
  return { record: { ...record, fields, size: cursor.type.size, cpp } };
}

function integerOf(cursor: Cursor, { types }: CppReaderContext): IntegerType {
  const { canonical } = cursor.enumIntegerType;
  const type = types.read(canonical);
  if (type.kind === "integer") return type;
  const name = canonical.kind === TypeKind.SignedPlainChar ? "signed char" : "unsigned char";
  return { ...unqualified, kind: "integer", name, size: 1 };
}

export function readEnum(named: NamedTag, isOwn: boolean, context: CppReaderContext): EnumDeclaration {
  const { cursor } = named;
  const isScoped = is(cursor, "scoped enum");
  // An instance's scoped enum gets its members only when a name is looked up in it.
  if (!cursor.isDefinition) context.probes.askType(`decltype(${named.id}::ferrule_member)`);
  const integer = integerOf(cursor, context);
  // One that only an alias makes public is reached through that alias.
  const outer = isScoped || !isPublic(cursor) ? undefined : (name: string) => context.names.of(cursor, name);
  const members = cursor.children(CursorKind.EnumMember).map((member) => ({
    name: member.name,
    qualifiedName: outer?.(member.name)?.qualifiedName ?? `${named.id}::${member.name}`,
    place: context.places.of(member.position),
    doc: context.docs.of(member),
    value: member.enumValue(integer.name.startsWith("unsigned")),
  }));
  return { kind: "enum", ...tagged(named, isOwn, context), integer, members, cpp: { ...named.cpp, isScoped } };
}
