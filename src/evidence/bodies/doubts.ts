/** What a body shows that Python could still misuse, so that its function is not `known`. */
import type { ParameterFacts } from "../../bodies/facts/facts.js";
import { isTextPointer } from "../../model/types.js";
import { bestKnown, type Call, isCompanion, label, type Slot } from "../call.js";
import { type Claim, claim, type Library } from "../claims.js";
import type { Declared } from "../declared.js";
import { isDataPointer, isWritablePointer, objectId } from "../kinds.js";
import { referenceFunctionsOf } from "./deallocators.js";
import { type Body, bodyOf } from "./facts.js";

const doubt = (slot: Slot, reason: string) => claim(slot, "doubt", reason, reason);

export function doubtsInBodies(applied: Call, library: Library): Claim[] {
  const call = bestKnown(applied);
  const body = bodyOf(call, library.declared);
  if (!body) return [];
  const { unfollowed, uncheckedIndexes, fatalValues } = body.facts;
  const integers = (indexes: readonly number[], does: string) =>
    indexes
      .flatMap((index) => body.slotAt(index) ?? [])
      .flatMap((slot) => (isDataPointer(slot.type) ? [] : doubt(slot, `${body.where()} ${does} ${label(slot)}`)));
  return [
    ...body.parameters.flatMap(([slot, facts]) => {
      const isData = isDataPointer(slot.type) && !isCompanion(slot, call);
      const reason = isData ? doubtAbout(slot, facts, body, call, library) : doubtAboutCallback(slot);
      return [
        ...(reason === undefined ? [] : [doubt(slot, `${body.where()} ${reason}`)]),
        ...(needsLibrarysOwn(slot, facts, library)
          ? [claim(slot, "madeByC", true, `${body.where()} needs more of ${label(slot)} than its declaration shows`)]
          : []),
      ];
    }),
    ...integers(uncheckedIndexes, "indexes its own memory without checking"),
    ...integers(fatalValues, "can abort or divide by zero on some values of"),
    ...(unfollowed === undefined
      ? []
      : [doubt(call.returns, `${body.where()} calls ${unfollowed}, which cannot be followed`)]),
  ];
}

/** Python can make any struct whose fields it sees, but without a hidden tail, and with a count of zero. */
function needsLibrarysOwn({ type }: Slot, facts: ParameterFacts, { disposals }: Library): boolean {
  const disposal = disposals.get(objectId(type) ?? "");
  const isShared = facts.gainsReference || facts.holders.some((each) => each.hasOwnReference || each.frees !== "never");
  return disposal !== undefined && (facts.access.isDowncast || (disposal.isCounted && isShared));
}

function doubtAboutCallback(slot: Slot): string | undefined {
  const result = slot.callback?.returns.type;
  return result && isDataPointer(result) ? `trusts whatever pointer ${label(slot)} returns` : undefined;
}

function doubtAbout(slot: Slot, facts: ParameterFacts, body: Body, call: Call, library: Library): string | undefined {
  const { access } = facts;
  const record = call.lookup.pointee(slot.type);
  const isMadeByLibrary =
    record !== undefined &&
    (!record.fields || library.disposals.has(record.id) || record.cpp?.traits.isPlain === false);
  if (facts.escapes) return `passes on ${label(slot)}, or a pointer in it`;
  if (facts.isAsserted) return `aborts unless earlier calls have left ${label(slot)} in the right state`;
  const disposal = library.disposals.get(record?.id ?? "");
  if (access.isDowncast && record?.fields && !record.cpp && !disposal)
    return `takes ${label(slot)} for the start of a larger struct`;
  const isFreed = facts.freed === "always" || facts.freed === "moved";
  if (isFreed && disposal?.isCounted && !facts.countsDown) return `frees ${label(slot)} whoever else refers to it`;
  if (isFreed && !record && !isTextPointer(slot.type)) return `frees ${label(slot)}, which could be any memory`;
  // Counted objects can be put into each other, which a destructor never gets to see.
  if (disposal?.isCounted && body.facts.isRecursive && access.followsPointers && facts.freed === "never")
    return `recurses into ${label(slot)}, which may contain itself`;
  // An initialiser finds only the pointers that it has stored itself.
  if (record && !isMadeByLibrary && access.isWritten && !access.isRead && !access.isUnbounded) return undefined;
  const lost = facts.freesParts.find((name) => isHeldByPython(name, library));
  if (lost !== undefined) return `may free a ${lost} that Python has borrowed from ${label(slot)}`;
  const isPop = body.facts.result?.kind === "detached";
  if (facts.detachesParts && !isPop && !hasOnlyCountedParts(slot, library))
    return `may take an object out of ${label(slot)}`;
  if (access.followsPointers && !isMadeByLibrary)
    return `follows pointers in ${label(slot)}, which Python can leave unset`;
  const { shape, terminated, dir } = slot.notes;
  if (record && shape && isMadeByLibrary) return `takes ${label(slot)} for an array, whose length Python does not know`;
  if (!record && facts.isHandedBack && !shape && !terminated) return `hands back some place in ${label(slot)}`;
  const isMeasured = shape !== undefined || terminated || dir || facts.freed !== "never";
  const isPlainText =
    isTextPointer(slot.type) &&
    !isWritablePointer(slot.type) &&
    !call.slots.some(({ type }) => type.kind === "integer");
  const isKeptText =
    isTextPointer(slot.type) && facts.holders.length > 0 && access.extents.length === 0 && !access.isUnbounded;
  if (!record && !isMeasured && !isPlainText && !isKeptText)
    return `touches an amount of ${label(slot)} that cannot be worked out`;
  return undefined;
}

function hasOnlyCountedParts({ type }: Slot, library: Library): boolean {
  return referenceFunctionsOf(objectId(type), library) !== undefined;
}

/** Whether Python can have an object of that struct without a reference of its own. */
function isHeldByPython(name: string, library: Library): boolean {
  const { records } = library.declared.model;
  const record = records.find(
    ({ tag, typedefs, cpp }) => tag === name || typedefs.includes(name) || cpp?.qualifiedName === name,
  );
  return record !== undefined && !referenceFunctionsOf(record.id, library);
}

/** A call that is not known to leave its objects' parts in place may take one out, which Python may then free. */
export function unsettledObjects(call: Call, declared: Declared): Claim[] {
  if (!declared.studies.bodies?.hasOwningStructs || call.isCallback) return [];
  const body = bodyOf(call, declared);
  const isPop = body?.facts.result?.kind === "detached";
  const isTidy = (facts?: ParameterFacts) => facts && !facts.escapes && (!facts.detachesParts || isPop);
  return call.slots
    .filter((slot) => objectId(slot.type) !== undefined && isWritablePointer(slot.type))
    .filter((slot) => !isTidy(body?.parameters[slot.index]?.[1]))
    .map((slot) => claim(slot, "unsettles", true, `the call may take an object out of ${label(slot)}`));
}
