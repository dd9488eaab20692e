/** The names by which a configuration can refer to the declarations of C++. */
import picomatch from "picomatch";
import type { CppName } from "../../model/cpp.js";
import type { Lookup } from "../../model/lookup.js";
import { compact } from "./overloads.js";

/** One full name of `subject`, in compact parts. The first `namespaces` of them are namespaces. */
export interface Path<T> {
  readonly subject: T;
  readonly parts: readonly string[];
  readonly namespaces: number;
}

/** Splits at each `::` outside template arguments. An operator's name is the last part, whatever it holds. */
export function partsOf(name: string): string[] {
  const parts = [""];
  let depth = 0;
  for (const piece of compact(name).split(/(::)/)) {
    const last = parts.at(-1) ?? "";
    if (piece === "::" && depth === 0 && !/(^|\W)operator\W/.test(last)) parts.push("");
    else parts[parts.length - 1] = last + piece;
    depth += piece.split("<").length - piece.split(">").length;
  }
  return parts;
}

/** Its qualified name, and those that go through an alias, a key of `instantiate` or the bare name of a template. */
export function pathsOf<T>(subject: T, cpp: CppName, aliases: readonly string[], lookup: Lookup): Path<T>[] {
  const parent = cpp.parent === undefined ? undefined : lookup.record(cpp.parent);
  const scopes = parent?.cpp
    ? pathsOf(subject, parent.cpp, parent.typedefs, lookup)
    : [{ subject, parts: cpp.namespaces, namespaces: cpp.namespaces.length }];
  const simple = compact(cpp.simpleName);
  const instance = cpp.templateArguments === undefined ? [] : partsOf(cpp.qualifiedName).slice(-1);
  const scoped = scopes.flatMap((scope) => {
    // The constructor of `FilterF` is `Filter`, and may be called `FilterF` too.
    const isSpecial = parent?.cpp?.simpleName === simple.replace(/^~/, "");
    const renamed = isSpecial ? [simple.replace(/[^~]+/, () => scope.parts.at(-1) ?? "")] : [];
    const own = new Set([simple, ...instance, ...renamed, ...(cpp.requestedAs ? [cpp.requestedAs] : [])]);
    return [...own].map((name) => ({ ...scope, parts: [...scope.parts, name] }));
  });
  return [...scoped, ...[cpp.qualifiedName, ...aliases].map((name) => pathTo(subject, name, cpp.namespaces))];
}

export function pathTo<T>(subject: T, name: string, namespaces: readonly string[] = []): Path<T> {
  const parts = partsOf(name);
  const firstOther = parts.findIndex((part, index) => part !== namespaces[index]);
  return { subject, parts, namespaces: Math.max(0, firstOther) };
}

/** What a name matches. With several `meanings` it is ambiguous. */
export interface Matches<T> {
  readonly subjects: readonly T[];
  readonly meanings: readonly string[];
}

/** A full name comes first, then one that lacks namespaces, then one that lacks classes too. */
export function findByName<T>(name: string, paths: readonly Path<T>[]): Matches<T> {
  const ending = paths.flatMap((path) => {
    const omitted = tailsOf(path, path.parts.length - 1).indexOf(name);
    return omitted < 0 ? [] : [{ ...path, distance: omitted === 0 ? 0 : omitted <= path.namespaces ? 1 : 2 }];
  });
  const nearest = Math.min(...ending.map(({ distance }) => distance));
  const found = ending.filter(({ distance }) => distance === nearest);
  const subjects = [...new Set(found.map(({ subject }) => subject))];
  // The aliases of one class do not make its member ambiguous.
  const fullName = (subject: T) => found.find((path) => path.subject === subject)?.parts.join("::") ?? "";
  const isTemplateName = !name.includes("<");
  const meanings = subjects.map(fullName).map((full) => (isTemplateName ? full.replace(/<.*>(?=::)/, "") : full));
  return { subjects, meanings: [...new Set(meanings)] };
}

/** A glob may leave out namespaces, but no class: `get*` is for free functions, and `*::get*` for members too. */
export function findByGlob<T>(glob: string, paths: readonly Path<T>[]): T[] {
  const matches = picomatch(glob, { bash: true });
  const found = paths.filter((path) => tailsOf(path, path.namespaces).some((name) => matches(name)));
  return [...new Set(found.map(({ subject }) => subject))];
}

function tailsOf({ parts }: Path<unknown>, mostOmitted: number): string[] {
  return Array.from({ length: mostOmitted + 1 }, (_, omitted) => parts.slice(omitted).join("::"));
}
