/** What a body shows about how its arguments are passed: outputs, lengths, terminators and NULL. */
import { symbolsOf } from "../../bodies/effects/polynomials.js";
import type { Access, ParameterFacts } from "../../bodies/facts/facts.js";
import { isByte, isScalar, isTextPointer, isWideChar, targetOf } from "../../model/types.js";
import { type Call, isCompanion, isOutput, label, mentionedBy, type Slot } from "../call.js";
import { against, type Claim, claim } from "../claims.js";
import { isReference } from "../cpp-kinds.js";
import type { Declared } from "../declared.js";
import { constantExtent } from "../extents.js";
import { isDataPointer, isWritablePointer, objectId } from "../kinds.js";
import { lengthName } from "../names/length-names.js";
import { isPlural } from "../names/words.js";
import { isOneElement, shapeOf } from "./extents.js";
import { type Body, bodyOf } from "./facts.js";

/** A struct is an output if this much of it is written. The rest may be padding. */
const FILLED = 0.75;

export function passingInBodies(call: Call, declared: Declared): Claim[] {
  const body = bodyOf(call, declared);
  const pointers =
    body?.parameters.filter(([slot]) => slot.type.kind === "pointer" && !isReference(slot.type) && !slot.notes.value) ??
    [];
  if (!body) return [];
  const data = pointers.filter(([slot]) => isDataPointer(slot.type) && !isCompanion(slot, call));
  // An array's length may be another parameter's target, so directions come first.
  return [
    ...data.flatMap(([slot, facts]) => direction(slot, facts, body, call)),
    ...data.flatMap(([slot, facts]) => extent(slot, facts, body, call)),
    ...pointers.flatMap(([slot, facts]) => [...acceptedNull(slot, facts, body, call), ...closure(slot, facts, body)]),
  ];
}

const isFollowed = (access: Access) => !access.isUnbounded && !access.isScannedBlindly && !access.isTerminated;

const isByteBuffer = ({ type }: Slot) => type.kind === "pointer" && isByte(type.target) && !type.target.isConst;

function direction(
  slot: Slot,
  { access, holders, escapes, freed, places }: ParameterFacts,
  body: Body,
  call: Call,
): Claim[] {
  const target = targetOf(slot.type);
  const isPlain = holders.length === 0 && !escapes && freed === "never";
  if (!target || !access.isWritten || !isOneElement(access)) return [];
  // A value that is set before a hook gets its address is an output, unless there is a sign that more follow it.
  const isSetFirst = !access.isRead && access.extents.length > 0 && isScalar(target) && !isByte(target);
  const isLone = !lengthBeside(slot, call) && !isPlural(slot.name) && !slot.notes.shape && holders.length === 0;
  if (!(isFollowed(access) && isPlain) && !(escapes && isSetFirst && isLone)) return [];
  const where = body.where(places.touched);
  const writes = [claim(slot, "dir", "out", `${where} writes ${label(slot)} before anything reads it`)];
  if (target.kind === "pointer") return access.isRead ? [] : writes;
  if (target.kind === "record") {
    const isFilled = call.lookup.record(target.id).fields && access.writtenBytes >= FILLED * access.elementSize;
    return isFilled && !access.isRead ? writes : [];
  }
  if (!isScalar(target) || access.hasMembers) return [];
  const buffer = body.parameters[slot.index - 1];
  const isInPlace = buffer && isByteBuffer(buffer[0]) && buffer[1].access.isTerminated && buffer[1].access.isWritten;
  // Neither tells the caller anything new unless the value was its own before.
  if (!access.isRead && (access.isOnlyReset || isInPlace))
    return [claim(slot, "dir", "inout", `${where} ${isInPlace ? "updates" : "resets"} ${label(slot)}`)];
  return access.isRead
    ? [claim(slot, "dir", "inout", `${where} reads and writes the one value of ${label(slot)}`)]
    : writes;
}

function extent(slot: Slot, facts: ParameterFacts, body: Body, call: Call): Claim[] {
  const { access, holders, escapes, places } = facts;
  const target = targetOf(slot.type);
  const record = call.lookup.pointee(slot.type);
  // What is stored is touched later, by other functions.
  const length = lengthBeside(slot, call);
  if (
    record?.fields &&
    length?.type.kind === "pointer" &&
    slot.index > length.index &&
    !shapeOf(slot, access, body, call)?.some((each) => mentionedBy(each, call).length > 0)
  )
    return [claim(slot, "holdsMany", true, `${label(slot)} follows the count ${label(length)}`)];
  if (!target || (record && !record.fields) || (!record && (holders.length > 0 || escapes))) return [];
  if (isOutput(slot) && target.kind === "pointer") return [];
  // A parameter that is computed from this one, such as the end of its range, reaches the same memory.
  if (call.slots.some(({ notes }) => notes.value && mentionedBy(notes.value.value, call).includes(slot))) return [];
  const where = body.where(places.touched);
  const isUnknown = access.isUnbounded || (access.hasMembers && !record);
  const isText = isByte(target) || isWideChar(target);
  const isScanned = access.isTerminated || (access.isScannedBlindly && isTextPointer(slot.type));
  if (
    isUnknown ||
    (access.isScannedBlindly && !isScanned) ||
    (isScanned && isWritablePointer(slot.type) && access.isWritten && !isText)
  )
    return record && !escapes ? [claim(slot, "holdsMany", true, `${where} indexes ${label(slot)}`)] : [];
  const terminated = claim(slot, "terminated", true, `${where} reads ${label(slot)} up to a zero`);
  const isSingle = isOneElement(access);
  // A terminator may be looked for only if the length is negative.
  if (isScanned && length && !isText) return [];
  if (isScanned && isSingle)
    return record ? [claim(slot, "holdsMany", true, `${where} indexes ${label(slot)}`)] : [terminated];
  if (isSingle) {
    // A source that is read without its configuration may have a stub in place of the code that reads the array.
    if (access.extents.length === 0 && slot.notes.shape) return [];
    // A reference into the array is read by the wrapper, and not by the body.
    if (!record && facts.isHandedBack && (call.returns.type.kind !== "pointer" || isReference(call.returns.type)))
      return [];
    if (access.extents.length === 0 && !record)
      return [against(slot, "shape", `${body.where()} does not look into ${label(slot)}`)];
    if (record)
      return slot.notes.shape && !escapes && holders.length === 0
        ? [against(slot, "shape", `${where} uses just one ${record.spelling}`)]
        : [];
    // A length that the caller has to give may say that there is no element at all.
    if (length && slot.index < length.index && !access.isWritten && (isText || mayCount(length, body))) return [];
    const isDirected = direction(slot, facts, body, call).length > 0 && !slot.notes.shape;
    return isDirected
      ? []
      : [claim(slot, "shape", [constantExtent(1)], `${where} touches just one element of ${label(slot)}`)];
  }
  const shape = shapeOf(slot, access, body, call);
  const isFixed = shape?.every((each) => mentionedBy(each, call).length === 0);
  // Text that is also searched for its NUL may be shorter than the bound, even a fixed one such as a UTF-8 character's.
  const mayBeShorter = isText && (access.seeksZeroWithinBound || (isScanned && isFixed));
  // A constant beside a length is the least that C reads, or the most that it may be asked for.
  const isDisputed = isFixed && (slot.notes.shape || length) && slot.notes.shape?.certainty !== "stated";
  if (!shape || mayBeShorter || isDisputed)
    return record ? [claim(slot, "holdsMany", true, `${where} indexes ${label(slot)}`)] : [];
  const reason = `${where} touches ${shape.map(({ text }) => text).join(" * ")} elements of ${label(slot)}`;
  return [claim(slot, "shape", shape, reason), ...(isScanned ? [terminated] : [])];
}

function lengthBeside({ index }: Slot, { slots }: Call): Slot | undefined {
  const isCount = ({ name, type }: Slot) =>
    (targetOf(type) ?? type).kind === "integer" && lengthName(name) !== undefined;
  const [before, after] = [slots[index - 1], slots[index + 1]];
  if (after && isCount(after)) return after;
  return before?.type.kind === "pointer" && isCount(before) ? before : undefined;
}

/** Whether the length is not known to measure some other array. */
function mayCount(length: Slot, body: Body): boolean {
  const symbols = body.parameters.flatMap(([, { access }]) =>
    access.extents.flatMap(({ ends }) => ends.flatMap(symbolsOf)),
  );
  return !symbols.some((name) => body.slotAt(Number(name.slice(1))) === length);
}

function acceptedNull(slot: Slot, { takesNull, access }: ParameterFacts, body: Body, call: Call): Claim[] {
  // `size(NULL)` returning 0 is only defensive.
  const isSubject =
    slot.index === 0 &&
    objectId(slot.type) !== undefined &&
    (takesNull === "ignored" || call.returns.type.kind !== "pointer");
  const isPassed = !slot.isSelf && !isOutput(slot) && !slot.notes.cleared && !isCompanion(slot, call);
  if (takesNull === "no" || isSubject || !isPassed || (slot.notes.dir?.value === "inout" && access.isWritten))
    return [];
  return [claim(slot, "nullable", true, `${body.where()} does not use ${label(slot)} if it is NULL`)];
}

/** Confirms a guess at which `void *` a callback gets back. */
function closure(slot: Slot, { receives, holders, escapes }: ParameterFacts, body: Body): Claim[] {
  const guess = slot.notes.userData?.value;
  const carrier = guess && body.slotAt(receives[guess.received] ?? -1);
  if (!guess || carrier?.index !== guess.parameter || holders.length > 0 || escapes) return [];
  return [claim(slot, "userData", guess, `${body.where()} passes ${label(carrier)} to ${label(slot)}`)];
}
