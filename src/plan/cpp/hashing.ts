/** Which classes Python can hash, and the method that does it for one that has a `std::hash`. */
import type { Model, RecordDeclaration } from "../../model/declarations.js";
import { type CType, unqualified } from "../../model/types.js";
import { operandClass } from "../../surface/cpp/operators.js";
import { blankNotes } from "../functions.js";
import { type Binding, planBinding, selfParameter, signatureWith } from "./bindings.js";
import type { CppScope } from "./scope.js";

const SIZE: CType = { ...unqualified, kind: "integer", name: "unsigned long long", size: 8 };

/** The classes that an `==` of the library's compares. */
export function comparedClasses({ functions }: Model): Set<string | undefined> {
  const comparisons = functions.filter(
    ({ cpp }) => cpp?.operator === "==" || (cpp?.operator === "<=>" && cpp.isDefaulted),
  );
  return new Set(comparisons.flatMap(({ params }) => params.map(({ type }) => operandClass(type))));
}

/** Without a `std::hash`, only an object that is equal to nothing but itself is. */
export function isHashable(id: string, compared: ReadonlySet<string | undefined>, scope: CppScope): boolean {
  const { cpp, fields } = scope.lookup.record(id);
  if (cpp?.hasHash || !fields) return true;
  const kind = scope.classKind(id);
  if (compared.has(id) || kind === "plain" || (kind === "value" && scope.traits(id).isAggregate)) return false;
  return (cpp?.bases ?? []).every((base) => isHashable(base.id, compared, scope));
}

export function planHash(record: RecordDeclaration, className: string, scope: CppScope): Binding[] {
  const key = `hash:${record.id}`;
  if (!record.cpp?.hasHash || scope.selection.unavailable(key)) return [];
  const [signature, hash] = [signatureWith(SIZE, selfParameter(record.id, true)), `std::hash<${record.spelling}>`];
  const site = { key, path: `${className}.__hash__`, name: hash, prototype: hash, signature, isMethod: true };
  return [planBinding({ ...site, notes: blankNotes(signature), invoke: ([self]) => `${hash}()(${self})` }, scope)];
}
