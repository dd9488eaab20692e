/** A callback gets its closure through the `void *` beside it, and a destroy hook after the two releases it. */

import { withoutUnderscores } from "../../model/spelling.js";
import { calleeOf, targetOf } from "../../model/types.js";
import { type Call, isCompanion, label, type Slot } from "../call.js";
import { type Claim, claim } from "../claims.js";
import { isVoidPointer, isWritablePointer, takesOneVoidPointer } from "../kinds.js";
import { isInteger } from "./array-kinds.js";
import { isContextName, lengthName } from "./length-names.js";
import { CALLBACK_WORDS, PAYLOAD_WORDS, RELEASE_HOOK } from "./word-lists.js";
import { wordAmong } from "./words.js";

export function userData(call: Call): Claim[] {
  const isOpen = (slot: Slot) => slot.notes.userData === undefined && !slot.notes.value && !isCompanion(slot, call);
  const callbacks = call.slots.filter((slot) => isOpen(slot) && wantsClosure(slot, call));
  // All on one side or all on the other. Callbacks that share one `void *` cannot each have it.
  const side = [1, -1].find((step) => callbacks.every((slot) => carries(call.slots[slot.index + step], slot, call)));
  if (side === undefined) return [];
  return callbacks.flatMap((slot) => {
    const [carrier, receiver] = [call.slots[slot.index + side], onlyReceiver(slot, call.slots[slot.index + side])];
    if (!carrier || !receiver) return [];
    const reason = `${label(slot)} takes one \`void *\`, and ${label(carrier)} stands beside it`;
    return [claim(slot, "userData", { parameter: carrier.index, received: receiver.index }, reason)];
  });
}

export function destroyHooks(call: Call): Claim[] {
  return call.slots.flatMap((slot) => {
    const carrier = slot.notes.userData?.value.parameter;
    const hook = carrier === undefined ? undefined : call.slots[Math.max(slot.index, carrier) + 1];
    if (!hook || !isHook(hook, call)) return [];
    return [claim(slot, "destroy", hook.index, `${label(hook)} follows ${label(slot)} and its user data`)];
  });
}

/**
 * Which of a callback's `void *` parameters receives configured user data. One with settings of its own is out.
 * Of the rest: the one that is named for it, else a lone one at the very end, else the first.
 */
export function closureReceiver(callback: Call, carrierName: string): Slot | undefined {
  const pointers = callback.slots.filter(({ type, notes }) => isVoidPointer(type) && !notes.as && !notes.shape);
  const writable = pointers.filter(({ type }) => isWritablePointer(type));
  const candidates = writable.length > 0 ? writable : pointers;
  const named =
    candidates.find(({ name }) => name !== "" && withoutUnderscores(name) === withoutUnderscores(carrierName)) ??
    candidates.find(({ name }) => isContextName(name));
  const [first, last] = [candidates[0], candidates.at(-1)];
  const standsAlone = last?.index === callback.slots.length - 1 && candidates.at(-2)?.index !== last.index - 1;
  return named ?? (standsAlone && first?.index !== 0 ? last : first);
}

function wantsClosure(slot: Slot, call: Call): boolean {
  return (slot.callback?.slots.some(isPlainVoidPointer) ?? false) && !isHook(slot, call);
}

/** It has the shape `void (*)(void *)`, and is either named as a hook or comes where one would. */
function isHook(slot: Slot, call: Call): boolean {
  if (!takesOneVoidPointer(slot.type) || calleeOf(slot.type)?.result.kind !== "void") return false;
  if (isNamedToRelease(slot)) return true;
  const next = call.slots[slot.index + 1];
  const followsCallback = call.slots.slice(0, slot.index).some((other) => other.callback);
  return followsCallback && !(next && isPlainVoidPointer(next)) && /^$|notify/i.test(slot.name);
}

function carries(carrier: Slot | undefined, slot: Slot, call: Call): boolean {
  if (!carrier || !isPlainVoidPointer(carrier) || isCompanion(carrier, call)) return false;
  const receiver = onlyReceiver(slot, carrier);
  if (!receiver || isPayload(carrier, call, receiver) || isNamedToRelease(slot)) return false;
  // `(void *data, void (*)(void *))` usually hands over the data with the means to free it.
  const looksLikeHook = carrier.index < slot.index && takesOneVoidPointer(slot.type);
  return !looksLikeHook || namesOf(slot).some((name) => wordAmong(name, CALLBACK_WORDS));
}

function onlyReceiver({ callback }: Slot, carrier: Slot | undefined): Slot | undefined {
  const [only, second] = callback?.slots.filter(isPlainVoidPointer) ?? [];
  if (!callback || callback.isVariadic || !only || second) return undefined;
  return only.notes.as || only.notes.shape || isPayload(only, callback, carrier) ? undefined : only;
}

/** A typedef of `void`, such as `CURL`, is a library's own handle. */
function isPlainVoidPointer({ type }: Slot): boolean {
  const isHandle = targetOf(type)?.typedefs.some((name) => !/void/i.test(name));
  return isVoidPointer(type) && isWritablePointer(type) && !isHandle;
}

/** It is data in its own right: named so, or followed by its length. A `payload` on both sides is only passed through. */
function isPayload(slot: Slot, call: Call, counterpart: Slot | undefined): boolean {
  if (isContextName(slot.name)) return false;
  const next = call.slots[slot.index + 1];
  const measure = next && isInteger(next) ? lengthName(next.name) : undefined;
  const word = wordAmong(slot.name, PAYLOAD_WORDS);
  const isPassedThrough = [word, wordAmong(counterpart?.name ?? "", PAYLOAD_WORDS)].every((each) => each === "payload");
  return (word !== undefined && !isPassedThrough) || (slot.name !== "" && !!measure && measure.unit !== "count");
}

function isNamedToRelease(slot: Slot): boolean {
  return namesOf(slot).some((name) => RELEASE_HOOK.test(name));
}

function namesOf({ name, type }: Slot): string[] {
  return [withoutUnderscores(name), ...type.typedefs, ...(calleeOf(type)?.typedefs ?? [])];
}
