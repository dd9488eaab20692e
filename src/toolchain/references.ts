/** Follows an object's relocations backwards, from a symbol that it lacks to the generated code that needs it. */
import type { LinkSymbol, SectionGraph } from "./sections.js";

/** They list every wrapper, so a path through one would blame them all. */
const moduleTable = /^[_?]?(_ZL?\d+|_ZN12_GLOBAL__N_1L?\d+)?ferrule_/;

/** What the object needs from the user's sources and libraries. The runtime's names are hidden and not mangled. */
export function externalSymbols({ symbols }: SectionGraph): string[] {
  return symbols
    .filter(({ section, binding, isHidden, name }) => {
      const isRuntime = isHidden === undefined ? /^_?frl_/.test(name) : isHidden && !name.startsWith("_Z");
      const isOwn = isRuntime || name === "_GLOBAL_OFFSET_TABLE_";
      return section === 0 && binding === "global" && !isOwn;
    })
    .map(({ name }) => name);
}

/** By the key of each nearest owner, the `missing` symbols that it leads to. `owners` goes from identifiers to keys. */
export function ownersNeeding(
  graph: SectionGraph,
  missing: ReadonlySet<string>,
  owners: ReadonlyMap<string, string>,
): Map<string, string[]> {
  const users = usersOf(graph);
  const definitions = new Map<number, LinkSymbol[]>();
  for (const symbol of graph.symbols) append(definitions, symbol.section, symbol);

  const needs = new Map<string, string[]>();
  for (const symbol of missing) {
    const keys = new Set<string>();
    const reached = new Set(users.get(symbol));
    for (const section of reached) {
      const defined = definitions.get(section) ?? [];
      // Functions that the compiler found to be equal share one section.
      const found = defined.flatMap(
        ({ name }) => identifiersIn(name).flatMap((word) => owners.get(word) ?? [])[0] ?? [],
      );
      for (const key of found) keys.add(key);
      if (found.length > 0 || defined.some(({ name, isData }) => isData && moduleTable.test(name))) continue;
      for (const user of users.get(section) ?? []) reached.add(user);
    }
    for (const key of keys) append(needs, key, symbol);
  }
  return needs;
}

/** The sections that refer to each section, by its index, and to each undefined symbol, by its name. */
function usersOf({ sections }: SectionGraph): Map<number | string, number[]> {
  const users = new Map<number | string, number[]>();
  const indexes = new Map(sections.map(({ name }, index) => [name, index]));
  for (const [index, { name, uses }] of sections.entries()) {
    if (name === ".eh_frame") continue;
    for (const symbol of uses) append(users, symbol.section === 0 ? symbol.name : symbol.section, index);
    // Only .eh_frame or .pdata ties a function to the table of the types that it catches.
    const catcher = indexes.get(name.replace(/^\.(gcc_except_table|xdata)(?=[.$])/, ".text"));
    if (catcher !== undefined && sections[catcher]?.name !== name) append(users, index, catcher);
  }
  return users;
}

/** A mangled identifier follows its length, whose first digits may be the end of what came before. */
function identifiersIn(symbol: string): string[] {
  const [name = ""] = symbol.split(".");
  // Microsoft's mangling, and the underscore that macOS and 32-bit Windows put before every name.
  if (name.startsWith("?")) return name.split(/[?@$]+/);
  if (!/^_?_Z/.test(name)) return [name, name.replace(/^_/, "")];
  return [...name.matchAll(/(?=([1-9]\d*))/g)].map(({ 1: length = "", index }) => {
    const start = index + length.length;
    return start + Number(length) <= name.length ? name.slice(start, start + Number(length)) : "";
  });
}

function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}
