/** Plans what has no function in C++ but needs one in Python: accessors, iteration and length. */

import { implied, storedIn } from "../../infer/annotations.js";
import { isCopyable } from "../../mappings/cpp/classes.js";
import { asConst, block } from "../../mappings/cpp/context.js";
import { appendLine, finishList, fromPart, startList } from "../../mappings/cpp/family.js";
import { whyFails } from "../../mappings/cpp/registry.js";
import { fromRange } from "../../mappings/cpp/sequences.js";
import { support } from "../../mappings/hint.js";
import type { RecordDeclaration } from "../../model/declarations.js";
import { type CType, pointerTo, targetOf, unqualified } from "../../model/types.js";
import type { Obstacle } from "../../surface/selection.js";
import { blankNotes } from "../functions.js";
import { type Binding, type BindingSite, planBinding, selfParameter, signatureWith } from "./bindings.js";
import { loweredResult } from "./lowering.js";
import type { AccessorPlan } from "./plan.js";
import type { CppScope } from "./scope.js";

const voidType: CType = { ...unqualified, kind: "void" };

/** The runtime reads anything that C has from its description. */
export function needsAccessors(type: CType): boolean {
  if (type.kind === "array") return needsAccessors(type.element);
  return (
    type.kind === "standard" ||
    (type.kind === "pointer" && (type.reference !== undefined || needsAccessors(type.target)))
  );
}

export interface Accessed {
  readonly key: string;
  readonly path: string;
  readonly qualifiedName: string;
  readonly type: CType;
  readonly doc: string | undefined;
  readonly notes: BindingSite["notes"]["returns"];
  /** The class whose objects have it; absent for a static or a global. */
  readonly owner?: { readonly id: string; readonly member: string };
}

/** An array of a standard type converts as the `std::array` that has its layout. Any other type stays as it is. */
function asStandardArray(type: CType): CType {
  if (type.kind !== "array" || type.length === undefined) return type;
  const element = asStandardArray(type.element);
  if (element.kind !== "standard") return type;
  const { isConst, length } = type;
  const spelling = `std::array<${element.spelling}, ${length}>`;
  return { ...unqualified, isConst, kind: "standard", family: "array", spelling, args: [element], length };
}

export function whyInaccessible({ type, key }: Pick<Accessed, "type" | "key">, scope: CppScope): Obstacle | undefined {
  const value = asStandardArray(type);
  const reason =
    value.kind === "array" ? "its elements or its length have no Python form" : whyFails(value, "out", scope);
  return reason === undefined
    ? scope.selection.unavailable(key)
    : { reason, remedy: "write accessor functions in `code` of ferrule.toml" };
}

function planSetter(
  accessed: Accessed,
  site: BindingSite,
  place: (args: readonly string[]) => string,
  scope: CppScope,
): Binding | undefined {
  const { type, owner, key } = accessed;
  const isAssignable =
    type.kind === "standard" &&
    !type.isConst &&
    !whyFails(type, "in", scope) &&
    (isCopyable(type, scope) || type.family === "unique_ptr" || type.family === "vector");
  if (!isAssignable || scope.selection.unavailable(`${key} =`)) return undefined;
  const signature = signatureWith(voidType, ...(owner ? [selfParameter(owner.id, false)] : []), {
    name: "value",
    type,
    attributes: [],
  });
  const value = {
    nullable: implied(["unique_ptr", "shared_ptr", "function"].includes(type.family)),
    ...(scope.input(type).lendsMemory && storedIn(owner ? 0 : "forever", type)),
  };
  const notes = { params: [...(owner ? [{}] : []), value], returns: {} };
  return planBinding(
    {
      ...site,
      key: `${key} =`,
      signature,
      notes,
      resizing: ["vector", "sequence", "map"].includes(type.family) ? "may-resize" : undefined,
      invoke: (args) => `(void)(${place(args)} = ${args.at(-1)})`,
    },
    scope,
  );
}

function ownsObjects(type: CType): boolean {
  if (type.kind !== "standard" || type.family === "shared_ptr") return false;
  return type.family === "unique_ptr" || type.args.some(ownsObjects);
}

export function planAccessors(declared: Accessed, scope: CppScope): AccessorPlan {
  const accessed = { ...declared, type: asStandardArray(declared.type) };
  const { key, path, qualifiedName, type, doc, owner } = accessed;
  const isRecast = declared.type.kind === "array" && type.kind === "standard";
  if (isRecast) scope.include("<array>");
  const place = ([self]: readonly string[]): string => {
    const variable = owner ? `(${self}).${owner.member}` : `::${qualifiedName}`;
    return isRecast ? `frl::recast<${type.spelling}>(${variable})` : variable;
  };
  const referred = type.kind === "pointer" && type.reference ? type.target : undefined;
  const isCopied = referred ? referred.kind !== "record" : type.kind === "standard";
  const result = isCopied ? { result: referred ?? type, resultBinding: "const" as const } : { result: type };

  const signature = { ...signatureWith(type, ...(owner ? [selfParameter(owner.id, true)] : [])), ...result };
  const notes = { ...blankNotes(signature), returns: { ...(owner && { owner: implied(0) }), ...accessed.notes } };
  const site = {
    key,
    path,
    name: qualifiedName,
    prototype: qualifiedName,
    signature,
    notes,
    isMethod: owner !== undefined,
    invoke: place,
  };
  const [get, set] = [planBinding(site, scope), planSetter(accessed, site, place, scope)];
  return { path, doc, get: get.function, set: set?.function, ownsObjects: ownsObjects(type) };
}

/** An element that lies in a random-access container moves when that grows, so Python gets a copy of it. */
function iteratedType(
  record: RecordDeclaration,
  isConst: boolean,
  scope: CppScope,
): { type: CType; isBorrowed: boolean } | undefined {
  const { iteration } = record.cpp ?? {};
  const declared = isConst ? iteration?.constElement : iteration?.element;
  if (!iteration || !declared) return undefined;
  const element = loweredResult(declared);
  const object = element.kind === "pointer" && element.reference ? element.target : undefined;
  if (!object) return { type: element, isBorrowed: false };
  const isCareless = object.kind === "record" && scope.traits(object.id).copiesCarelessly;
  if (iteration.isRandomAccess && isCopyable(object, scope) && !isCareless)
    return { type: asConst(object), isBorrowed: false };
  return { type: { ...pointerTo(object), reference: "lvalue" }, isBorrowed: true };
}

/** Some iterators refer to a value of their own, which the next step replaces. That one is copied. */
function borrowedElements({ cpp }: RecordDeclaration, reference: CType, scope: CppScope): string[] {
  const object = targetOf(reference) ?? reference;
  const [begin, end] = cpp?.iteration?.isFree ? ["begin(value)", "end(value)"] : ["value.begin()", "value.end()"];
  const borrowed = fromPart(reference, "frl::address(element)", scope);
  const canCopy = object.kind === "record" && isCopyable(object, scope) && scope.traits(object.id).isDestructible;
  const copied = canCopy ? fromPart(asConst(object), "element", scope) : "frl::refuse_passing_element()";
  return [
    ...startList,
    `auto position = ${begin};`,
    ...block(`for (auto limit = ${end}; position != limit; ++position)`, [
      "auto &&element = *position;",
      appendLine(`frl::is_passing(element, position) ? ${copied} : ${borrowed}`),
    ]),
    finishList("SEQUENCE"),
  ];
}

/** The whole range is read at once, so that a loop may change the container without leaving an iterator dangling. */
function planIterator(record: RecordDeclaration, path: string, isConst: boolean, scope: CppScope): Binding | undefined {
  const key = `iteration:${isConst ? "const " : ""}${record.id}`;
  const element = iteratedType(record, isConst, scope);
  if (!element || whyFails(element.type, "out", scope) || scope.selection.unavailable(key)) return undefined;
  scope.currentKey = key;
  const self = selfParameter(record.id, isConst);
  const symbol = scope.converter(isConst ? "list const" : "list", targetOf(self.type) ?? self.type, {
    declaration: (name) =>
      `PyObject *${name}(${isConst ? "const " : ""}${record.spelling} &value, PyObject *owner [[maybe_unused]])`,
    body: () =>
      element.isBorrowed ? borrowedElements(record, element.type, scope) : fromRange(element.type, "element", scope),
  });
  const object: CType = pointerTo({ ...unqualified, kind: "record", id: "struct _object", typedefs: ["PyObject"] });
  const signature = signatureWith(object, self);
  const invoke = ([container]: readonly string[]): string =>
    `frl_iterate(${symbol}(${container}, ${scope.names.self}))`;
  const binding = planBinding(
    {
      key,
      path,
      name: record.id,
      prototype: `begin(), end()`,
      signature,
      notes: blankNotes(signature),
      isMethod: true,
      invoke,
    },
    scope,
  );
  const returns = support("Iterator", scope.output(element.type).hint);
  return { ...binding, function: { ...binding.function, signature: { ...binding.function.signature, returns } } };
}

export function planIteration(record: RecordDeclaration, className: string, scope: CppScope): Binding[] {
  const [own, ofConst] = [false, true].map((isConst) => JSON.stringify(iteratedType(record, isConst, scope)));
  return (own === ofConst ? [true] : [false, true]).flatMap(
    (isConst) => planIterator(record, `${className}.__iter__`, isConst, scope) ?? [],
  );
}
