/** The claims that follow when evidence says that the caller owns a value, or that C takes one over. */
import { type CType, isTextPointer, targetOf } from "../model/types.js";
import { allSlots, type Call, isOutput, label, RESULT, type Slot } from "./call.js";
import { type Claim, claim, type Library } from "./claims.js";
import { isCompatible, isVoidPointer, isWritablePointer, objectId } from "./kinds.js";
import { canHold } from "./names/holders.js";
import { objectArguments } from "./objects.js";
import { type Freer, namedRelease, releaseFor } from "./releases.js";
import { suppliedPointer } from "./views.js";

export interface Owned {
  readonly slot: Slot;
  /** The pointer that is handed out. */
  readonly type: CType;
  /** The functions that the evidence says to free it with. */
  readonly deallocators: readonly string[];
  readonly reason: string;
}

export function owning(owned: Owned, call: Call, library: Library): Claim[] {
  const { slot, type, reason } = owned;
  if (slot.notes.owner?.isFirm || slot.notes.as?.value === "int" || isRawAllocation(owned, call)) return [];
  const named = namedAmong(owned, library);
  const isObject = objectId(type) !== undefined;
  // Only an object's destructor can stand in for a deallocator that is named but cannot be used.
  const mayChoose = !targetOf(type)?.isConst && (owned.deallocators.length === 0 || isObject);
  const release = named ?? (mayChoose ? releaseFor(call, type, library) : undefined);
  if (!release) return [];
  const name = release.kind === "function" ? release.name : release.kind;
  if (needsContext(name, call, library)) return [];
  const doubt = `nothing says that \`${name}\` is what frees ${label(slot)}`;
  // C may have reallocated an array that it was given, and returned that.
  const originals = isObject || isTextPointer(type) ? [] : call.slots.filter((other) => isLike(other, owned));
  return [
    claim(slot, "free", release, named ? reason : `${reason}, and \`${name}\` frees such values`),
    ...(named || isObject || slot.notes.free !== undefined ? [] : [claim(slot, "doubt", doubt, doubt)]),
    ...originals.map((other) => claim(other, "disowned", {}, `${label(slot)} may be ${label(other)}, reallocated`)),
  ];
}

function isLike(other: Slot, { slot, type }: Owned): boolean {
  const isTable = targetOf(type)?.kind === "pointer";
  return (
    isTable &&
    other.index !== slot.index &&
    !other.verdicts?.dir &&
    isWritablePointer(other.type) &&
    isCompatible(other.type, type)
  );
}

/** Python calls an allocator to get memory that it can give to C, in a field or an argument, where ferrule cannot follow. */
function isRawAllocation({ slot, type }: Owned, call: Call): boolean {
  const isUntyped = isVoidPointer(type) || (isTextPointer(type) && slot.notes.as?.value === "pointer");
  const isAllocator = /alloc|memdup/i.test(call.name) || call.attributes.some(({ name }) => name === "alloc_size");
  return slot.index === RESULT && isUntyped && isAllocator;
}

/** Of several names, only one that takes exactly this type is surely for the value and not for its parts. */
function namedAmong(owned: Owned, library: Library): Freer | undefined {
  const { slot, type, deallocators } = owned;
  const { declared } = library;
  const becomesText = isTextPointer(type) && !slot.notes.as && slot.index === RESULT;
  const exact = deallocators.filter((name) => {
    const freed = declared.functions.get(name)?.params[0]?.type;
    return freed && isCompatible(freed, type);
  });
  const [name, second] = exact.length > 0 ? exact : deallocators;
  if (name === undefined || (second && exact.length === 0)) return undefined;
  const takesConst = targetOf(declared.functions.get(name)?.params[0]?.type ?? type)?.isConst;
  return targetOf(type)?.isConst && objectId(type) && !takesConst
    ? undefined
    : namedRelease(name, type, becomesText, declared);
}

/** `lib_free(p)` has a twin `lib_free_r(context, p)`, and the value comes from a function with such a context. */
function needsContext(deallocator: string, call: Call, { declared }: Library): boolean {
  const suffix = /_[a-z]{1,3}$/.exec(call.name)?.[0];
  return declared.functions.get(`${deallocator}${suffix}`)?.params.length === 2;
}

/** The result or output that is an object, if there is one. */
export function objectMadeBy(call: Call): Slot | undefined {
  return allSlots(call).find((slot) => {
    const type = suppliedPointer(slot);
    return type && objectId(type) !== undefined;
  });
}

/** What holds an argument that C takes over: what the call makes, or else an earlier object that has room for it. */
export function adopterOf(taken: Slot, call: Call): number | "global" {
  const made = objectMadeBy(call);
  const holder = objectArguments(call).find(
    (slot) =>
      slot.index < taken.index &&
      !isOutput(slot) &&
      isWritablePointer(slot.type) &&
      canHold(slot.type, taken.type, call.lookup),
  );
  const isConstructor = /new|create|make|open|from/i.test(call.name);
  return (holder && !isConstructor ? holder : (made ?? holder))?.index ?? "global";
}
