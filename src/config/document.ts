/** TOML text as a tree in which every key remembers where it was written. */
import { type AST, ParseError, parseTOML } from "toml-eslint-parser";
import { tomlSyntax } from "../diagnostics/config.js";
import { FerruleError, type Place } from "../diagnostics/diagnostic.js";

export interface Entry {
  /** Of its key, or of the item itself in a list. */
  readonly place: Place;
  readonly content: AST.TOMLValue | Entry[] | Map<string, Entry>;
}

export function parseDocument(text: string, file: string): Entry {
  const root = new Map<string, Entry>();
  const builder = new TreeBuilder(file);
  for (const node of parse(text, file).body[0].body) {
    if (node.type === "TOMLKeyValue") builder.assign(root, node);
    else builder.addTable(root, node);
  }
  return { place: { file, line: 1, column: 1 }, content: root };
}

export function childrenOf(entry: Entry | undefined): ReadonlyMap<string, Entry> {
  return entry?.content instanceof Map ? entry.content : new Map();
}

export function itemsOf(entry: Entry | undefined): readonly Entry[] {
  return Array.isArray(entry?.content) ? entry.content : [];
}

export function scalarOf(entry: Entry | undefined): AST.TOMLValue | undefined {
  const content = entry?.content;
  return content instanceof Map || Array.isArray(content) ? undefined : content;
}

/** The entry as ordinary JavaScript values. */
export function plainValue({ content }: Entry): unknown {
  if (Array.isArray(content)) return content.map(plainValue);
  if (content instanceof Map) return Object.fromEntries([...content].map(([key, child]) => [key, plainValue(child)]));
  // The schema speaks of JSON values, which have no infinity or NaN; the C text for those is taken from the tree.
  return content.kind === "float" && !Number.isFinite(content.value) ? Number.MAX_VALUE : content.value;
}

function parse(text: string, file: string): AST.TOMLProgram {
  try {
    return parseTOML(text, { tomlVersion: "1.1" });
  } catch (failure) {
    if (failure instanceof RangeError) {
      throw new FerruleError(tomlSyntax({ file }, "it is nested too deeply", "remove the surplus brackets"));
    }
    if (!(failure instanceof ParseError)) throw failure;
    const place = { file, line: failure.lineNumber, column: failure.column + 1 };
    const message = failure.message.replace(/^./, (first) => first.toLowerCase());
    throw new FerruleError(tomlSyntax(place, message, syntaxHint(message, text.split("\n")[place.line - 1] ?? "")));
  }
}

function syntaxHint(message: string, line: string): string | undefined {
  if (message.includes("multiple times")) return "keep one of the two, or merge them";
  if (message.includes("escape")) return "double each backslash, or put the text in 'single quotes'";
  if (message.includes("unterminated")) return "close the quote or bracket that is still open here";
  if (/[‘’“”]/.test(line)) return 'replace the typographic quotes with plain ones: "';
  if (/[\u00A0\u200B\u3000\uFEFF]/.test(line)) return "this line holds an invisible or non-breaking space: retype it";
  if (/^\s*\[[^"']*[*?:( ][^"']*\]/.test(line)) return 'put the name in quotes: [function."png_*"]';
  return undefined;
}

class TreeBuilder {
  constructor(private readonly file: string) {}

  assign(table: Map<string, Entry>, { key, value }: AST.TOMLKeyValue): void {
    this.put(table, key, this.content(value));
  }

  addTable(root: Map<string, Entry>, node: AST.TOMLTable): void {
    const table = node.kind === "array" ? new Map<string, Entry>() : this.descend(root, node.key.keys);
    // No key takes a list of tables, so one element is enough for the schema to refuse it.
    if (node.kind === "array") this.put(root, node.key, [{ place: this.place(node), content: table }]);
    for (const pair of node.body) this.assign(table, pair);
  }

  private put(table: Map<string, Entry>, { keys }: AST.TOMLKey, content: Entry["content"]): void {
    const last = keys.at(-1);
    if (last) this.descend(table, keys.slice(0, -1)).set(keyText(last), { place: this.place(last), content });
  }

  private descend(from: Map<string, Entry>, keys: AST.TOMLKey["keys"]): Map<string, Entry> {
    let table = from;
    for (const key of keys) {
      const entry = table.get(keyText(key)) ?? { place: this.place(key), content: new Map<string, Entry>() };
      table.set(keyText(key), entry);
      table = entry.content instanceof Map ? entry.content : new Map();
    }
    return table;
  }

  private content(node: AST.TOMLContentNode): Entry["content"] {
    if (node.type === "TOMLValue") return node;
    if (node.type === "TOMLArray") {
      return node.elements.map((element) => ({ place: this.place(element), content: this.content(element) }));
    }
    const table = new Map<string, Entry>();
    for (const pair of node.body) this.assign(table, pair);
    return table;
  }

  private place({ loc }: AST.TOMLNode): Place {
    return { file: this.file, line: loc.start.line, column: loc.start.column + 1 };
  }
}

function keyText(key: AST.TOMLBare | AST.TOMLQuoted): string {
  return key.type === "TOMLBare" ? key.name : key.value;
}
