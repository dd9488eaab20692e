/** What the bodies show about a library's destructors, deallocators and reference counts. */
import type { ParameterFacts, Provenance } from "../../bodies/facts/facts.js";
import type { FunctionDeclaration } from "../../model/declarations.js";
import { type CType, targetOf } from "../../model/types.js";
import type { Library } from "../claims.js";
import { traitsOf } from "../cpp-kinds.js";
import type { Declared } from "../declared.js";
import { isCompatible, isVoidPointer, objectId } from "../kinds.js";
import type { Freer } from "../releases.js";
import { factsNamed } from "./facts.js";

export interface OnlyParameter {
  readonly declaration: FunctionDeclaration;
  readonly type: CType;
  readonly facts: ParameterFacts;
  readonly callCount: number;
}

const known = new WeakMap<Declared, readonly OnlyParameter[]>();

/** The free functions of one pointer that have a body, those that the library calls most first. */
export function functionsOfOnePointer(declared: Declared): readonly OnlyParameter[] {
  const found =
    known.get(declared) ??
    declared.model.functions
      .flatMap((declaration): OnlyParameter[] => {
        const [only, other] = declaration.params;
        const all = only?.type.kind === "pointer" && !other ? factsNamed(declaration.name, declared) : undefined;
        const facts =
          all?.parameters.length === 1 && (declaration.cpp?.role ?? "function") === "function" && all.parameters[0];
        return only && all && facts ? [{ declaration, type: only.type, facts, callCount: all.callCount }] : [];
      })
      .sort((a, b) => b.callCount - a.callCount);
  known.set(declared, found);
  return found;
}

/** The functions that take only an object of that type, and may free it. */
export function freersOf(id: string, declared: Declared): OnlyParameter[] {
  return functionsOfOnePointer(declared).filter(({ type, facts }) => objectId(type) === id && facts.freed !== "never");
}

/** The functions that add a reference to an object of that type and give one up, if it has both. */
export function referenceFunctionsOf(id: string | undefined, { declared, disposals }: Library) {
  const { release, isCounted } = disposals.get(id ?? "") ?? {};
  const take = functionsOfOnePointer(declared).find(
    ({ type, facts }) => objectId(type) === id && facts.gainsReference && !facts.escapes,
  );
  return isCounted && take && release?.kind === "function"
    ? { take: take.declaration.name, release: release.name }
    : undefined;
}

/** How to free what a function hands out as its caller's own. Undefined if nothing is sure to match its allocator. */
export function releaseOf(provenance: Provenance, pointer: CType, { declared, disposals }: Library): Freer | undefined {
  const [id, target] = [objectId(pointer), targetOf(pointer)];
  const disposal = disposals.get(id ?? "");
  if (disposal) return provenance.kind !== "reference" || disposal.isCounted ? disposal.release : undefined;
  if (provenance.kind !== "new" || !target || (id !== undefined && freersOf(id, declared).length > 0)) return undefined;
  const { family, holdsNew } = provenance;
  if (family === "new" || family === "new[]") {
    const isWhole = (traitsOf(target, declared.lookup)?.isDestructible ?? true) && target.kind !== "void";
    return declared.model.language === "c++" && isWhole
      ? { kind: family === "new" ? "delete" : "delete[]" }
      : undefined;
  }
  const matching = functionsOfOnePointer(declared).filter(({ type, facts, declaration }) => {
    const fits = isVoidPointer(type) || isCompatible(pointer, type);
    const isSameAllocator = facts.freedAs.length === 1 && facts.freedAs[0] === family && family !== "offset";
    return fits && isSameAllocator && facts.freed === "always" && declaration.result.kind === "void";
  });
  const deep = holdsNew && target.kind === "pointer" ? matching.find(({ facts }) => facts.freesElements) : undefined;
  const chosen = deep ?? matching.find(({ facts }) => !facts.access.followsPointers);
  // Freeing a struct that holds other blocks would lose them, where the caller can still reach them now.
  if (holdsNew && !deep) return undefined;
  return chosen
    ? { kind: "function", name: chosen.declaration.name }
    : family === "malloc"
      ? { kind: "free" }
      : undefined;
}
