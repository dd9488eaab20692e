/** Decides which functions are bound, plans them, and reports on each. */

import { FerruleError } from "../../diagnostics/diagnostic.js";
import { cannotVectorize } from "../../diagnostics/planning.js";
import type { FunctionNotes } from "../../infer/annotations.js";
import type { CppDeclaration } from "../../model/declarations.js";
import { type CType, unqualified } from "../../model/types.js";
import { whyUnwanted } from "../../surface/cpp/selection.js";
import type { Obstacle } from "../../surface/selection.js";
import { planWrapper } from "../call/wrapper.js";
import { blankNotes, uncheckedReasons } from "../functions.js";
import { printSignature, skipped } from "../outcomes.js";
import type { Outcome } from "../report.js";
import { boundFunction, cautionOf } from "../safety.js";
import { type Binding, type BindingSite, planBinding, whyUncallable } from "./bindings.js";
import { prototypeOf } from "./functions.js";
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

export function refused(declaration: CppDeclaration, obstacle: Obstacle): PlannedDeclaration {
  return {
    declaration,
    bindings: [],
    outcome: declaration.cpp.isImplicit ? undefined : skipped(declaration, obstacle),
  };
}

/** The first site is the declaration's own. The others follow from it, and may fail without it failing. */
export function planDeclaration(
  declaration: CppDeclaration,
  makeSites: (notes: FunctionNotes) => readonly BindingSite[],
  scope: CppScope,
): PlannedDeclaration {
  const obstacle = whyUnwanted(declaration, scope) ?? scope.selection.unavailable(`function:${declaration.name}`);
  if (obstacle) return refused(declaration, obstacle);
  const notes = notesOf(declaration, scope);
  const [own, ...derived] = makeSites(notes);
  if (!own)
    return refused(declaration, {
      reason: "Python has no place for this operator",
      remedy: "give it a `name` in ferrule.toml",
    });
  const unusable = whyUncallable(own.signature, scope);
  if (unusable) return refused(declaration, unusable);

  const first = planBinding(own, scope);
  const usable = derived.filter(
    (site) => !whyUncallable(site.signature, scope) && !scope.selection.unavailable(site.key),
  );
  const unchecked = uncheckedReasons(declaration, first.wrapper);
  const { signature, isMethod, name } = first.function;
  const shown = printSignature(name, { ...signature, parameters: signature.parameters.slice(isMethod ? 1 : 0) });
  const outcome = declaration.cpp.isImplicit ? undefined : boundFunction(declaration, shown, notes, unchecked);
  return { declaration, bindings: [first, ...usable.map((site) => planBinding(site, scope))], outcome };
}

/** A vectorised function has only what C has in its signature, so its loop is planned as C's is. */
export function planLooped(declaration: CppDeclaration, scope: CppScope): PlannedDeclaration {
  const { name, cpp } = declaration;
  const key = `function:${name}`;
  const obstacle = whyUnwanted(declaration, scope) ?? scope.selection.unavailable(key);
  if (obstacle) return refused(declaration, obstacle);
  const notes = notesOf(declaration, scope);
  const isForeign = ({ kind, ...type }: CType): boolean => kind === "standard" || "reference" in type;
  if (cpp.role === "method" || cpp.role === "constructor" || declaration.params.some(({ type }) => isForeign(type)))
    throw new FerruleError(
      cannotVectorize(name, "only a free or static function of numbers and pointers can be", notes.vectorize?.place),
    );

  if (cpp.parent !== undefined) scope.className(cpp.parent);
  const path = scope.namespace.functionPath(declaration, scope.namespace.scopePath(cpp), cpp.simpleName);
  const id = scope.functionIds.take(path);
  scope.currentKey = key;
  const wrapper = planWrapper(
    { id, cName: name, signature: declaration, notes, callee: `::${cpp.qualifiedName}`, needsTypedArguments: true },
    {},
    scope,
  );
  const prototype = prototypeOf(declaration, scope);
  const plan = {
    ...wrapper,
    key,
    id,
    name: path,
    prototype,
    caution: cautionOf(notes, wrapper),
    doc: [declaration.doc, `C++: ${prototype}`].filter(Boolean).join("\n\n"),
  };
  const patterns = wrapper.signature.parameters.map(() => scope.patternRef({ ...unqualified, kind: "void" }));
  const binding = {
    path,
    function: plan,
    patterns,
    isConversion: false,
    checksIndex: false,
    isOperator: false,
    wrapper: { ...wrapper, patterns },
  };
  return {
    declaration,
    bindings: [binding],
    outcome: boundFunction(
      declaration,
      printSignature(path, wrapper.signature),
      notes,
      uncheckedReasons(declaration, wrapper),
    ),
  };
}
