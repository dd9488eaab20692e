/** Reads functions and globals, merging all the declarations of each. */
import type { Cursor } from "../../clang/ast.js";
import { CursorKind } from "../../clang/kinds.js";
import type { FunctionDeclaration, VariableDeclaration } from "../../model/declarations.js";
import type { Parameter, Signature } from "../../model/types.js";
import { type Skip, skips } from "../skips.js";
import { distinctAttributes } from "../text/attribute-text.js";
import type { Redeclarations } from "../unit-index.js";
import type { ReaderContext } from "./context.js";

/** The library's own declarations come first, since they are the ones to show. */
function ownFirst(declarations: Redeclarations, { scope }: ReaderContext): Cursor[] {
  return declarations.toSorted((a, b) => Number(scope.isOwn(b.position)) - Number(scope.isOwn(a.position)));
}

/** How much a declaration says about the parameters. */
function detail({ hasPrototype, params }: Signature): number {
  return hasPrototype ? params.filter(({ name }) => name !== undefined).length : -1;
}

function mergedSignature(name: string, declarations: readonly Cursor[], context: ReaderContext): Signature {
  const signatures = declarations.map((cursor) => context.types.ofFunction(cursor));
  const best = signatures.reduce((chosen, other) => (detail(other) > detail(chosen) ? other : chosen));
  const annotated = context.attributes.ofParameters(name);
  const names = new Set(best.params.map((param) => param.name));
  const params = best.params.map((param, at): Parameter => {
    const versions = signatures.flatMap((signature) => signature.params[at] ?? []);
    const otherName = param.name ?? versions.find((version) => !names.has(version.name))?.name;
    if (otherName !== undefined) names.add(otherName);
    // A variable extent is in terms of its own declaration's names.
    const extent = param.extent ?? versions.find((version) => version.extent?.isConstant)?.extent;
    const attributes = distinctAttributes([...(annotated[at] ?? []), ...versions.flatMap((v) => v.attributes)]);
    return { ...param, ...(otherName === undefined ? {} : { name: otherName }), ...(extent && { extent }), attributes };
  });
  return { ...best, params };
}

/** Hundreds of macros may forward to one function. */
const known = new WeakMap<Redeclarations, FunctionDeclaration>();

export function readFunction(declarations: Redeclarations, context: ReaderContext): FunctionDeclaration {
  const declaration = known.get(declarations) ?? describeFunction(declarations, context);
  known.set(declarations, declaration);
  return declaration;
}

function describeFunction(declarations: Redeclarations, context: ReaderContext): FunctionDeclaration {
  const [first] = declarations;
  const shown = ownFirst(declarations, context);
  const deprecated = declarations.findLast((cursor) => cursor.availability === "deprecated");
  return {
    kind: "function",
    name: first.name,
    place: context.places.of(shown[0]?.position),
    doc: context.docs.of(...shown),
    ...mergedSignature(first.name, shown, context),
    origin: context.symbols.originOf(declarations),
    hasAddress: !context.symbols.existsOnlyInline(declarations),
    isShadowedByMacro: false,
    symbols: context.symbols.of(first),
    attributes: context.attributes.ofFunction(first.name, declarations),
    ...(deprecated && { deprecation: deprecated.deprecationMessage }),
  };
}

export function readVariable(declarations: Redeclarations, context: ReaderContext): VariableDeclaration {
  const shown = ownFirst(declarations, context);
  // A later declaration may complete an array's type.
  const last = declarations.at(-1) ?? declarations[0];
  return {
    kind: "variable",
    name: last.name,
    place: context.places.of(shown[0]?.position),
    doc: context.docs.of(...shown),
    type: context.types.ofDeclaration(last),
    isThreadLocal: last.isThreadLocal,
    symbols: context.symbols.of(last),
  };
}

/** Why no C code could use this function or global, if that is so. */
export function whyUnusable(declarations: Redeclarations, context: ReaderContext): Skip | undefined {
  const [first] = declarations;
  if (declarations.some((cursor) => cursor.availability === "unavailable")) return skips.unavailable;
  if (first.kind !== CursorKind.Function) return undefined;
  const attributes = context.attributes.ofFunction(first.name, declarations).map(({ name }) => name);
  if (attributes.includes("error")) return skips.unavailable;
  if (attributes.includes("warning") && first.linkage === "internal") return skips.onlyWarns;
  if (attributes.includes("overloadable")) return skips.overloaded;
  return first.linkage === "internal" && !first.definition ? skips.neverDefined : undefined;
}

/** A function that the C library exports, as against an inline helper, or the `__sin` that a macro declares with `sin`. */
function isEntryPoint({ kind, linkage, name, position }: Cursor, { index }: ReaderContext): boolean {
  const twin = index.functions.get(name.slice(2))?.[0].position;
  const isTwin = twin?.file.path === position?.file.path && twin?.line === position?.line;
  return kind === CursorKind.Function && linkage !== "internal" && !isTwin;
}

/** Why one of the library's own functions or globals is not bound, if it is not. */
export function whyNotBound(declarations: Redeclarations, context: ReaderContext): Skip | undefined {
  const { scope, originalNames } = context;
  const [first] = declarations;
  if ((originalNames.get(first.name) ?? first.name) === "main") return skips.main;
  if (first.name.startsWith("__") && scope.isPlatform(first.position) && !isEntryPoint(first, context))
    return skips.internal;
  const own = declarations.filter(({ position }) => scope.isOwn(position));
  if (own.every(({ position }) => scope.isInSource(position))) {
    if (first.linkage === "internal") return skips.staticInSource;
    const defines = (each: Cursor): boolean =>
      each.isDefinition || (each.kind === CursorKind.Variable && !each.isExtern);
    if (!declarations.some(defines)) return skips.definedElsewhere;
  }
  return whyUnusable(declarations, context);
}
