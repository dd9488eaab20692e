/** Collects the library's own types with their members, and every other type that the model mentions. */

import type { Cursor } from "../../clang/ast.js";
import { templateOf } from "../../clang/cpp.js";
import { CppKind, isAliasKind, isClassKind, isReferenceKind } from "../../clang/cpp-kinds.js";
import { CursorKind } from "../../clang/kinds.js";
import type { CppName } from "../../model/cpp.js";
import type { EnumDeclaration, Model, TypedefDeclaration } from "../../model/declarations.js";
import { type Entry, inOrder } from "../assemble.js";
import { typesIn } from "../declarations/reachable.js";
import type { CppReaderContext } from "./context.js";
import { isPublic, namespacesOf } from "./entities.js";
import { deducingMethodsOf } from "./explicit-this.js";
import type { Findings } from "./findings.js";
import { overloadOf, simpleNameOf } from "./functions.js";
import { friendOf, operatorTemplatesFor, staticMemberOf, subscriptsOf } from "./instances.js";
import { patternOf } from "./members.js";
import { implicitMethodsOf, methodsOf } from "./methods.js";
import { memberName, type NamedTag } from "./names.js";
import { usedInNamespaces } from "./namespaces.js";
import { cppSkips } from "./skips.js";
import { type CppRecord, isOwnTag, readClass, readEnum } from "./tags.js";
import { partsOf } from "./types.js";
import { readVariable } from "./variables.js";
import { type FoundVirtual, virtualsOf } from "./virtuals.js";

export class Collector {
  /** The templates inside instances, which the walk over the unit does not see. */
  readonly memberTemplates: { readonly cursor: Cursor; readonly owner: NamedTag }[] = [];
  instanceCount = 0;
  /** A work list, not recursion: chains of classes that point to each other can be of any length. */
  private readonly wanted = new Set<string>();
  private readonly records: (Entry<CppRecord> & { readonly virtuals: readonly FoundVirtual[] })[] = [];
  private readonly enums: Entry<EnumDeclaration>[] = [];
  private readonly typedefs = new Map<string, Entry<TypedefDeclaration>>();

  /** `requested` has the key under `instantiate`, by the id of the class that it asks for. */
  constructor(
    private readonly context: CppReaderContext,
    private readonly findings: Findings,
    private readonly requested: ReadonlyMap<string, string>,
  ) {}

  collect(): void {
    const { declarations, scope, names } = this.context;
    for (const id of this.requested.keys()) this.wanted.add(id);
    for (const cursor of declarations.tags) {
      const named = names.tag(cursor);
      const isHidden = scope.isInSource(cursor.position) && cursor.linkage === "internal";
      if (named && !isHidden && isOwnTag(named.cursor, this.context)) this.wanted.add(named.id);
    }
    for (const alias of declarations.aliases) if (scope.isOwn(alias.position)) this.addTypedef(alias);
    for (const { cursor, name } of usedInNamespaces(this.context)) this.addUsedType(cursor, name);
    this.followTypes();
    for (const id of this.wanted) {
      this.addTag(names.withId(id));
      this.followTypes();
    }
  }

  finish(functionNames: ReadonlyMap<unknown, string>): Pick<Model, "records" | "enums" | "typedefs"> {
    const records = this.records.map(({ cursor, value, virtuals: found }) => {
      const virtuals = found.map(({ cursor: { entity }, method }) => {
        return { ...method, functionName: method.access === "public" ? functionNames.get(entity) : undefined };
      });
      return { cursor, value: { ...value, cpp: { ...value.cpp, virtuals } } };
    });
    const { context } = this;
    return {
      records: inOrder(records, context),
      enums: inOrder(this.enums, context),
      typedefs: inOrder(this.typedefs.values(), context),
    };
  }

  private followTypes(): void {
    const { mentioned } = this.findings;
    for (const type of mentioned) {
      for (const name of type.typedefs) {
        const cursor = this.context.names.typedefs.get(name);
        if (cursor && !this.typedefs.has(name)) this.addTypedef(cursor);
      }
      if (type.kind === "record" || type.kind === "enum") this.wanted.add(type.id);
      for (const part of partsOf(type)) mentioned.add(part);
    }
    mentioned.clear();
  }

  private addTypedef(cursor: Cursor): void {
    const { names, types, scope, places, docs } = this.context;
    const cpp = names.of(cursor);
    if (!cpp || this.typedefs.has(cpp.qualifiedName) || isReferenceKind(cursor.underlyingType.canonical.kind)) return;
    const name = cpp.qualifiedName;
    if (names.isAmbiguous(cursor)) {
      if (scope.isOwn(cursor.position)) this.findings.skip(cursor, name, "typedef", cppSkips.ambiguous);
      return;
    }
    const target = types.ofTypedef(cursor);
    const typedefs = [...new Set([name, ...target.typedefs])];
    const type = { ...target, typedefs, qualifiedByTypedef: target.isConst || target.isVolatile };
    const [place, isOwn] = [places.of(cursor.position), scope.isOwn(cursor.position)];
    this.typedefs.set(name, {
      cursor,
      value: { kind: "typedef", name, cpp, place, doc: docs.of(cursor), type, isOwn },
    });
    this.findings.mentioned.add(target);
    if (cpp.parent !== undefined) this.wanted.add(cpp.parent);
  }

  private addUsedType(cursor: Cursor, cpp: CppName): void {
    if (!isClassKind(cursor.kind) && cursor.kind !== CursorKind.Enum && !isAliasKind(cursor.kind)) return;
    const [name, target] = [cpp.qualifiedName, this.context.types.read(cursor.type)];
    const type = { ...target, typedefs: [name, ...target.typedefs] };
    const place = this.context.places.of(cursor.position);
    this.typedefs.set(name, { cursor, value: { kind: "typedef", name, cpp, place, type, isOwn: true } });
    this.findings.mentioned.add(target);
  }

  private addTag(named: NamedTag): void {
    const { context, findings } = this;
    const { cursor, id, cpp } = named;
    const { aliasesOf, pointerAliasesOf } = context.declarations;
    const requestedAs = this.requested.get(id);
    const isOwn = requestedAs !== undefined || isOwnTag(cursor, context);
    if (cpp.parent !== undefined) this.wanted.add(cpp.parent);
    for (const table of [aliasesOf, pointerAliasesOf])
      for (const alias of table.get(cursor.entity) ?? []) this.addTypedef(alias);
    if (cursor.kind === CursorKind.Enum) {
      this.enums.push({ cursor, value: readEnum(named, isOwn, context) });
      return;
    }
    if (templateOf(cursor)) this.instanceCount++;
    findings.noteInstance(cursor);
    const { record, skip } = readClass({ ...named, cpp: { ...cpp, requestedAs } }, isOwn, context);
    if (skip && isOwn) findings.skip(cursor, id, "record", skip);
    const hasMembers = isOwn && record.fields !== undefined;
    const virtuals = hasMembers ? virtualsOf(cursor, context) : [];
    this.records.push({ cursor, value: record, virtuals });
    for (const base of record.cpp.bases) this.wanted.add(base.id);
    const { element, constElement } = record.cpp.iteration ?? {};
    const types = [
      ...(record.fields ?? []).map(({ type }) => type),
      ...virtuals.flatMap(({ method }) => typesIn(method)),
      ...[element, constElement].flatMap((each) => each?.result ?? []),
    ];
    for (const type of types) findings.mentioned.add(type);
    if (hasMembers) this.addMembers(named, record);
  }

  private addMembers(owner: NamedTag, record: CppRecord): void {
    const { context, findings } = this;
    // The constructors of a type with no name cannot be written.
    const implicit = owner.namedAfter ? [] : implicitMethodsOf(owner, record.cpp.traits, context);
    for (const each of implicit) findings.addFunction(owner.cursor, each);
    for (const callable of methodsOf(owner, context)) findings.addCallable(callable);
    for (const cursor of subscriptsOf(owner, context)) {
      findings.noteInstance(cursor);
      findings.addCallable({ cursor, owner, name: memberName(owner, "operator[]") });
    }
    for (const cursor of deducingMethodsOf(owner, context)) {
      findings.noteInstance(cursor);
      findings.addCallable({ cursor, owner, name: memberName(owner, cursor.name) });
    }
    const isInstance = patternOf(owner.cursor) !== undefined;
    if (isInstance) this.addOperators(owner);
    for (const member of context.members.of(owner.cursor).written) {
      if (member.kind === CppKind.Friend && isInstance) this.addFriends(owner, member);
      else if (!isPublic(member)) continue;
      else if (member.kind === CppKind.FunctionTemplate && isInstance)
        this.memberTemplates.push({ cursor: member, owner });
      else if (member.kind === CursorKind.Variable) {
        const variable = isInstance ? staticMemberOf(owner, member, context) : member;
        if (variable) findings.addValue(member, readVariable(variable, memberName(owner, member.name), context));
      }
    }
  }

  /** They are called as hidden friends are, so that the compiler deduces their arguments. */
  private addOperators(owner: NamedTag): void {
    for (const template of operatorTemplatesFor(owner, this.context)) {
      const cursor = friendOf(owner, template, this.context);
      if (!cursor || !templateOf(cursor)) continue;
      const [namespaces, simpleName] = [namespacesOf(cursor), template.name];
      const name = { namespaces, simpleName, qualifiedName: [...namespaces, simpleName].join("::") };
      this.findings.noteInstance(cursor);
      this.findings.addCallable({ cursor, name, isHiddenFriend: true });
    }
  }

  private addFriends(owner: NamedTag, declaration: Cursor): void {
    const { context, findings } = this;
    const { namespaces } = owner.cpp;
    for (const pattern of declaration.children(CursorKind.Function)) {
      if (pattern.availability === "unavailable") continue;
      const simpleName = simpleNameOf(pattern, context);
      const name = { namespaces, simpleName, qualifiedName: [...namespaces, simpleName].join("::") };
      const cursor = friendOf(owner, pattern, context);
      if (!cursor)
        findings.skip(pattern, name.qualifiedName, "function", cppSkips.dependentFriend, overloadOf(pattern));
      else if (!context.declarations.visible.has(cursor.entity)) {
        findings.noteInstance(cursor);
        findings.addCallable({ cursor, name, isHiddenFriend: true });
      }
    }
  }
}
