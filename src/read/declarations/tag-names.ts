/** Finds a name, an id and a spelling for each struct, union and enum. */
import type { Handle } from "../../clang/api.js";
import type { ClangType, Cursor } from "../../clang/ast.js";
import { CursorKind, isArrayKind, isTagKind, TypeKind } from "../../clang/kinds.js";
import type { Tagged } from "../../model/declarations.js";
import { isIdentifier } from "../text/tokens.js";
import type { UnitIndex } from "../unit-index.js";

export interface NamedTag {
  /** The definition, if there is one. */
  readonly cursor: Cursor;
  readonly names: Pick<Tagged, "id" | "tag" | "typedefs" | "spelling" | "namedAfter">;
  readonly pointerTypedefs: readonly string[];
}

/** A declaration whose type leads to a tag through `depth` arrays and pointers. */
interface Use {
  readonly cursor: Cursor;
  readonly entity: Handle;
  readonly depth: number;
  readonly isPointer: boolean;
  readonly isQualified: boolean;
}

function useOf(cursor: Cursor, declared: ClangType): Use | undefined {
  let type = declared.canonical;
  const isPointer = type.kind === TypeKind.Pointer;
  let [depth, isQualified] = [0, false];
  for (; ; depth++) {
    // A canonical array carries the qualifiers of its elements.
    isQualified ||= type.isConst || type.isVolatile;
    if (isArrayKind(type.kind)) type = type.element;
    else if (type.kind === TypeKind.Pointer) [type, isQualified] = [type.pointee, false];
    else break;
  }
  if (type.kind !== TypeKind.Record && type.kind !== TypeKind.Enum) return undefined;
  return { cursor, entity: type.declaration.entity, depth, isPointer, isQualified };
}

/** The type of `object`'s innermost element. The comma makes a value of it, which has no qualifiers. */
function typeOf(object: string, { depth, isQualified }: Use): string {
  const element = object + "[0]".repeat(depth);
  return `__typeof__(${isQualified ? `((void)0, ${element})` : element})`;
}

/** Undefined for a type with no tag, which Clang spells by its typedef or its location. */
export function tagOf(cursor: Cursor): string | undefined {
  const [, tag] = /^(?:struct|union|enum) (\S+)$/.exec(cursor.type.canonical.spelling) ?? [];
  return tag !== undefined && isIdentifier(tag) ? tag : undefined;
}

function keywordOf({ kind }: Cursor): string {
  return kind === CursorKind.Enum ? "enum" : kind === CursorKind.Union ? "union" : "struct";
}

export class TagNames {
  private readonly typedefUses = new Map<Handle, Use[]>();
  private readonly byEntity = new Map<Handle, NamedTag | undefined>();
  private readonly byId = new Map<string, NamedTag>();
  private variableUses: Map<Handle, Use> | undefined;

  constructor(private readonly index: UnitIndex) {
    for (const [cursor] of index.typedefs.values()) {
      const use = useOf(cursor, cursor.underlyingType);
      if (use && !this.typedefUses.get(use.entity)?.push(use)) this.typedefUses.set(use.entity, [use]);
    }
  }

  /** Undefined for a record that C code has no way to name. */
  of(declaration: Cursor): NamedTag | undefined {
    const { entity } = declaration;
    if (!this.byEntity.has(entity)) {
      const named = this.name(declaration.definition ?? declaration, entity);
      this.byEntity.set(entity, named);
      if (named) this.byId.set(named.names.id, named);
    }
    return this.byEntity.get(entity);
  }

  /** For an id that `of` gave out. */
  withId(id: string): NamedTag {
    const named = this.byId.get(id);
    if (!named) throw new Error(`no type has the id "${id}"`);
    return named;
  }

  private name(cursor: Cursor, entity: Handle): NamedTag | undefined {
    const uses = this.typedefUses.get(entity) ?? [];
    const namesOf = (some: readonly Use[]): string[] => some.map((use) => use.cursor.name);
    const typedefs = namesOf(uses.filter(({ depth, isQualified }) => depth === 0 && !isQualified));
    const pointerTypedefs = namesOf(uses.filter(({ depth, isPointer }) => depth === 1 && isPointer));
    const tag = tagOf(cursor);
    const direct = tag === undefined ? typedefs[0] : `${keywordOf(cursor)} ${tag}`;
    const found = direct === undefined ? this.indirectName(cursor, entity, uses[0]) : { id: direct, spelling: direct };
    return found && { cursor, pointerTypedefs, names: { ...found, ...(tag === undefined ? {} : { tag }), typedefs } };
  }

  private indirectName(
    cursor: Cursor,
    entity: Handle,
    typedef: Use | undefined,
  ): Pick<Tagged, "id" | "spelling" | "namedAfter"> | undefined {
    const member = this.memberName(cursor, entity);
    if (member) return member;
    const use = typedef ?? this.variableUse(entity);
    if (use) {
      const { name } = use.cursor;
      const spelling = typeOf(typedef ? `(*(${name} *)0)` : name, use);
      return { id: `${keywordOf(cursor)} of ${name}`, spelling, namedAfter: { name } };
    }
    if (cursor.kind !== CursorKind.Enum) return undefined;
    return { id: `enum {${cursor.children(CursorKind.EnumMember)[0]?.name}}`, spelling: "int" };
  }

  private memberName(cursor: Cursor, entity: Handle): Pick<Tagged, "id" | "spelling" | "namedAfter"> | undefined {
    let owner = cursor.lexicalParent;
    if (!owner || !isTagKind(owner.kind) || cursor.isAnonymousMember) return undefined;
    const uses = owner.children(CursorKind.Field).map((field) => useOf(field, field.type));
    const use = uses.find((each) => each?.entity === entity && isIdentifier(each.cursor.name));
    while (owner?.isAnonymousMember) owner = owner.lexicalParent;
    const parent = owner && this.of(owner)?.names;
    if (!use || !parent) return undefined;
    const { name, bitWidth } = use.cursor;
    // C takes no `__typeof__` of a bit-field.
    const spelling =
      bitWidth === undefined
        ? typeOf(`((${parent.spelling} *)0)->${name}`, use)
        : cursor.enumIntegerType.canonical.spelling;
    return { id: `${parent.id}.${name}`, spelling, namedAfter: { parent: parent.id, name } };
  }

  private variableUse(entity: Handle): Use | undefined {
    if (!this.variableUses) {
      const uses = [...this.index.variables.values()].flatMap(([cursor]) => useOf(cursor, cursor.type) ?? []);
      this.variableUses = new Map(uses.reverse().map((use) => [use.entity, use]));
    }
    return this.variableUses.get(entity);
  }
}
