/** Lets sources that were written to be compiled apart share one translation unit. */
import type { Cursor } from "../../clang/ast.js";
import { CppKind } from "../../clang/cpp-kinds.js";
import { realPathOf } from "../../clang/files.js";
import { CursorKind, isTagKind } from "../../clang/kinds.js";
import type { Unit } from "../../clang/unit.js";
import type { PreambleLine } from "../../model/preamble.js";
import { isIdentifier } from "../text/tokens.js";
import type { IncludedInput } from "./preamble.js";

export interface JoinedSources {
  readonly lines: readonly PreambleLine[];
  /** The name in the source, by the name that replaced it. */
  readonly originalNames: ReadonlyMap<string, string>;
}

interface SourceNames {
  /** Statics, types and enum members that only the source itself declares. */
  readonly local: Set<string>;
  /** Its external names, and everything from its headers. */
  readonly shared: Set<string>;
  readonly macros: Set<string>;
  hasMain: boolean;
}

/** In C++ a namespace, a member and a mere mention of a class are the same thing in every source. */
function isSharedBetweenSources(cursor: Cursor): boolean {
  const { kind } = cursor;
  if (kind === CppKind.Class) return !cursor.definition;
  return kind >= CppKind.Method && kind <= CppKind.UsingDeclaration;
}

function namesIn(unit: Unit, path: string): SourceNames {
  const names: SourceNames = { local: new Set(), shared: new Set(), macros: new Set(), hasMain: false };
  const realPath = realPathOf(path);
  const externalTypes = new Set<string>();
  const cursors = unit.topLevel.flatMap((c) => (c.kind === CursorKind.Enum ? [c, ...c.children()] : [c]));
  for (const cursor of cursors) {
    const { kind, name } = cursor;
    if (kind === CursorKind.Inclusion || isSharedBetweenSources(cursor) || !isIdentifier(name)) continue;
    const isHere = cursor.position?.file.realPath === realPath;
    if (kind === CursorKind.MacroDefinition) {
      if (isHere) names.macros.add(name);
      continue;
    }
    const isExternal = (kind === CursorKind.Function || kind === CursorKind.Variable) && cursor.linkage === "external";
    const isOnlyMentioned = isTagKind(kind) && !cursor.definition;
    if (isExternal && isHere && name === "main") names.hasMain = true;
    else if (isHere && isOnlyMentioned) externalTypes.add(name);
    else (isHere && !isExternal ? names.local : names.shared).add(name);
  }
  for (const name of [...names.shared, ...externalTypes]) names.local.delete(name);
  return names;
}

/** `parseAlone` reads one source by itself, with its preprocessor directives. */
export function joinSources(
  sources: readonly IncludedInput[],
  parseAlone: (source: IncludedInput) => Unit,
): JoinedSources {
  const all = sources.map((source) => ({ source, ...namesIn(parseAlone(source), source.path) }));
  const lines: PreambleLine[] = [];
  const originalNames = new Map<string, string>();
  const isTaken = (name: string): boolean => all.some(({ local, shared }) => local.has(name) || shared.has(name));
  for (const [at, { source, local, macros, hasMain }] of all.entries()) {
    const earlier = all.slice(0, at);
    const clashes = (name: string): boolean =>
      earlier.some((other) => other.local.has(name)) || all.some((other) => other.shared.has(name));
    const renamed = [...[...local].filter(clashes), ...(hasMain ? ["main"] : [])];
    for (const name of macros) {
      if (earlier.some((other) => other.macros.has(name))) lines.push({ kind: "undef", name });
    }
    for (const name of renamed) {
      let value = `${name}_${at + 1}`;
      while (isTaken(value)) value += "_";
      originalNames.set(value, name);
      lines.push({ kind: "define", name, value });
    }
    lines.push(source.line, ...renamed.map((name) => ({ kind: "undef", name }) as const));
    // A macro of this source must not rewrite a name that a later one declares.
    const later = all.slice(at + 1);
    for (const name of macros) {
      const isDeclaredLater = later.some((other) => other.local.has(name) || other.shared.has(name));
      if (isDeclaredLater) lines.push({ kind: "undef", name });
    }
  }
  return { lines, originalNames };
}
