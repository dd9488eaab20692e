/** What annotations state about directions, lengths, NULL and callbacks. */
import { isCharacter, isScalar, targetOf } from "../../model/types.js";
import { bestKnown, type Call, isOutput, label, RESULT, referenceTo } from "../call.js";
import { against, type Claim, claim } from "../claims.js";
import { pointsToOneValue } from "../comments/outputs.js";
import type { Declared } from "../declared.js";
import { constantExtent } from "../extents.js";
import { isBytesOrVoid, isVoidPointer, takesOneVoidPointer } from "../kinds.js";
import { closureReceiver } from "../names/user-data.js";
import { type Mark, marksOn } from "./gtk-doc.js";

export function marking({ origin, slot }: Mark, annotation: string): string {
  return `${origin} marks ${label(slot)} \`(${annotation})\``;
}

/** Single values. These come first, since a length may be one of them. */
export function annotatedDirections(call: Call, declared: Declared): Claim[] {
  const marks = marksOn(call, declared);
  return marks.flatMap((mark) => {
    const { slot, direction, array, isCallerAllocated } = mark;
    const target = targetOf(slot.type);
    if (!target || slot.index === RESULT || (direction !== "out" && direction !== "inout")) return [];
    const isLength = marks.some((other) => other.array?.length === slot.index);
    const isHandedOut = target.kind === "pointer" && !(array && isCallerAllocated) && !slot.notes.shape;
    // Maintainers also write a bare `(out)` on an array.
    if (!isHandedOut && !isLength && (array || !pointsToOneValue(slot, call, declared))) return [];
    if (direction === "inout" && !isScalar(target)) return [];
    // The length of the caller's array has to come in, whatever it is marked.
    const isCapacity = marks.some((other) => other.array?.length === slot.index && isCallers(other));
    return [claim(slot, "dir", isCapacity ? "inout" : direction, marking(mark, direction))];
  });
}

function isCallers({ slot, direction, isCallerAllocated }: Mark): boolean {
  const isHandedOut =
    direction !== undefined && direction !== "in" && !isCallerAllocated && targetOf(slot.type)?.kind === "pointer";
  return slot.index !== RESULT && !isHandedOut;
}

export function annotatedArrays(given: Call, declared: Declared): Claim[] {
  const call = bestKnown(given);
  return marksOn(call, declared).flatMap((mark) => {
    const { slot, array, direction } = mark;
    const isOwn = isCallers(mark);
    if (!array || (!isOwn && slot.index !== RESULT && !isOutput(slot))) return [];
    const element = targetOf(isOwn || slot.index === RESULT ? slot.type : (targetOf(slot.type) ?? slot.type));
    if (!element) return [];
    const length = call.slots[array.length ?? Number.NaN];
    const extent = length ? referenceTo(length) : array.fixedSize ? constantExtent(array.fixedSize) : undefined;
    const detail = length ? ` length=${extent?.text}` : extent ? ` fixed-size=${extent.text}` : "";
    const reason = marking(mark, `array${detail || (array.isTerminated ? " zero-terminated=1" : "")}`);
    const many = isOwn && element.kind === "record" ? [claim(slot, "holdsMany", true, reason)] : [];
    if (!extent) {
      const isText = isCharacter(element) || isBytesOrVoid(element);
      const isFilled = isOwn && direction === "out";
      return array.isTerminated && !isText && !isFilled ? [claim(slot, "terminated", true, reason), ...many] : many;
    }
    const unguessed = !isOwn && slot.notes.as?.certainty === "guessed" ? [against(slot, "as", reason)] : [];
    const isFilled = isOwn && direction === "out" && element.kind !== "pointer";
    return [
      ...unguessed,
      claim(slot, "shape", [extent], reason),
      ...(isFilled ? [claim(slot, "dir", "out", marking(mark, "out"))] : []),
      ...many,
    ];
  });
}

export function annotatedNulls(call: Call, declared: Declared): Claim[] {
  return marksOn(call, declared).flatMap((mark) => {
    const { slot, acceptsNull } = mark;
    if (acceptsNull === undefined || slot.index === RESULT || isOutput(slot)) return [];
    return [claim(slot, "nullable", acceptsNull, marking(mark, acceptsNull ? "nullable" : "not nullable"))];
  });
}

export function annotatedCallbacks(call: Call, declared: Declared): Claim[] {
  const marks = marksOn(call, declared);
  return marks.flatMap((mark) => {
    const { slot } = mark;
    const isHook =
      marks.some((other) => other.destroy === slot.index) ||
      (mark.scope === "async" && takesOneVoidPointer(slot.type) && /destroy|free|notify/i.test(slot.name));
    if (!slot.callback || slot.index === RESULT || isHook) return [];
    const data =
      call.slots[mark.closure ?? marks.find((other) => other.closure === slot.index)?.slot.index ?? Number.NaN];
    const receiver = data && isVoidPointer(data.type) && closureReceiver(slot.callback, data.name);
    const closure =
      data && receiver
        ? [claim(slot, "userData", { parameter: data.index, received: receiver.index }, marking(mark, "closure"))]
        : [];
    const hook = mark.destroy === undefined ? [] : [claim(slot, "destroy", mark.destroy, marking(mark, "destroy"))];
    return [...closure, ...hook, ...scopeOf(mark)];
  });
}

function scopeOf(mark: Mark): Claim[] {
  const { slot, scope } = mark;
  const reason = marking(mark, `scope ${scope}`);
  const unheld = against(slot, "keptBy", reason);
  if (scope === "call") return [unheld, claim(slot, "scope", "call", reason)];
  if (slot.notes.destroy) return [];
  if (scope === "async") return [unheld, claim(slot, "scope", "once", reason)];
  if (scope === "forever") return [unheld, claim(slot, "scope", "kept", reason)];
  // The module does not supply the hook, so it cannot tell when the callback is released.
  return scope === "notified" && slot.notes.scope ? [claim(slot, "scope", "kept", reason)] : [];
}
