/** Decides which functions are bound, plans them, and reports on each. */
import type { FunctionNotes } from "../../infer/annotations.js";
import { tableNameOf } from "../../infer/cpp/names.js";
import { uncheckedReasons } from "../functions.js";
import { bound, printSignature, skipped } from "../outcomes.js";
import { functionReasons } from "../reasons.js";
import type { Outcome } from "../report.js";
import type { Obstacle } from "../selection.js";
import { type Binding, type BindingSite, planBinding, whyUncallable } from "./bindings.js";
import { blankNotes } from "./callers.js";
import type { CppDeclaration } from "./functions.js";
import type { CppScope } from "./scope.js";

export interface PlannedDeclaration {
  readonly declaration: CppDeclaration;
  readonly bindings: readonly Binding[];
  /** Absent for what the header does not declare. */
  readonly outcome: Outcome | undefined;
}

export function notesOf(declaration: CppDeclaration, scope: CppScope): FunctionNotes {
  return scope.annotations.functions.get(declaration.name) ?? blankNotes(declaration);
}

/** A member comes with its class, so `only` need not name it as well. */
export function whyUnwanted(declaration: CppDeclaration, scope: CppScope): Obstacle | undefined {
  const { qualifiedName, simpleName, parent } = declaration.cpp;
  const owner = parent === undefined ? undefined : scope.lookup.record(parent).cpp;
  const ownNames = [qualifiedName, owner ? `${owner.simpleName}::${simpleName}` : simpleName];
  const unwanted = scope.selection.unwanted(...ownNames, ...(owner ? [owner.qualifiedName, owner.simpleName] : []));
  return unwanted ?? (notesOf(declaration, scope).skip?.value ? { reason: "the configuration skips it", remedy: "remove `skip = true`" } : undefined);
}

export function refused(declaration: CppDeclaration, obstacle: Obstacle): PlannedDeclaration {
  return { declaration, bindings: [], outcome: declaration.cpp.isImplicit ? undefined : skipped(declaration, obstacle) };
}

/** The first site is the declaration's own. The others follow from it, and may fail without it failing. */
export function planDeclaration(declaration: CppDeclaration, makeSites: (notes: FunctionNotes) => readonly BindingSite[], scope: CppScope): PlannedDeclaration {
  const obstacle = whyUnwanted(declaration, scope) ?? scope.selection.unavailable(`function:${declaration.name}`);
  if (obstacle) return refused(declaration, obstacle);
  const notes = notesOf(declaration, scope);
  const [own, ...derived] = makeSites(notes);
  if (!own) return refused(declaration, { reason: "Python has no place for this operator", remedy: "give it a `name` in ferrule.toml" });
  const unusable = whyUncallable(own.signature, scope);
  if (unusable) return refused(declaration, unusable);

  const first = planBinding(own, scope);
  const usable = derived.filter((site) => !whyUncallable(site.signature, scope) && !scope.selection.unavailable(site.key));
  const table = tableNameOf(declaration);
  const unchecked = uncheckedReasons({ ...declaration, name: table }, first.wrapper);
  const { signature, isMethod, name } = first.function;
  const shown = printSignature(name, { ...signature, parameters: signature.parameters.slice(isMethod ? 1 : 0) });
  const outcome = declaration.cpp.isImplicit ? undefined : bound(declaration, shown, [...functionReasons(table, notes), ...unchecked], unchecked.length > 0);
  return { declaration, bindings: [first, ...usable.map((site) => planBinding(site, scope))], outcome };
}
