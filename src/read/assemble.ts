/** Puts declarations and macros together, settling which of them each name means. */
import type { Cursor } from "../clang/ast.js";
import { type DeclarationKind, type Model, type Skipped, typesInList } from "../model/declarations.js";
import type { ReaderContext } from "./declarations/context.js";
import { readFunction, readVariable, whyNotBound } from "./declarations/functions.js";
import { reachableTypes, typesIn } from "./declarations/reachable.js";
import { bindMacro, type MacroDeclaration } from "./macros/bind.js";
import type { MacroMeaning } from "./macros/classify.js";
import type { Macro } from "./macros/definitions.js";
import type { MacroProbe } from "./macros/probes.js";
import type { Interest } from "./macros/selection.js";
import { type Skip, skips } from "./skips.js";

export interface StudiedMacro extends Macro {
  readonly interest: Interest;
  readonly role: MacroMeaning;
  readonly probe: MacroProbe | undefined;
}

type Declarations = Omit<Model, "preamble" | "macroNames" | "globalNames" | "userNames">;

/** Something with the cursor that says where it goes in the order of declaration. */
export interface Entry<T> {
  readonly value: T;
  readonly cursor: Cursor;
}

class Assembly {
  readonly bound = new Map<string, Entry<MacroDeclaration>>();
  readonly skipped = new Map<string, Entry<Skipped>>();
  readonly hiddenMembers = new Set<string>();

  constructor(private readonly context: ReaderContext) {}

  addDeclarations(): void {
    const { index, scope } = this.context;
    const groups = [
      ["function", index.functions, readFunction],
      ["variable", index.variables, readVariable],
    ] as const;
    for (const [kind, table, read] of groups) {
      for (const [name, declarations] of table) {
        const cursor = declarations.find(({ position }) => scope.isOwn(position));
        if (!cursor) continue;
        const skip = whyNotBound(declarations, this.context);
        if (skip) this.skip(cursor, kind, skip);
        else this.bound.set(name, { cursor, value: read(declarations, this.context) });
      }
    }
  }

  addMacro(macro: StudiedMacro, definedMacros: ReadonlySet<string>): void {
    const { name, cursor, role, interest } = macro;
    if (role.kind === "itself" || this.repeatsEnumMember(macro)) return;
    if (interest === "imposed" && !("target" in role && this.bound.has(role.target))) return;
    const isInternal = name.startsWith("__") && this.context.scope.isPlatform(cursor.position);
    const result = isInternal ? skips.internal : bindMacro(macro, role, macro.probe, this.context);
    const rival = this.bound.get(name);
    if ("reason" in result) {
      if (rival && macro.params) {
        const { value } = rival;
        if (value.kind === "function") this.bound.set(name, { ...rival, value: { ...value, isShadowedByMacro: true } });
        return;
      }
      if (rival) this.skip(rival.cursor, rival.value.kind, skips.hiddenByMacro);
      else if (interest === "own" && !this.skipped.has(name)) this.skip(cursor, "macro", result);
      this.bound.delete(name);
    } else {
      const isShadowed = role.kind === "function" && definedMacros.has(role.target);
      const value = isShadowed && result.kind === "function" ? { ...result, isShadowedByMacro: true } : result;
      this.bound.set(name, { cursor: rival?.cursor ?? cursor, value });
      this.skipped.delete(name);
    }
    // The module would offer the member under a name that means something else in C, unless a constant takes that name.
    const isConstant = !("reason" in result) && result.kind === "constant";
    if (!macro.params && !isConstant && this.context.index.enumMembers.has(name)) this.hiddenMembers.add(name);
  }

  /** glibc defines `FP_NAN` both as a member and as a macro with the same value. */
  private repeatsEnumMember({ name, probe }: StudiedMacro): boolean {
    const member = this.context.index.enumMembers.get(name);
    if (!member || !probe || !("expression" in probe)) return false;
    const value = probe.expression.integerValue();
    return value === member.enumValue(false) || value === member.enumValue(true);
  }

  private skip(cursor: Cursor, kind: DeclarationKind, skip: Skip): void {
    const { originalNames, places } = this.context;
    const name = originalNames.get(cursor.name) ?? cursor.name;
    this.skipped.set(cursor.name, { cursor, value: { name, kind, place: places.of(cursor.position), ...skip } });
  }
}

/** By file, in the order in which the files were first included, and then by position. */
export function inOrder<T>(entries: Iterable<Entry<T>>, { scope }: Pick<ReaderContext, "scope">): T[] {
  const fileRanks = new Map(scope.files.map(({ realPath }, rank) => [realPath, rank]));
  const ranked = [...entries].map(({ value, cursor: { position } }) => {
    return { value, file: fileRanks.get(position?.file.realPath ?? "") ?? fileRanks.size, at: position?.offset ?? 0 };
  });
  return ranked.sort((a, b) => a.file - b.file || a.at - b.at).map(({ value }) => value);
}

export function assemble(
  macros: readonly StudiedMacro[],
  definedMacros: ReadonlySet<string>,
  context: ReaderContext,
): Declarations {
  const assembly = new Assembly(context);
  assembly.addDeclarations();
  for (const macro of macros) assembly.addMacro(macro, definedMacros);

  const bound = inOrder(assembly.bound.values(), context);
  const mentioned = bound.flatMap((each) => {
    if (each.kind === "function") return typesIn(each);
    return each.kind === "constant" && each.items ? typesInList(each.items) : [each.type];
  });
  const { records, enums, typedefs } = reachableTypes(mentioned, context);
  // Statics of different sources may share a name.
  const skipped = new Map(inOrder(assembly.skipped.values(), context).map((each) => [each.name, each]));
  return {
    functions: bound.filter((each) => each.kind === "function"),
    constants: bound.filter((each) => each.kind === "constant"),
    variables: bound.filter((each) => each.kind === "variable"),
    records,
    enums: enums.map((each) => ({ ...each, members: each.members.filter((m) => !assembly.hiddenMembers.has(m.name)) })),
    typedefs,
    skipped: [...skipped.values()].filter(({ name }) => !assembly.bound.has(name)),
  };
}
