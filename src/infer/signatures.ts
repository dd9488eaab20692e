/** Applies the rules that need only one declaration: to a function or a struct, and to the callbacks in it. */
import { type Call, type Group, mapSlots, type Slot } from "../evidence/call.js";
import type { Declared } from "../evidence/declared.js";
import { type Hearing, resolve } from "./resolve.js";
import { FIELD_RULES, PASSING_RULES, SIGNATURE_RULES } from "./rules.js";

export function inferCall(configured: Call, declared: Declared, hearing: Hearing): Call {
  const signature = resolve(configured, SIGNATURE_RULES, declared, hearing);
  const passed = configured.isCallback ? signature : resolve(signature, PASSING_RULES, declared, hearing);
  return inferCallbacks(passed, declared, hearing);
}

export function inferFields(configured: Group, declared: Declared, hearing: Hearing): Group {
  return inferCallbacks(resolve(configured, FIELD_RULES, declared, hearing), declared, hearing);
}

function inferCallbacks<G extends Group>(group: G, declared: Declared, hearing: Hearing): G {
  return mapSlots(group, (slot) => {
    if (!slot.callback) return slot;
    // The `void *` that receives the closure is no array, whatever stands beside it.
    const received = slot.notes.userData?.value.received;
    const hideClosure = (own: Slot): Slot => (own.index === received ? { ...own, notes: { shape: null } } : own);
    return { ...slot, callback: inferCall(mapSlots(slot.callback, hideClosure), declared, hearing) };
  });
}
