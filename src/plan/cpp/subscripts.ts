/** Plans what `operator[]` and `operator()` give to Python's subscripts. */
import { storedIn } from "../../infer/annotations.js";

import type { CppDeclaration } from "../../model/declarations.js";
import { assignable, spell } from "../../model/spelling.js";
import { type CType, type Parameter, unqualified } from "../../model/types.js";
import { isSequence } from "../../surface/cpp/protocols.js";
import { type BindingSite, withoutResult } from "./bindings.js";
import type { CppScope } from "./scope.js";

/** Checks the index of a sequence against its `size()`, since the class's own `operator[]` seldom does. */
export function withCheckedIndex(
  site: BindingSite,
  declaration: CppDeclaration,
  siblings: readonly CppDeclaration[],
): BindingSite {
  if (declaration.cpp.operator !== "[]" || declaration.params.length !== 2 || !isSequence(siblings)) return site;
  return {
    ...site,
    checksIndex: true,
    invoke: ([self = "", index], frame) =>
      site.invoke([self, `frl::checked_index(${index}, frl::unconst(${self}).size())`], frame),
  };
}

/** `object[key] = value`, where the operator gives a reference that can be assigned to. */
function itemSetter(site: BindingSite, owner: string, scope: CppScope): BindingSite | undefined {
  const { result, resultBinding, params } = site.signature;
  const object =
    result.kind === "pointer" && result.reference === "lvalue" && !result.target.isConst ? result.target : undefined;
  const value =
    object?.kind === "record" && scope.traits(object.id).isCopyAssignable
      ? object
      : resultBinding === "lvalue"
        ? result
        : undefined;
  if (!value || params.length !== 2) return undefined;
  const setter = withoutResult({
    ...site,
    invoke: ([self = "", key = "", item], frame) => `(${site.invoke([self, key], frame)} = ${item})`,
  });
  const signature = { ...setter.signature, params: [...params, { name: "value", type: value, attributes: [] }] };
  const keeps = value.kind === "pointer" ? storedIn(0, value) : {};
  return {
    ...setter,
    key: `${site.key} =`,
    path: `${owner}.__setitem__`,
    signature,
    notes: { ...setter.notes, params: [...site.notes.params, keeps] },
    virtualName: undefined,
  };
}

/** What a tuple holds for an index. An object that the operator only reads is copied. */
function indexType({ type }: Parameter): CType | undefined {
  if (type.kind !== "pointer" || !type.reference) return assignable(type);
  return type.target.isConst ? assignable(type.target) : undefined;
}

/** Python passes the indexes of `matrix[i, j]` as one tuple. */
function tupleGetter(site: BindingSite, owner: string, scope: CppScope): BindingSite | undefined {
  const [self, ...indexes] = site.signature.params;
  const args = indexes.map(indexType);
  // A result that is borrowed from an index would outlive the tuple's copy of it.
  if ((site.notes.returns.owner?.value ?? 0) !== 0) return undefined;
  if (!self || args.length < 2 || !args.every((type) => type !== undefined)) return undefined;
  const spelling = `std::tuple<${args.map((type) => spell(type, scope.lookup)).join(", ")}>`;
  const type: CType = { ...unqualified, kind: "standard", family: "tuple", spelling, args };
  return {
    ...site,
    key: `${site.key} []`,
    path: `${owner}.__getitem__`,
    signature: { ...site.signature, params: [self, { name: "index", type, attributes: [] }] },
    notes: { ...site.notes, params: [{}, {}] },
    invoke: ([object = "", index], frame) =>
      site.invoke([object, ...args.map((_, at) => `std::get<${at}>(${index})`)], frame),
  };
}

/** What `operator[]` offers besides a call with its own parameters: assignment, and a tuple for several indexes. */
export function subscriptSites(site: BindingSite, owner: string, scope: CppScope): BindingSite[] {
  const getter = tupleGetter(site, owner, scope);
  if (getter) scope.include("<tuple>");
  return [getter, itemSetter(getter ?? site, owner, scope)].filter((each) => each !== undefined);
}

/** `matrix(i, j) = value` has no form in Python, so an element that such a call refers to is `matrix[i, j]` too. */
export function elementSites(site: BindingSite, owner: string, scope: CppScope): BindingSite[] {
  const takesIntegers = site.signature.params.slice(1).every(({ type }) => type.kind === "integer");
  const getter = takesIntegers ? tupleGetter(site, owner, scope) : undefined;
  const setter = getter && itemSetter(getter, owner, scope);
  if (!getter || !setter) return [];
  scope.include("<tuple>");
  return [{ ...getter, virtualName: undefined }, setter];
}
