/** Qualified names for declarations, and text for types, that are valid at file scope. */
import type { Handle } from "../../clang/api.js";
import type { ClangType, Cursor } from "../../clang/ast.js";
import { is, isNamedByTypedef, templateOf, typeArguments } from "../../clang/cpp.js";
import { CppKind, isAliasKind, isClassKind } from "../../clang/cpp-kinds.js";
import { CursorKind, isArrayKind, TypeKind } from "../../clang/kinds.js";
import type { CppName } from "../../model/cpp.js";
import type { Tagged } from "../../model/declarations.js";
import type { Declarations } from "./declarations.js";
import { isPublic, isStandard, namespacesOf, ownerOf } from "./entities.js";
import { printedArguments, printType } from "./printing.js";

export interface NamedTag extends Pick<Tagged, "id" | "tag" | "spelling" | "namedAfter"> {
  /** The definition, if there is one. */
  readonly cursor: Cursor;
  readonly cpp: CppName;
}

const SHORT_NAMES = new Map(
  ["string", "string_view", "istream", "ostream"].flatMap((name) => [
    [`std::basic_${name}<char>`, `std::${name}`],
    [`std::basic_${name}<wchar_t>`, `std::w${name}`],
  ]),
);

/** The kinds of type whose typedefs the model keeps. */
function keepsTypedefs({ kind, declaration }: ClangType): boolean {
  if (kind === TypeKind.Record) return !isStandard(declaration);
  return (kind >= TypeKind.Void && kind <= TypeKind.LongDouble) || kind === TypeKind.Enum || kind === TypeKind.Pointer;
}

export function memberName(owner: NamedTag, simpleName: string): CppName {
  const { namespaces, qualifiedName } = owner.cpp;
  const scope = owner.namedAfter ? owner.spelling : qualifiedName;
  const parent = namespaces[0] === "std" ? undefined : owner.id;
  return { namespaces, parent, simpleName, qualifiedName: `${scope}::${simpleName}` };
}

export function withArguments(name: CppName, templateArguments: string): CppName {
  const gap = name.qualifiedName.endsWith("<") ? " " : "";
  return { ...name, qualifiedName: `${name.qualifiedName}${gap}<${templateArguments}>`, templateArguments };
}

export class Names {
  /** The typedef behind each name that `typedef` gave out. */
  readonly typedefs = new Map<string, Cursor>();
  private readonly tags = new Map<Handle, NamedTag | undefined>();
  private readonly byId = new Map<string, NamedTag>();
  private readonly typedefNames = new Map<Handle, string | undefined>();

  constructor(private readonly declarations: Declarations) {}

  /** Undefined if it is inside a function, or inside a class that has no usable name. Its own access is not checked. */
  of(cursor: Cursor, simpleName = cursor.name): CppName | undefined {
    const owner = ownerOf(cursor);
    if (owner && owner.kind !== CppKind.Namespace) {
      const named = isClassKind(owner.kind) ? this.tag(owner) : undefined;
      return named && memberName(named, simpleName);
    }
    const namespaces = namespacesOf(cursor);
    return { namespaces, simpleName, qualifiedName: [...namespaces, simpleName].join("::") };
  }

  /** Undefined for a class or enum that code outside it cannot name. */
  tag(declaration: Cursor): NamedTag | undefined {
    const { entity } = declaration;
    if (!this.tags.has(entity)) {
      // A private class may hold an alias of itself, which must not be used to name it.
      this.tags.set(entity, undefined);
      const named = this.nameTag(declaration.definition ?? declaration);
      this.tags.set(entity, named);
      if (named) this.byId.set(named.id, named);
    }
    return this.tags.get(entity);
  }

  /** For an id that `tag` gave out. */
  withId(id: string): NamedTag {
    const named = this.byId.get(id);
    if (!named) throw new Error(`no type has the id "${id}"`);
    return named;
  }

  /** The name under which the model keeps a typedef; undefined for one that is seen through. */
  typedef(cursor: Cursor): string | undefined {
    if (!this.typedefNames.has(cursor.entity)) this.typedefNames.set(cursor.entity, this.nameTypedef(cursor));
    return this.typedefNames.get(cursor.entity);
  }

  /** As `net::Port` is, if `net` and an inline or unnamed namespace in it give that name to different things. */
  isAmbiguous(typedef: Cursor): boolean {
    const { key } = typedef.underlyingType.canonical;
    const scope = ownerOf(typedef)?.entity;
    const { typesNamed, named } = this.declarations;
    const otherTypes = typesNamed.get(typedef.name)?.filter(({ type }) => type.canonical.key !== key) ?? [];
    return [...otherTypes, ...(named.get(typedef.name) ?? [])].some((other) => ownerOf(other)?.entity === scope);
  }

  /** The global typedef that one such as `std::size_t` repeats. */
  globalTwin(name: string, type: ClangType): Cursor | undefined {
    const isTwin = (each: Cursor): boolean =>
      isAliasKind(each.kind) && each.underlyingType.canonical.key === type.canonical.unqualified.key;
    return this.declarations.globals.get(name)?.find(isTwin);
  }

  /** Undefined if some part of the type cannot be named. */
  spell(type: ClangType): string | undefined {
    return printType(type, this);
  }

  private nameTypedef(cursor: Cursor): string | undefined {
    const owner = ownerOf(cursor);
    const type = cursor.underlyingType.canonical;
    if (!cursor.position || (owner && owner.kind !== CppKind.Namespace) || !keepsTypedefs(type)) return undefined;
    if (isStandard(cursor)) {
      const twin = this.globalTwin(cursor.name, type);
      if (twin) return this.typedef(twin);
      if (
        namespacesOf(cursor)
          .concat(cursor.name)
          .some((part) => part.startsWith("_"))
      )
        return undefined;
    }
    const name = this.isAmbiguous(cursor) ? undefined : this.of(cursor)?.qualifiedName;
    if (name !== undefined && !this.typedefs.has(name)) this.typedefs.set(name, cursor);
    return name;
  }

  private nameTag(cursor: Cursor): NamedTag | undefined {
    const isUnnamed = is(cursor, "unnamed");
    const direct = isPublic(cursor) && !isUnnamed ? this.directName(cursor) : undefined;
    if (direct) return direct;
    for (const alias of this.declarations.aliasesOf.get(cursor.entity) ?? []) {
      const cpp = this.of(alias);
      if (cpp) return { cursor, cpp, id: cpp.qualifiedName, spelling: cpp.qualifiedName };
    }
    return isUnnamed && isPublic(cursor) ? (this.nameAfterUse(cursor) ?? this.nameAfterMember(cursor)) : undefined;
  }

  private directName(cursor: Cursor): NamedTag | undefined {
    const cpp = this.of(cursor);
    if (!cpp) return undefined;
    const template = templateOf(cursor);
    if (template && !isClassKind(template.kind)) {
      const args = this.argumentsOf(cursor.type.canonical);
      const instance = args && withArguments(cpp, args.join(", "));
      const id = instance && (SHORT_NAMES.get(instance.qualifiedName) ?? instance.qualifiedName);
      return instance && id ? { cursor, cpp: instance, id, spelling: id } : undefined;
    }
    const id = cpp.qualifiedName;
    if (isNamedByTypedef(cursor)) return { cursor, cpp, id, spelling: id };
    const keyword = cursor.kind === CursorKind.Enum ? "enum" : cursor.kind === CursorKind.Union ? "union" : "struct";
    return { cursor, cpp, id, tag: cursor.name, spelling: this.isHidden(cursor) ? `${keyword} ${id}` : id };
  }

  /** Clang leaves out the arguments that are defaults, and is the only one to know the text of those that are values. */
  private argumentsOf(instance: ClangType): string[] | undefined {
    const types = typeArguments(instance);
    // libc++ has Clang print `std::string` for its instance. All arguments of those but the first are defaults.
    const { spelling } = instance;
    const unprinted = types.slice(0, /^std::\w+$/.test(spelling) ? 1 : undefined).map(() => "");
    const args = (spelling.endsWith(">") ? printedArguments(spelling) : unprinted).map((printed, at) => {
      const type = types[at];
      return type ? this.spell(type.canonical) : printed.replaceAll("(anonymous namespace)::", "");
    });
    return args.every((arg) => arg !== undefined) ? args : undefined;
  }

  /** As the function `stat` hides `struct stat`. */
  private isHidden(tag: Cursor): boolean {
    const owner = ownerOf(tag);
    if (owner && isClassKind(owner.kind)) {
      const hiding: readonly number[] = [CursorKind.Field, CursorKind.Variable, CppKind.Method];
      return owner.children().some(({ kind, name }) => hiding.includes(kind) && name === tag.name);
    }
    return this.declarations.named.get(tag.name)?.some((other) => ownerOf(other)?.entity === owner?.entity) ?? false;
  }

  /** By the field or variable that has this type, or an array of it. */
  private nameAfterUse(cursor: Cursor): NamedTag | undefined {
    const fields = cursor.lexicalParent?.children(CursorKind.Field) ?? [];
    for (const use of [...fields, ...[...this.declarations.variables.values()].flat()]) {
      let [type, subscripts] = [use.type.canonical, ""];
      const { isConst } = type;
      for (; isArrayKind(type.kind); type = type.element) subscripts += "[0]";
      if (isConst || type.key !== cursor.type.canonical.key || !isPublic(use)) continue;
      const cpp = this.of(use);
      if (!cpp) continue;
      const { parent, simpleName: name, qualifiedName } = cpp;
      const spelling = subscripts ? `__typeof__(${qualifiedName}${subscripts})` : `decltype(${qualifiedName})`;
      const id = parent === undefined ? `type of ${qualifiedName}` : `${parent}.${name}`;
      return { cursor, cpp, id, spelling, namedAfter: { ...(parent === undefined ? {} : { parent }), name } };
    }
    return undefined;
  }

  private nameAfterMember(cursor: Cursor): NamedTag | undefined {
    const [first] = cursor.children(CursorKind.EnumMember);
    const member = first && this.of(cursor, first.name);
    if (!member) return undefined;
    const spelling = `decltype(${member.qualifiedName})`;
    const cpp = { ...member, simpleName: "", qualifiedName: spelling };
    return { cursor, cpp, id: `enum {${member.qualifiedName}}`, spelling };
  }
}
