/** Macro definitions as they are written. */
import type { Cursor } from "../../clang/ast.js";
import { CursorKind } from "../../clang/kinds.js";
import type { Unit } from "../../clang/unit.js";
import { decodeBytes, splitAtCommas, tokenize } from "../text/tokens.js";

export interface Macro {
  readonly name: string;
  readonly cursor: Cursor;
  /** Absent for an object-like macro. */
  readonly params: readonly string[] | undefined;
  readonly isVariadic: boolean;
  readonly body: readonly string[];
}

function parse(cursor: Cursor): Macro {
  const { name, position, end } = cursor;
  const text = position && end ? decodeBytes(position.file.bytes.slice(position.offset, end.offset)) : name;
  const tokens = tokenize(text);
  if (text.replace(/\\\r?\n/g, "")[name.length] !== "(") {
    return { name, cursor, params: undefined, isVariadic: false, body: tokens.slice(1) };
  }
  const close = tokens.indexOf(")");
  const list = tokens.slice(2, close);
  const params = splitAtCommas(list).map(([first = ""]) => first);
  return { name, cursor, params, isVariadic: list.includes("..."), body: tokens.slice(close + 1) };
}

/** The last definition of each name. libclang does not record `#undef`, so some may be gone by the end. */
export class MacroTable {
  readonly cursors = new Map<string, Cursor>();
  private readonly parsed = new Map<string, Macro>();
  private readonly sizes = new Map<string, number>();

  constructor(unit: Unit) {
    for (const cursor of unit.topLevel) {
      if (cursor.kind !== CursorKind.MacroDefinition) continue;
      this.cursors.delete(cursor.name);
      this.cursors.set(cursor.name, cursor);
    }
  }

  get(name: string): Macro | undefined {
    const cursor = this.cursors.get(name);
    if (cursor && !this.parsed.has(name)) this.parsed.set(name, parse(cursor));
    return this.parsed.get(name);
  }

  /** Whether writing the name alone gives something else. */
  replacesName(name: string): boolean {
    const macro = this.get(name);
    return macro !== undefined && !macro.params && macro.body.join(" ") !== name;
  }

  /** The function-like macro that this one is, or that it is another name for. */
  callable(macro: Macro): Macro | undefined {
    const seen = new Set<Macro>();
    let current: Macro | undefined = macro;
    while (current && !current.params && !seen.has(current)) {
      seen.add(current);
      current = current.body.length === 1 ? this.get(current.body[0] ?? "") : undefined;
    }
    return current?.params ? current : undefined;
  }

  /** Roughly how many tokens it expands to, which may be exponential in the size of the header. */
  expandedSize(name: string): number {
    const pending = [{ name, isOpen: false }];
    for (let top = pending.pop(); top; top = pending.pop()) {
      const body = this.get(top.name)?.body ?? [];
      if (top.isOpen) {
        const size = body.reduce((sum, token) => sum + (this.sizes.get(token) ?? 1), 0);
        this.sizes.set(top.name, size);
      } else if (!this.sizes.has(top.name)) {
        // A macro is not expanded inside itself.
        this.sizes.set(top.name, 1);
        pending.push({ name: top.name, isOpen: true });
        for (const token of body) if (this.cursors.has(token)) pending.push({ name: token, isOpen: false });
      }
    }
    return this.sizes.get(name) ?? 1;
  }
}
