/** Parameters that only C's own memory will do for, since C frees it or looks outside it. */

import type { Model } from "../../model/declarations.js";
import { type CType, isTextPointer, targetOf } from "../../model/types.js";
import { allSlots, type Call, isOutput, label } from "../call.js";
import { type Claim, claim } from "../claims.js";
import type { Declared } from "../declared.js";
import { isBytesOrVoid, isWritablePointer } from "../kinds.js";
import { constructorVerb, destructorVerb } from "./verbs.js";
import { TAKING_VERB } from "./word-lists.js";
import { bareWordsOf, wordsOf } from "./words.js";

const handlesByModel = new WeakMap<Model, ReadonlySet<string>>();

/** A typedef of `char *` that a function of its own frees is a handle: C may keep a header before the text. */
export function textHandles(call: Call, { model }: Declared): Claim[] {
  const handles = handlesOf(model);
  const isMade = constructorVerb(call.name, false) !== undefined;
  return allSlots(call).flatMap((slot) => {
    const name = isTextPointer(slot.type) && slot.type.typedefs.find((typedef) => handles.has(typedef));
    // Text that is only lent for reading is more useful as text.
    if (!name || (slot === call.returns && !isWritablePointer(slot.type) && !isMade)) return [];
    return [claim(slot, "as", "pointer", `a function frees a \`${name}\`, so a copy of its text is not one`)];
  });
}

function handlesOf(model: Model): ReadonlySet<string> {
  const known = handlesByModel.get(model);
  if (known) return known;
  const handles = new Set(
    model.functions.flatMap(({ name, params: [only, second] }) => {
      const typedef = only && !second && isTextPointer(only.type) ? only.type.typedefs[0] : undefined;
      if (!typedef || destructorVerb(name)?.verb !== "free") return [];
      // `lib_free(LPSTR)` is not named after the type, and says nothing about other text.
      const rest = wordsOf(name).join("").replace("free", "");
      return rest === wordsOf(typedef).join("").replace(/t$/, "") || rest === wordsOf(typedef).join("")
        ? [typedef]
        : [];
    }),
  );
  handlesByModel.set(model, handles);
  return handles;
}

export function freedMemory(call: Call): Claim[] {
  const words = bareWordsOf(call.name);
  const [only, second] = call.slots;
  if (only && !second && isTextPointer(only.type) && isMemory(only.type) && call.returns.type.kind === "void") {
    const verb = destructorVerb(call.name)?.verb;
    if (verb === "free" || verb === "dealloc")
      return [claim(only, "as", "pointer", `the name says "${verb}", so ${label(only)} cannot be a copy of a str`)];
  }
  const makes = words.includes("take") && constructorVerb(call.name, false) !== undefined;
  const verb = makes ? "take" : wordsOf(call.name).find((word) => TAKING_VERB.test(word));
  if (!verb) return [];
  return call.slots
    .filter((slot) => isMemory(slot.type) && (makes || slot.notes.shape) && !isOutput(slot))
    .map((slot) => claim(slot, "consumed", true, `the name says "${verb}", so C will free ${label(slot)}`));
}

function isMemory(type: CType): boolean {
  const target = targetOf(type);
  return target !== undefined && isBytesOrVoid(target) && !target.isConst;
}
