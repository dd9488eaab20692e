/** Decides how the objects of each class are held. */
import type { ClassKind } from "../../mappings/cpp/context.js";
import type { ClassTraits } from "../../model/cpp.js";
import type { Model, RecordDeclaration } from "../../model/declarations.js";
import { operandClass } from "../../surface/cpp/operators.js";

const ofIncompleteType: ClassTraits = {
  isAbstract: false,
  isPolymorphic: false,
  isFinal: false,
  isAggregate: false,
  isDestructible: false,
  hasVirtualDestructor: false,
  isTriviallyDestructible: false,
  isTriviallyCopyable: false,
  isDefaultConstructible: false,
  isCopyable: false,
  isCopyAssignable: false,
  copiesCarelessly: false,
  isMovable: false,
  isPlain: false,
  sharesFromThis: false,
  isException: false,
  mayBorrow: false,
};

export function traitsOf(record: RecordDeclaration): ClassTraits {
  return record.cpp?.traits ?? ofIncompleteType;
}

/** Python lets a class have several bases only if none stores anything inline, so a hierarchy is all objects. */
export function classKinds({ records }: Model): Map<string, ClassKind> {
  const related = new Set(
    records.flatMap(({ id, cpp }) => (cpp?.bases.length ? [id, ...cpp.bases.map((base) => base.id)] : [])),
  );
  const kindOf = (record: RecordDeclaration): ClassKind => {
    const { isPlain, isTriviallyCopyable, isDestructible, isCopyable, isPolymorphic } = traitsOf(record);
    if (!record.fields) return "plain";
    if (related.has(record.id) || isPolymorphic || !(isTriviallyCopyable && isDestructible && isCopyable))
      return "object";
    return isPlain ? "plain" : "value";
  };
  return new Map(records.map((record) => [record.id, kindOf(record)]));
}

/** The library's own classes that have no public constructor, copying aside. */
export function handleClasses({ records, functions }: Model): Set<string> {
  const constructors = functions.filter(
    ({ cpp, params }) =>
      cpp?.role === "constructor" &&
      !cpp.isProtected &&
      !(params.length === 1 && operandClass(params[0]?.type) === cpp.parent),
  );
  const constructible = new Set(constructors.map(({ cpp }) => cpp?.parent));
  return new Set(
    records.filter(({ id, isOwn, fields }) => isOwn && fields && !constructible.has(id)).map(({ id }) => id),
  );
}
