/** Guesses which streams, buffers, text, containers and objects a C++ function goes on using after the call. */
import type { Lookup } from "../../model/lookup.js";
import { type CType, targetOf } from "../../model/types.js";
import { type Call, type Finding, finding, isCompanion, isOutput, label, type Slot } from "../call.js";
import { bareWordsOf, vocabulary } from "../conventions/words.js";
import { isBytesOrVoid, isWritablePointer } from "../kinds.js";
import { isStandard } from "./kinds.js";

const STORES = vocabulary(`set reset init initialize initialise setup attach assign register install use bind define
  add push open wrap redirect on track follow select connect subscribe observe watch listen link`);
const STAYS_IN_PLACE = /in_?(place|situ)/i;

export function storedMemory(call: Call): Finding[] {
  const { simpleName = "", role } = call.cpp ?? {};
  const self = call.slots.find(({ isSelf, type }) => isSelf && isWritablePointer(type));
  const verb = bareWordsOf(simpleName).find((word) => STORES.has(word));
  const inPlace = STAYS_IN_PLACE.exec(simpleName)?.[0];
  const pointees = (self && call.lookup.pointee(self.type)?.cpp?.pointees) ?? [];
  return call.slots.flatMap((slot) => {
    const target = referredBy(slot, call);
    if (!target) return [];
    const says = (word: string, holder: string) => `the name says "${word}", so ${holder} may store ${label(slot)}`;
    if (verb && isStandard(target, "istream", "ostream")) {
      if (self) return [finding(slot, "keptBy", self.index, says(verb, label(self)))];
      return role === "method" ? [] : [finding(slot, "keptForGood", true, says(verb, "the library"))];
    }
    if (self && verb && pointees.some((pointee) => canPointTo(pointee, target, call.lookup)))
      return [finding(slot, "keptBy", self.index, `${says(verb, label(self))} in a field of that type`)];
    const isBuffer = isBytesOrVoid(target) && !target.isConst;
    return self && inPlace && isBuffer ? [finding(slot, "keptBy", self.index, says(inPlace, label(self)))] : [];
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
