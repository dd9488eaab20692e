/** What a body shows that C does with each argument: frees it, adopts it, keeps it, or none of these. */
import type { Holder, ParameterFacts } from "../../bodies/facts/facts.js";
import { isTextPointer, targetOf } from "../../model/types.js";
import { bestKnown, type Call, isCompanion, isOutput, label, RESULT, type Slot } from "../call.js";
import { against, type Claim, claim, type Library, preventingCrash } from "../claims.js";
import { isReference } from "../cpp-kinds.js";
import type { Declared } from "../declared.js";
import { isDataPointer, isWritablePointer, objectId } from "../kinds.js";
import { freersOf, referenceFunctionsOf } from "./deallocators.js";
import { type Body, bodyOf, factsNamed } from "./facts.js";
import { canBeLent } from "./results.js";

interface Argument {
  readonly slot: Slot;
  readonly facts: ParameterFacts;
  readonly body: Body;
  readonly call: Call;
  readonly library: Library;
}

export function argumentsInBodies(call: Call, library: Library): Claim[] {
  const body = bodyOf(call, library.declared, true);
  return (body?.parameters ?? []).flatMap(([slot, facts]) => {
    const { value, as, cleared, scratch } = slot.notes;
    const isOtherwise =
      value || cleared || scratch?.value || as?.value === "int" || as?.value === "object" || isOutput(slot);
    if (!body || slot.type.kind !== "pointer" || isOtherwise || isCompanion(slot, call)) return [];
    const argument = { slot, facts, body, call, library };
    if (call.cpp?.isVirtual) return facts.freed === "always" ? freeing(argument) : [];
    return isDataPointer(slot.type) ? fateOf(argument) : scopeOf(argument);
  });
}

const doubt = (slot: Slot, reason: string) => claim(slot, "doubt", reason, reason);

function fateOf(argument: Argument): Claim[] {
  const { slot, facts, body, call, library } = argument;
  if (facts.smartPointer && isWritablePointer(slot.type)) return givenAway(argument);
  if (facts.freed === "always" || facts.freed === "moved") return freeing(argument);
  // A name may know better: a pool's destructor frees nothing that the analysis could see.
  if (library.freeing.has(call.name) || slot.notes.consumed?.value) return [];
  const owner = facts.holders.find((holder) => holder.frees !== "never" && !holder.hasOwnReference);
  if (owner && isWritablePointer(slot.type) && !isReference(slot.type)) return adoption(argument, owner);
  if (facts.freed === "sometimes") {
    const reason = `${body.where(facts.places.freed)} frees ${label(slot)} on some paths only`;
    return [...(slot.isSelf ? [] : [claim(slot, "disowned", {}, reason)]), doubt(slot, reason)];
  }
  const keepers = facts.holders.filter((holder) => !holder.hasOwnReference && !isAdoptedBy(holder, argument));
  if (keepers.length > 0) return keeping(argument, keepers);
  if (facts.escapes) return [];
  const [sharer] = facts.holders.filter(({ hasOwnReference }) => hasOwnReference);
  const reason = sharer
    ? `${body.where(facts.places.stored)} takes a reference of its own to ${label(slot)}`
    : `${body.where()} neither keeps nor frees ${label(slot)}`;
  const by = sharer && (typeof sharer.by === "number" ? (body.slotAt(sharer.by)?.index ?? "global") : "global");
  const isTied = !facts.isHandedBack || facts.gainsReference || isOnlyLender(argument);
  return [
    ...(isTied ? [preventingCrash(against(slot, "adoptedBy", reason)), against(slot, "keptBy", reason)] : []),
    ...(isWritablePointer(slot.type) ? [against(slot, "disowned", reason)] : []),
    ...(by === undefined ? [] : [claim(slot, "sharedWith", by, reason)]),
  ].filter(({ key }) => key !== "adoptedBy" || slot.notes.adoptedBy);
}

/** Whether all that the call hands out is known to be this argument's part, or no argument's. */
function isOnlyLender({ body }: Argument): boolean {
  return [body.facts.result, ...body.facts.parameters.map(({ output }) => output)].every(
    (each) => each?.kind !== "unclear",
  );
}

/** A child that points back to the parent which adopts it does not keep that parent. */
function isAdoptedBy({ by }: Holder, { slot, body }: Argument): boolean {
  const holders = typeof by === "number" ? (body.facts.parameters[by]?.holders ?? []) : [];
  return holders.some((each) => each.frees !== "never" && typeof each.by === "number" && body.slotAt(each.by) === slot);
}

/** Whether the argument points to its holder too, as a parent does to the child that points back. */
function mayBePartOf({ by }: Holder, { slot, body, call }: Argument): boolean {
  // A new child may also be listed in a global.
  if (typeof by !== "number") return by === "result" || objectId(call.returns.type) === objectId(slot.type);
  const { holders = [] } = body.facts.parameters[by] ?? {};
  return holders.some((each) => typeof each.by === "number" && body.slotAt(each.by) === slot);
}

function freeing({ slot, facts, body, library }: Argument): Claim[] {
  const id = objectId(slot.type);
  const verb = facts.countsDown ? "gives up a reference to" : "frees";
  const reason = `${body.where(facts.places.freed)} ${verb} ${label(slot)} on every path${facts.freed === "moved" ? " that succeeds" : ""}`;
  // Python can hand over a copy of its text only if the C library's `free` is what frees it.
  const needsPointer = isTextPointer(slot.type) && facts.freedAs.some((family) => family !== "malloc");
  return [
    against(slot, "keptBy", reason),
    preventingCrash(claim(slot, "consumed", true, reason)),
    ...(needsPointer ? [preventingCrash(claim(slot, "as", "pointer", reason))] : []),
    ...(facts.countsDown ? [claim(slot, "counted", true, reason)] : []),
    ...(canBeLent(id, library) && !facts.detachesParts ? [claim(slot, "needsOwnership", true, reason)] : []),
  ].filter(({ key }) => key !== "keptBy" || slot.notes.keptBy);
}

function givenAway({ slot, facts, body, call }: Argument): Claim[] {
  const reason = `${body.where(facts.places.stored)} hands ${label(slot)} to a smart pointer`;
  const holder = call.cpp?.role === "constructor" ? RESULT : call.slots.find(({ isSelf }) => isSelf)?.index;
  if (slot.isSelf) return [];
  // A local smart pointer may have deleted the object by the time that the call returns.
  if (facts.smartPointer === "local" || holder === undefined) return [claim(slot, "consumed", true, reason)];
  return [
    claim(slot, "adoptedBy", holder, reason),
    claim(slot, "lent", true, reason),
    claim(slot, "needsOwnership", true, reason),
  ];
}

/** The index by which notes name the holder. A constructor's `this` is its result. */
function holderIndex({ by }: Holder, { body }: Argument): number | "global" {
  return by === "global" ? by : by === "result" ? RESULT : (body.slotAt(by)?.index ?? RESULT);
}

function adoption(argument: Argument, owner: Holder): Claim[] {
  const { slot, facts, body, call, library } = argument;
  const [id, by] = [objectId(slot.type), holderIndex(owner, argument)];
  const holder = by === "global" ? "a global" : label(call.slots[by] ?? call.returns);
  const reason = `${body.where(facts.places.stored)} stores ${label(slot)} in ${holder}, which frees it later`;
  const counting = referenceFunctionsOf(id, library);
  if (counting) {
    return [
      claim(slot, "ref", counting, `${reason}, so \`${counting.take}\` makes a reference for it`),
      claim(slot, "sharedWith", by === RESULT ? "global" : by, reason),
      against(slot, "keptBy", reason),
      against(slot, "disowned", reason),
    ];
  }
  const isFreeable =
    id !== undefined && (library.disposals.has(id) || call.lookup.record(id).cpp?.traits.isPlain === false);
  // A flag may say whether the field is owned, and then the caller's own memory is welcome there.
  if (!isFreeable && owner.frees !== "always")
    return [
      ...keeping(argument, [owner]),
      ...(id === undefined ? [claim(slot, "disowned", {}, reason)] : []),
      doubt(slot, `${reason} in some cases`),
    ];
  if (id === undefined) return [claim(slot, "consumed", true, reason)];
  const isLent = canBeLent(id, library) || (isFreeable && freersOf(id, library.declared).length === 0);
  return [
    claim(slot, "adoptedBy", by, reason),
    ...(isLent
      ? [claim(slot, "lent", true, reason), claim(slot, "needsOwnership", true, reason)]
      : [doubt(slot, `nothing stops a second call from adopting ${label(slot)} again`)]),
    ...(by === "global" ? [doubt(slot, `${reason}, while Python can still use it`)] : []),
    ...(facts.freed === "sometimes"
      ? [doubt(slot, `${body.where(facts.places.freed)} may also free ${label(slot)} at once`)]
      : []),
  ];
}

/** The one parameter whose end is sure to release what these holders keep. */
function soleKeeper(argument: Argument, holders: readonly Holder[]): Slot | undefined {
  const [first, other] = new Set(holders.map((holder) => holderIndex(holder, argument)));
  const keeper = typeof first === "number" && other === undefined ? argument.call.slots[first] : undefined;
  // C may hold another reference to a counted object when Python lets go of it.
  const isCounted = argument.library.disposals.get(objectId(keeper?.type ?? argument.slot.type) ?? "")?.isCounted;
  return keeper && !isCounted && !isOutput(keeper) && objectId(keeper.type) !== undefined ? keeper : undefined;
}

function keeping(argument: Argument, holders: readonly Holder[]): Claim[] {
  const { slot, facts, body, call, library } = argument;
  const keeper = soleKeeper(argument, holders);
  const stores = `${body.where(facts.places.stored)} stores a pointer to ${label(slot)}`;
  const isHandle =
    library.disposals.has(objectId(slot.type) ?? "") || call.lookup.pointee(slot.type)?.cpp?.traits.isPlain === false;
  const made = madeHolder(argument, holders);
  if (made) {
    // A new object keeps all the memory that its call was given, and a constructor all its pointers.
    if (call.cpp?.role === "constructor") return [];
    const reason = `${stores} in ${label(made)}`;
    // Once another object has adopted the new one, closing the argument no longer closes that.
    const mayMove = isHandle && isEverAdopted(madeId(made), library.declared);
    const doubts = mayMove ? [doubt(slot, `${reason}, which another object may adopt`)] : [];
    return made.notes.owner
      ? doubts
      : [
          ...doubts,
          claim(made, "owner", slot.index, reason),
          ...(isWritablePointer(slot.type) ? [against(slot, "disowned", reason)] : []),
        ];
  }
  const reason = `${stores} ${keeper ? `in ${label(keeper)}` : "where Python cannot see its end"}`;
  if (slot.isSelf || call.cpp?.role === "constructor") return [];
  // Pinning would make `close()` fail where it works today, and is often right.
  const isUntypedItem = targetOf(slot.type)?.kind === "void" && !slot.notes.shape;
  // Keeping a parent alive for the sake of its own part would never end.
  if (isHandle && holders.every((holder) => mayBePartOf(holder, argument))) return [doubt(slot, reason)];
  if (isHandle || isUntypedItem) {
    const value = { ...(keeper && { by: keeper.index }), isItem: true };
    return [
      ...(call.cpp ? [] : [claim(slot, "retained", value, reason)]),
      doubt(slot, `${reason}, and ${label(slot)} can still be closed`),
    ];
  }
  return [keeper ? claim(slot, "keptBy", keeper.index, reason) : claim(slot, "keptForGood", true, reason)];
}

const madeId = ({ index, type }: Slot) => objectId(index === RESULT ? type : (targetOf(type) ?? type));

/** Whether some function stores an object of that type in a field that frees it. */
function isEverAdopted(id: string | undefined, declared: Declared): boolean {
  return declared.model.functions.some(({ name, params }) => {
    const all = factsNamed(name, declared)?.parameters ?? [];
    const isAdopted = (index: number) =>
      all[index + all.length - params.length]?.holders.some(({ frees }) => frees !== "never");
    return id !== undefined && params.some(({ type }, index) => objectId(type) === id && isAdopted(index));
  });
}

/** The owned result or output that alone holds the argument. */
function madeHolder(argument: Argument, holders: readonly Holder[]): Slot | undefined {
  const { call, library } = argument;
  const [first, other] = new Set(holders.map((holder) => holderIndex(holder, argument)));
  const made = first === RESULT ? call.returns : typeof first === "number" ? call.slots[first] : undefined;
  if (!made || other !== undefined || (made.index !== RESULT && !isOutput(made))) return undefined;
  const isCounted = library.disposals.get(madeId(made) ?? "")?.isCounted;
  const isOwned = (bestKnown(call).slots[made.index] ?? made).notes.free || call.cpp?.role === "constructor";
  return isOwned && (!isCounted || objectId(argument.slot.type) !== undefined) ? made : undefined;
}

function scopeOf(argument: Argument): Claim[] {
  const { slot, facts, body } = argument;
  if (facts.escapes || facts.isHandedBack || slot.notes.destroy) return [];
  if (facts.holders.length === 0) {
    const reason = `${body.where(facts.places.touched)} does not keep ${label(slot)}`;
    return [...(slot.notes.keptBy ? [against(slot, "keptBy", reason)] : []), claim(slot, "scope", "call", reason)];
  }
  const keeper = soleKeeper(argument, facts.holders);
  const reason = `${body.where(facts.places.stored)} stores ${label(slot)}${keeper ? ` in ${label(keeper)}` : ""}`;
  const wasForCall = slot.notes.scope?.value === "call";
  return [
    ...(wasForCall || !keeper ? [preventingCrash(claim(slot, "scope", "kept", reason))] : []),
    ...(keeper
      ? [claim(slot, "keptBy", keeper.index, reason)]
      : slot.notes.keptBy
        ? [against(slot, "keptBy", reason)]
        : []),
  ];
}
