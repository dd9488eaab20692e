/** What a body shows that Python could still misuse, so that its function is not `known`. */
import type { ParameterFacts } from "../../bodies/facts/facts.js";
import { isTextPointer } from "../../model/types.js";
import { bestKnown, type Call, isCompanion, label, type Slot } from "../call.js";
import { type Claim, claim, type Library } from "../claims.js";
import type { Declared } from "../declared.js";
import { isDataPointer, isWritablePointer, objectId } from "../kinds.js";
import { referenceFunctionsOf } from "./deallocators.js";
import { isOneElement } from "./extents.js";
import { type Body, bodyOf } from "./facts.js";

interface Argument {
  readonly slot: Slot;
  readonly facts: ParameterFacts;
  readonly body: Body;
  readonly call: Call;
  readonly library: Library;
  /** It is a struct whose contents the library's own functions have set. */
  readonly isMadeByLibrary: boolean;
}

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
    ...integers(fatalValues, "can abort, divide by zero or follow a wild pointer on some values of"),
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
  const record = call.lookup.pointee(slot.type);
  const isMadeByLibrary =
    record !== undefined &&
    (!record.fields || library.disposals.has(record.id) || record.cpp?.traits.isPlain === false);
  const argument = { slot, facts, body, call, library, isMadeByLibrary };
  if (facts.escapes) return `passes on ${label(slot)}, or a pointer in it`;
  if (facts.isAsserted) return `aborts unless earlier calls have left ${label(slot)} in the right state`;
  if (!record) return doubtAboutParts(argument) ?? doubtAboutMemory(argument);
  // An initialiser finds only the pointers that it has stored itself.
  const { isWritten, isRead, isUnbounded } = facts.access;
  const isInitialised = !isMadeByLibrary && isWritten && !isRead && !isUnbounded;
  return (
    doubtAboutCounts(argument) ?? (isInitialised ? undefined : doubtAboutParts(argument)) ?? doubtAboutSize(argument)
  );
}

function doubtAboutCounts({ slot, facts, body, call, library }: Argument): string | undefined {
  const { isCounted, release } = library.disposals.get(objectId(slot.type) ?? "") ?? {};
  if (!isCounted) return undefined;
  // Counted objects can be put into each other, which a destructor never gets to see.
  if (facts.freed === "never")
    return body.facts.isRecursive && facts.access.followsPointers
      ? `recurses into ${label(slot)}, which may contain itself`
      : undefined;
  // The function that ends a counted object also counts down, for the parts of the same type.
  const isRival = !call.cpp && call.slots.length === 1 && release?.kind === "function" && release.name !== call.name;
  return !facts.countsDown || isRival ? `may free ${label(slot)} whoever else refers to it` : undefined;
}

function doubtAboutParts({ slot, facts, body, library, isMadeByLibrary }: Argument): string | undefined {
  const lost = facts.freesParts.find((name) => isHeldByPython(name, library));
  if (lost !== undefined) return `may free a ${lost} that Python has borrowed from ${label(slot)}`;
  const isPop = body.facts.result?.kind === "detached";
  if (facts.detachesParts && !isPop && !hasOnlyCountedParts(slot, library))
    return `may take an object out of ${label(slot)}`;
  if (facts.access.followsPointers && !isMadeByLibrary)
    return `follows pointers in ${label(slot)}, which Python can leave unset`;
  const unset = facts.neededFields.find((field) => library.declared.studies.bodies?.unsetFields.includes(field));
  return unset && `follows \`${unset}\`, which a new object may lack`;
}

/** Whether the call may leave the one struct that it is given. */
function doubtAboutSize({ slot, facts: { access }, body, isMadeByLibrary }: Argument): string | undefined {
  const [{ result }, { shape }] = [body.facts, slot.notes];
  if (!shape && result?.kind === "argument" && result.isShifted && body.slotAt(result.index) === slot)
    return `gives a place before or after ${label(slot)}`;
  if (isMadeByLibrary)
    return shape ? `takes ${label(slot)} for an array, whose length Python does not know` : undefined;
  if (access.isDowncast) return `takes ${label(slot)} for the start of a larger struct`;
  return access.hasOpenIndex ? `indexes an array in ${label(slot)} by what Python can set` : undefined;
}

/** Of text, numbers and untyped memory. */
function doubtAboutMemory({ slot, facts, call }: Argument): string | undefined {
  const [{ access }, { shape, terminated, dir }, isText] = [facts, slot.notes, isTextPointer(slot.type)];
  if ((facts.freed === "always" || facts.freed === "moved") && !isText)
    return `frees ${label(slot)}, which could be any memory`;
  if (facts.isHandedBack && !shape && !terminated) return `hands back some place in ${label(slot)}`;
  const isMeasured = shape !== undefined || terminated || dir || facts.freed !== "never";
  const isPlainText =
    isText &&
    !isWritablePointer(slot.type) &&
    (access.isUnbounded || isOneElement(access)) &&
    !call.slots.some(({ type }) => type.kind === "integer");
  const isKeptText = isText && facts.holders.length > 0 && access.extents.length === 0 && !access.isUnbounded;
  return isMeasured || isPlainText || isKeptText
    ? undefined
    : `touches an amount of ${label(slot)} that cannot be worked out`;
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
