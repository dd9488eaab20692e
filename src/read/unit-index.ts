/** The file-scope declarations of a translation unit, by name. */
import type { Cursor } from "../clang/ast.js";
import { CursorKind, isTagKind } from "../clang/kinds.js";
import type { Unit } from "../clang/unit.js";
import type { Places } from "./places.js";

/** Every declaration of one name, in order. */
export type Redeclarations = readonly [Cursor, ...Cursor[]];

export class UnitIndex {
  readonly functions = new Map<string, [Cursor, ...Cursor[]]>();
  readonly variables = new Map<string, [Cursor, ...Cursor[]]>();
  readonly typedefs = new Map<string, [Cursor, ...Cursor[]]>();
  readonly enumMembers = new Map<string, Cursor>();
  /** Every declaration of a struct, union or enum, those inside records too. */
  readonly tags: Cursor[] = [];
  /** What ferrule declared after the preamble. */
  readonly probes = new Map<string, Cursor>();
  private tagNames: ReadonlySet<string> | undefined;

  constructor(unit: Unit, places: Places) {
    const byKind = new Map<number, UnitIndex["functions"]>([
      [CursorKind.Function, this.functions],
      [CursorKind.Variable, this.variables],
      [CursorKind.Typedef, this.typedefs],
    ]);
    for (const cursor of unit.topLevel) {
      const table = byKind.get(cursor.kind);
      if (!table && !isTagKind(cursor.kind)) continue;
      if (places.isAfterPreamble(cursor.position)) this.probes.set(cursor.name, cursor);
      else if (!table) this.addTag(cursor);
      else if (!table.get(cursor.name)?.push(cursor)) table.set(cursor.name, [cursor]);
    }
  }

  private addTag(outermost: Cursor): void {
    const pending = [outermost];
    for (let tag = pending.pop(); tag; tag = pending.pop()) {
      this.tags.push(tag);
      const children = tag.children();
      for (const child of children) if (child.kind === CursorKind.EnumMember) this.enumMembers.set(child.name, child);
      pending.push(...children.filter(({ kind }) => isTagKind(kind)).reverse());
    }
  }

  /** Whether anything has this name, be it only a tag. */
  declares(name: string): boolean {
    this.tagNames ??= new Set(this.tags.map((tag) => tag.name));
    const tables = [this.functions, this.variables, this.typedefs, this.enumMembers, this.tagNames];
    return tables.some((table) => table.has(name));
  }

  /** Functions, variables, typedefs and enum members, each with its first declaration. */
  ordinaryNames(): [string, Cursor][] {
    const declared = [...this.functions, ...this.variables, ...this.typedefs];
    return [...declared.map(([name, [first]]): [string, Cursor] => [name, first]), ...this.enumMembers];
  }
}
