/** One walk over the namespaces of a unit and the library's own classes. It never enters the standard library. */
import type { Handle } from "../../clang/api.js";
import type { Cursor } from "../../clang/ast.js";
import { semanticParent } from "../../clang/cpp.js";
import { CppKind, isAliasKind, isCallableKind, isClassKind } from "../../clang/cpp-kinds.js";
import { CursorKind, TypeKind } from "../../clang/kinds.js";
import type { Unit } from "../../clang/unit.js";
import type { Places } from "../places.js";
import type { Scope } from "../scope.js";
import { isIdentifier } from "../text/tokens.js";
import { addTo, isPublic, isStandard, isStandardNamespace, ownerOf } from "./entities.js";

type Table<Key> = Map<Key, [Cursor, ...Cursor[]]>;

const TEMPLATES: readonly number[] = [CppKind.ClassTemplate, CppKind.FunctionTemplate, CppKind.AliasTemplate];

export class Declarations {
  /** Every declaration of each function and method, and of each variable and static member. */
  readonly functions: Table<Handle> = new Map();
  readonly variables: Table<Handle> = new Map();
  /** The functions that some namespace declares, as opposed to only a class, as its friend. */
  readonly visible = new Set<Handle>();
  /** Those of namespaces, then the public ones of the library's classes. */
  readonly aliases: Cursor[] = [];
  /** The unqualified aliases of each class and enum, and those of pointers to it. */
  readonly aliasesOf: Table<Handle> = new Map();
  readonly pointerAliasesOf: Table<Handle> = new Map();
  /** The library's own public classes and enums, and likewise its templates. */
  readonly tags: Cursor[] = [];
  readonly templates: Cursor[] = [];
  /** The functions, function templates and variables of all namespaces, by their simple name. */
  readonly named: Table<string> = new Map();
  /** Likewise their aliases, classes and enums. */
  readonly typesNamed: Table<string> = new Map();
  /** Whatever has a name in the global namespace. */
  readonly globals: Table<string> = new Map();
  /** The library's own using-declarations in namespaces. */
  readonly usings: Cursor[] = [];
  readonly namespaceAliases: Cursor[] = [];
  /** What ferrule declared after the preamble. */
  readonly probes = new Map<string, Cursor>();
  private readonly memberAliases: Cursor[] = [];

  constructor(
    unit: Unit,
    places: Places,
    private readonly scope: Scope,
  ) {
    for (const cursor of unit.topLevel) {
      if (cursor.kind >= CursorKind.MacroDefinition && cursor.kind <= CursorKind.Inclusion) continue;
      if (places.isAfterPreamble(cursor.position)) this.probes.set(cursor.name, cursor);
      else this.addToNamespace(cursor, true);
    }
    this.aliases.push(...this.memberAliases);
    for (const alias of this.aliases) this.addAliasUse(alias);
  }

  private addToNamespace(cursor: Cursor, isGlobal: boolean): void {
    const { kind, name } = cursor;
    // A definition such as `void geo::Shape::draw() {}` is written in one scope and belongs to another.
    if (isGlobal && isIdentifier(name) && !ownerOf(cursor)) addTo(this.globals, name, cursor);
    if (kind === CppKind.Namespace || kind === CppKind.LinkageBlock) {
      if (isGlobal && isStandardNamespace(name)) return;
      const isStillGlobal = isGlobal && (kind === CppKind.LinkageBlock || name === "");
      for (const child of cursor.children()) this.addToNamespace(child, isStillGlobal);
      return;
    }
    if (isGlobal && kind === CursorKind.Enum) {
      for (const member of cursor.children(CursorKind.EnumMember)) addTo(this.globals, member.name, member);
    }
    if (kind === CppKind.UsingDeclaration && this.scope.isOwn(cursor.position)) this.usings.push(cursor);
    if (kind === CppKind.NamespaceAlias && this.scope.isOwn(cursor.position)) this.namespaceAliases.push(cursor);
    if (kind === CursorKind.Function) this.visible.add(cursor.entity);
    if (kind === CursorKind.Function || kind === CursorKind.Variable || kind === CppKind.FunctionTemplate) {
      addTo(this.named, name, cursor);
    }
    if (isAliasKind(kind) || isClassKind(kind) || kind === CursorKind.Enum) addTo(this.typesNamed, name, cursor);
    if (isAliasKind(kind)) this.aliases.push(cursor);
    else this.add(cursor);
  }

  private add(cursor: Cursor): void {
    const { kind } = cursor;
    if (isCallableKind(kind)) addTo(this.functions, cursor.entity, cursor);
    else if (kind === CursorKind.Variable) addTo(this.variables, cursor.entity, cursor);
    else if (!this.scope.isOwn(cursor.position) || !isPublic(cursor)) return;
    else if (isAliasKind(kind)) this.memberAliases.push(cursor);
    else if (TEMPLATES.includes(kind) || isVariableTemplate(cursor)) this.templates.push(cursor);
    else if ((kind === CursorKind.Enum || isClassKind(kind)) && !isStandard(cursor)) {
      if (!cursor.isAnonymousMember) this.tags.push(cursor);
      if (kind !== CursorKind.Enum) for (const member of cursor.children()) this.addMember(member);
    }
  }

  private addMember(member: Cursor): void {
    if (member.kind !== CppKind.Friend) {
      this.add(member);
      return;
    }
    for (const friend of member.children()) {
      const isFree = !isClassKind(semanticParent(friend)?.kind ?? 0);
      if (isFree && (friend.kind === CursorKind.Function || friend.kind === CppKind.FunctionTemplate)) this.add(friend);
    }
  }

  private addAliasUse(alias: Cursor): void {
    const type = alias.underlyingType.canonical;
    const isPointer = type.kind === TypeKind.Pointer;
    const target = isPointer ? type.pointee : type;
    if (target.kind !== TypeKind.Record && target.kind !== TypeKind.Enum) return;
    if (isPointer) addTo(this.pointerAliasesOf, target.declaration.entity, alias);
    else if (!type.isConst && !type.isVolatile) addTo(this.aliasesOf, target.declaration.entity, alias);
  }
}

function isVariableTemplate({ kind, name, start }: Cursor): boolean {
  return kind === CppKind.Unexposed && isIdentifier(name) && !!start?.file.bytes.startsWith("template", start.offset);
}
