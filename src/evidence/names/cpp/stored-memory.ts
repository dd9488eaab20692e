/** Guesses which streams, buffers, text, containers and objects a C++ function goes on using after the call. */

import type { Lookup } from "../../../model/lookup.js";
import { type CType, targetOf } from "../../../model/types.js";
import { type Call, isCompanion, isOutput, label, type Slot } from "../../call.js";
import { type Claim, claim } from "../../claims.js";
import { isStandard } from "../../cpp-kinds.js";
import { isBytesOrVoid, isWritablePointer } from "../../kinds.js";
import { IN_PLACE, MEMORY_STORING_METHOD_VERBS } from "../word-lists.js";
import { bareWordsOf } from "../words.js";

export function storedMemory(call: Call): Claim[] {
  const { simpleName = "", role } = call.cpp ?? {};
  const self = call.slots.find(({ isSelf, type }) => isSelf && isWritablePointer(type));
  const verb = bareWordsOf(simpleName).find((word) => MEMORY_STORING_METHOD_VERBS.has(word));
  const inPlace = IN_PLACE.exec(simpleName)?.[0];
  const pointees = (self && call.lookup.pointee(self.type)?.cpp?.pointees) ?? [];
  return call.slots.flatMap((slot) => {
    const target = referredBy(slot, call);
    if (!target) return [];
    const says = (word: string, holder: string) => `the name says "${word}", so ${holder} may store ${label(slot)}`;
    if (verb && isStandard(target, "istream", "ostream")) {
      if (self) return [claim(slot, "keptBy", self.index, says(verb, label(self)))];
      return role === "method" ? [] : [claim(slot, "keptForGood", true, says(verb, "the library"))];
    }
    if (self && verb && pointees.some((pointee) => canPointTo(pointee, target, call.lookup)))
      return [claim(slot, "keptBy", self.index, `${says(verb, label(self))} in a field of that type`)];
    const isBuffer = isBytesOrVoid(target) && !target.isConst;
    return self && inPlace && isBuffer ? [claim(slot, "keptBy", self.index, says(inPlace, label(self)))] : [];
  });
}

/** What a pointer to the argument would point to, if that is memory which would end with the call. */
function referredBy(slot: Slot, call: Call): CType | undefined {
  const { type, notes, isSelf } = slot;
  const isSettled = notes.keptBy !== undefined || notes.value || notes.scratch?.value || notes.consumed?.value;
  if (isSelf || isSettled || isOutput(slot) || notes.dir?.value === "inout" || isCompanion(slot, call))
    return undefined;
  if (type.kind !== "standard") return targetOf(type);
  const [element] = type.args;
  if (element && isStandard(type, "vector", "sequence", "set", "array", "initializer_list")) return targetOf(element);
  if (type.family === "string_view") return element && { ...element, isConst: true };
  return type.family === "span" ? element : undefined;
}

function canPointTo(pointee: CType, target: CType, lookup: Lookup): boolean {
  if (target.isConst && !pointee.isConst) return false;
  if (pointee.kind === target.kind && nameOf(pointee) === nameOf(target)) return true;
  // Untyped memory is usually stored as bytes.
  if (target.kind !== "record") return target.kind === "void" && isBytesOrVoid(pointee);
  const bases = lookup.record(target.id).cpp?.bases ?? [];
  return bases.some(({ id }) => canPointTo(pointee, { ...target, id }, lookup));
}

function nameOf(type: CType): string {
  return "id" in type ? type.id : "spelling" in type ? type.spelling : "name" in type ? type.name : "";
}
