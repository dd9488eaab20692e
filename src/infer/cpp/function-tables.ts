/** Finds the C++ functions that each `[function.F]` table is about. */
import type { FunctionTable } from "../../config/config.js";
import { choicesFor } from "../../config/nearest.js";
import {
  ambiguousName,
  emptyGlob,
  tableForSkipped,
  tableForUnselected,
  unknownFunction,
} from "../../diagnostics/config.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Declared } from "../../evidence/declared.js";
import type { FunctionDeclaration } from "../../model/declarations.js";
import type { Ledger } from "../configured/ledger.js";
import { findByGlob, findByName, type Matches, type Path, pathsOf, pathTo } from "./names.js";
import { compact, overloadSpellings, splitOverload } from "./overloads.js";

type Found<T> = Matches<T> & { readonly isGlob: boolean };

export class FunctionFinder {
  private readonly paths: readonly Path<FunctionDeclaration>[];

  constructor(private readonly declared: Declared) {
    this.paths = declared.model.functions.flatMap((declaration) =>
      declaration.cpp
        ? pathsOf(declaration, declaration.cpp, [], declared.lookup)
        : pathTo(declaration, declaration.name),
    );
  }

  find(key: string): Found<FunctionDeclaration> {
    const exact = this.declared.functions.get(key);
    const { path, overload } = splitOverload(compact(key));
    const all = search(path, this.paths);
    if (overload === undefined && (all.subjects.length > 0 || !exact)) return all;
    if (exact) return { subjects: [exact], meanings: [key], isGlob: false };
    // `const` may be left out where no overload lacks it.
    const attempts = [`${overload}`, `${overload}const`].map((wanted) => {
      const fits = ({ subject }: Path<FunctionDeclaration>) =>
        overloadSpellings(subject, this.declared.lookup).includes(wanted);
      return search(path, this.paths.filter(fits));
    });
    return attempts.find(({ subjects }) => subjects.length > 0) ?? { ...all, subjects: [], meanings: [] };
  }
}

/** A name is tried as it stands first, since `operator*` and `operator[]` only look like globs. */
function search<T>(name: string, paths: readonly Path<T>[]): Found<T> {
  const named = findByName(name, paths);
  const isGlob = named.subjects.length === 0 && /[*?[{]/.test(name.replace(/operator(\*=?|\[\]|->\*)$|<.*>/g, ""));
  return isGlob ? { subjects: findByGlob(name, paths), meanings: [], isGlob } : { ...named, isGlob };
}

/** By the name of each function, its tables from the weakest to the one that wins. */
export function cppFunctionTables(tables: readonly FunctionTable[], declared: Declared, ledger: Ledger) {
  const byFunction = new Map<string, FunctionTable[]>();
  if (tables.length === 0) return byFunction;
  const finder = new FunctionFinder(declared);
  const matched = tables.map((table) => {
    const found = finder.find(table.key);
    return { table, found, strength: strengthOf(table.key, found) };
  });
  for (const { table, found } of matched.sort((a, b) => a.strength - b.strength)) {
    if (found.meanings.length > 1) ledger.report(ambiguousName(table.place, table.key, found.meanings));
    else if (found.subjects.length === 0) ledger.report(unmatched(table, found.isGlob, finder, declared));
    else for (const { name } of found.subjects) byFunction.set(name, [...(byFunction.get(name) ?? []), table]);
  }
  return byFunction;
}

/** One overload beats a name, and that any glob. Then the name that covers less, or the glob that spells out more. */
function strengthOf(key: string, { subjects, isGlob }: Found<unknown>): number {
  if (isGlob) return key.replace(/[*?]|\[.*?\]|\{.*?\}/g, "").length;
  return (splitOverload(compact(key)).overload === undefined ? 2 ** 30 : 2 ** 31) - subjects.length;
}

function unmatched(
  { key, place }: FunctionTable,
  isGlob: boolean,
  finder: FunctionFinder,
  declared: Declared,
): Diagnostic {
  const { path, overload } = splitOverload(compact(key));
  const candidates = declared.model.skipped.flatMap((skipped) => {
    const own = splitOverload(compact(skipped.name));
    const isOther = overload !== undefined && own.overload !== undefined && !own.overload.startsWith(overload);
    return ["function", "macro"].includes(skipped.kind) && !isOther ? [pathTo(skipped, own.path)] : [];
  });
  const [skipped] = search(path, candidates).subjects;
  if (skipped) return tableForSkipped(place, skipped.name, skipped.reason, skipped.remedy);
  const overloads = overload === undefined ? [] : finder.find(path).subjects;
  if (overloads.length > 0) {
    return unknownFunction(place, key, {
      all: overloads.map(({ cpp, name }) => (cpp ? cpp.qualifiedName + cpp.overload : name)),
    });
  }
  if (declared.mayBeFunction(key)) return tableForUnselected(place, key);
  const names = new Set(declared.model.functions.map(({ cpp, name }) => cpp?.qualifiedName ?? name));
  const depth = path.split("::").length;
  const choices = choicesFor(
    path.replaceAll("*", ""),
    [...names].map((name) => name.split("::").slice(-depth).join("::")),
  );
  return isGlob ? emptyGlob(place, key, choices) : unknownFunction(place, key, choices);
}
