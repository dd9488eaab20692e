/** What a struct's fields allow it to do with another object. A struct whose fields are hidden may do anything. */

import type { Field } from "../../model/declarations.js";
import type { Lookup } from "../../model/lookup.js";
import { type CType, targetOf } from "../../model/types.js";
import { objectId } from "../kinds.js";
import { HIDDEN_STORAGE_FIELD, REFERENCE_COUNT_FIELD, TYPE_TAG_FIELD } from "./word-lists.js";

/** Whether the object behind the pointer `holder` could store the pointer `held`, directly or in what it points to. */
export function canHold(holder: CType, held: CType, lookup: Lookup): boolean {
  const wanted = lookup.pointee(held);
  const visited = new Set<string>();
  // A pointer to a member, such as a list's link, also leads to the object around it.
  const mayBePartOfHeld = (id: string) => !wanted?.fields || contains(wanted.id, id, lookup);
  const leadsToHeld = (id: string): boolean => {
    if (visited.has(id)) return false;
    visited.add(id);
    return someLeaf(id, lookup, (type) => {
      let target = targetOf(type);
      while (target?.kind === "pointer") target = target.target;
      if (target?.kind !== "record") return target?.kind === "void";
      return mayBePartOfHeld(target.id) || leadsToHeld(target.id);
    });
  };
  const id = writableObject(holder);
  return id !== undefined && (leadsToHeld(id) || isSharedHeader(id, wanted?.id === id, lookup));
}

/**
 * Whether the fields are only the first few of a larger, hidden struct, as in `struct { Kind type; size_t refcount; }`.
 * A reference count shows that. So does a leading tag, where one such object is given another of its type.
 */
function isSharedHeader(id: string, holdsOwnType: boolean, lookup: Lookup): boolean {
  const names = (lookup.record(id).fields ?? []).map(({ name }) => name);
  return (
    names.some((name) => REFERENCE_COUNT_FIELD.test(name)) || (holdsOwnType && TYPE_TAG_FIELD.test(names[0] ?? ""))
  );
}

/** Whether a new object, `made`, could belong to the one behind `holder`: as its child, or as part of its memory. */
export function canOwn(holder: CType, made: CType, lookup: Lookup): boolean {
  const id = writableObject(holder);
  if (id === undefined) return false;
  const isMemory = (target?: CType) =>
    target !== undefined && target.kind !== "function" && (!target.isConst || target.kind === "record");
  return contains(id, objectId(made), lookup) || someLeaf(id, lookup, (type) => isMemory(targetOf(type)));
}

function writableObject(type: CType): string | undefined {
  return targetOf(type)?.isConst ? undefined : objectId(type);
}

/** Whether the record `outer` is `inner`, or has one as a member at any depth. */
function contains(outer: string, inner: string | undefined, lookup: Lookup): boolean {
  const members = (lookup.record(outer).fields ?? []).map(({ type }) => withoutArrays(type));
  return outer === inner || members.some((type) => type.kind === "record" && contains(type.id, inner, lookup));
}

/** Whether a field at any depth passes the test, or hides what it holds. */
function someLeaf(id: string, lookup: Lookup, test: (type: CType) => boolean): boolean {
  const { fields, cpp } = lookup.record(id);
  if (!fields?.length || (cpp && (!cpp.traits.isPlain || cpp.traits.mayBorrow))) return true;
  return fields.some((field) => {
    const type = withoutArrays(field.type);
    return hidesPointers(field) || (type.kind === "record" ? someLeaf(type.id, lookup, test) : test(type));
  });
}

function hidesPointers({ name, type }: Field): boolean {
  if (type.kind === "array" && (!type.length || HIDDEN_STORAGE_FIELD.test(name))) return true;
  const leaf = withoutArrays(type);
  return (
    ["handle", "standard", "unsupported"].includes(leaf.kind) || leaf.typedefs.some((each) => /intptr/i.test(each))
  );
}

function withoutArrays(type: CType): CType {
  return type.kind === "array" ? withoutArrays(type.element) : type;
}

/** Whether the type is a struct, by value, with a pointer to data among its fields. */
export function pointsSomewhere(type: CType, lookup: Lookup): boolean {
  const record = type.kind === "record" ? lookup.record(type.id) : undefined;
  if (!record || (record.cpp && !record.cpp.traits.isPlain)) return false;
  return someLeaf(record.id, lookup, (leaf) => leaf.kind === "pointer");
}
