/** Collects the library's own types, and every other one that the model mentions. */
import { CursorKind } from "../../clang/kinds.js";
import type { EnumDeclaration, Model, RecordDeclaration, TypedefDeclaration } from "../../model/declarations.js";
import type { CType, Signature } from "../../model/types.js";
import { partsOf } from "../complexity.js";
import type { ReaderContext } from "./context.js";
import { readEnum, readRecord } from "./tags.js";

export function typesIn({ result, params }: Signature): CType[] {
  return [result, ...params.map(({ type }) => type)];
}

/** A work list, not recursion: chains of records that point to each other can be of any length. */
class Collector {
  readonly tags = new Map<string, RecordDeclaration | EnumDeclaration>();
  readonly typedefs = new Map<string, TypedefDeclaration>();
  private readonly types = new Set<CType>();

  constructor(private readonly context: ReaderContext) {}

  addTypedef(name: string): void {
    const { index, scope, places, docs, types } = this.context;
    const declarations = this.typedefs.has(name) ? undefined : index.typedefs.get(name);
    if (!declarations) return;
    const own = declarations.find(({ position }) => scope.isOwn(position));
    const type = types.ofTypedef(declarations[0]);
    const place = places.of((own ?? declarations[0]).position);
    this.typedefs.set(name, { kind: "typedef", name, place, doc: docs.of(...declarations), type, isOwn: !!own });
    this.types.add(type);
  }

  addTag(id: string): void {
    if (this.tags.has(id)) return;
    const named = this.context.tags.withId(id);
    const tag = (named.cursor.kind === CursorKind.Enum ? readEnum : readRecord)(named, this.context);
    this.tags.set(id, tag);
    for (const name of [...tag.typedefs, ...named.pointerTypedefs]) this.addTypedef(name);
    if (tag.namedAfter?.parent !== undefined) this.addTag(tag.namedAfter.parent);
    if (tag.kind === "record") for (const { type } of tag.fields ?? []) this.types.add(type);
  }

  follow(roots: readonly CType[]): void {
    for (const type of roots) this.types.add(type);
    for (const type of this.types) {
      for (const name of type.typedefs) this.addTypedef(name);
      if (type.kind === "record" || type.kind === "enum") this.addTag(type.id);
      for (const part of partsOf(type)) this.types.add(part);
    }
  }
}

export function reachableTypes(
  roots: readonly CType[],
  context: ReaderContext,
): Pick<Model, "records" | "enums" | "typedefs"> {
  const { index, scope, tags } = context;
  const collector = new Collector(context);
  for (const [name, declarations] of index.typedefs) {
    if (declarations.some(({ position }) => scope.isOwn(position))) collector.addTypedef(name);
  }
  for (const cursor of index.tags) {
    const { definition } = cursor;
    if (!scope.isOwn((definition ?? cursor).position) || (cursor.kind === CursorKind.Enum && !definition)) continue;
    const named = tags.of(cursor);
    if (named && scope.isOwn(named.cursor.position)) collector.addTag(named.names.id);
  }
  collector.follow(roots);

  const order = new Map(index.tags.map((cursor, at) => [cursor.entity, at] as const).reverse());
  const ranked = [...collector.tags.values()].map((tag) => {
    return { tag, rank: order.get(tags.withId(tag.id).cursor.entity) ?? index.tags.length };
  });
  const sorted = ranked.sort((a, b) => a.rank - b.rank).map(({ tag }) => tag);
  return {
    records: sorted.filter((tag) => tag.kind === "record"),
    enums: sorted.filter((tag) => tag.kind === "enum"),
    typedefs: [...index.typedefs.keys()].flatMap((name) => collector.typedefs.get(name) ?? []),
  };
}
