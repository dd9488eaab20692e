/** Plans what has no function in C++ but needs one in Python: accessors, iteration and length. */
import { isCopyable } from "../../mappings/cpp/classes.js";
import { asConst } from "../../mappings/cpp/context.js";
import { whyFails } from "../../mappings/cpp/registry.js";
import { fromRange } from "../../mappings/cpp/sequences.js";
import { support } from "../../mappings/hint.js";
import type { RecordDeclaration } from "../../model/declarations.js";
import { type CType, pointerTo, targetOf, unqualified } from "../../model/types.js";
import { blankNotes } from "../functions.js";
import type { Obstacle } from "../selection.js";
import { type Binding, type BindingSite, planBinding, selfParameter, signatureWith } from "./bindings.js";
import type { CppDeclaration } from "./functions.js";
import { implied, loweredResult } from "./lowering.js";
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

export function whyInaccessible({ type, key }: Pick<Accessed, "type" | "key">, scope: CppScope): Obstacle | undefined {
  const reason = type.kind === "array" ? "it is an array of a standard type" : whyFails(type, "out", scope);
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
    ...(scope.input(type).lendsMemory && (owner ? { keptBy: implied(0) } : { keptForGood: implied(true) })),
  };
  const notes = { params: [...(owner ? [{}] : []), value], returns: {} };
  return planBinding(
    {
      ...site,
      key: `${key} =`,
      signature,
      notes,
      resizes: !type.family.startsWith("string"),
      invoke: (args) => `(void)(${place(args)} = ${args.at(-1)})`,
    },
    scope,
  );
}

export function planAccessors(accessed: Accessed, scope: CppScope): AccessorPlan {
  const { key, path, qualifiedName, type, doc, owner } = accessed;
  const place = ([self]: readonly string[]): string => (owner ? `(${self}).${owner.member}` : `::${qualifiedName}`);
  const target = type.kind === "pointer" && type.reference ? type.target : undefined;
  const result =
    target && target.kind !== "record"
      ? { result: target, resultBinding: "const" as const }
      : type.kind === "standard"
        ? { result: type, resultBinding: "const" as const }
        : { result: type };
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
  return { path, doc, get: planBinding(site, scope).function, set: planSetter(accessed, site, place, scope)?.function };
}

/** An element that lies in a random-access container moves when that grows, so Python gets a copy of it. */
function iteratedType(
  record: RecordDeclaration,
  isConst: boolean,
  scope: CppScope,
): { type: CType; isBorrowed: boolean } | undefined {
  const { iteration } = record.cpp ?? {};
  if (!iteration) return undefined;
  const element = loweredResult(iteration.element);
  const object = element.kind === "pointer" && element.reference ? element.target : undefined;
  if (!object) return { type: element, isBorrowed: false };
  const isCareless = object.kind === "record" && scope.traits(object.id).copiesCarelessly;
  if (iteration.isRandomAccess && isCopyable(object, scope) && !isCareless)
    return { type: asConst(object), isBorrowed: false };
  return { type: { ...pointerTo(isConst ? asConst(object) : object), reference: "lvalue" }, isBorrowed: true };
}

/** The whole range is read at once, so that a loop may change the container without leaving an iterator dangling. */
function planIterator(record: RecordDeclaration, path: string, isConst: boolean, scope: CppScope): Binding | undefined {
  const key = `iteration:${record.id}`;
  const element = iteratedType(record, isConst, scope);
  if (!element || whyFails(element.type, "out", scope) || scope.selection.unavailable(key)) return undefined;
  scope.currentKey = key;
  const self = selfParameter(record.id, isConst);
  const symbol = scope.converter(isConst ? "list const" : "list", targetOf(self.type) ?? self.type, {
    declaration: (name) =>
      `PyObject *${name}(${isConst ? "const " : ""}${record.spelling} &value, PyObject *owner [[maybe_unused]])`,
    body: () => fromRange(element.type, element.isBorrowed ? "frl::address(element)" : "element", scope),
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
  const worksOnConst = record.cpp?.iteration?.worksOnConst === true;
  const needsBoth = worksOnConst && iteratedType(record, false, scope)?.isBorrowed;
  return (needsBoth ? [false, true] : [worksOnConst]).flatMap(
    (isConst) => planIterator(record, `${className}.__iter__`, isConst, scope) ?? [],
  );
}

/** `size()` is the length of a class that can be iterated or indexed. */
export function isLength(
  { cpp, params, result }: CppDeclaration,
  siblings: readonly CppDeclaration[],
  scope: CppScope,
): boolean {
  if (
    cpp.simpleName !== "size" ||
    cpp.role !== "method" ||
    params.length !== 1 ||
    result.kind !== "integer" ||
    cpp.parent === undefined
  )
    return false;
  return (
    scope.lookup.record(cpp.parent).cpp?.iteration !== undefined || siblings.some((each) => each.cpp.operator === "[]")
  );
}
