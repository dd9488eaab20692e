/** How long a callback has to stay alive. */

import { type Call, isCompanion, label } from "../call.js";
import { type Claim, claim } from "../claims.js";
import { isWritablePointer } from "../kinds.js";
import { objectArguments } from "../objects.js";
import { OUTLASTING_WORDS, TRAVERSING_VERB } from "./word-lists.js";
import { bareWordsOf, wordAmong } from "./words.js";

export function callbackScopes(call: Call): Claim[] {
  const verb = wordAmong(call.name, OUTLASTING_WORDS)
    ? undefined
    : bareWordsOf(call.name).find((word) => TRAVERSING_VERB.test(word));
  const [first] = objectArguments(call);
  // A const object cannot store the callback, so its end says nothing about the callback's.
  const keeper = first && isWritablePointer(first.type) && !first.notes.consumed?.value ? first : undefined;
  return call.slots
    .filter((slot) => slot.callback && !slot.notes.destroy && !isCompanion(slot, call))
    .flatMap((slot) => {
      if (verb && !slot.notes.scope) {
        return [
          claim(slot, "scope", "call", `the name says "${verb}", so ${label(slot)} is used only during the call`),
        ];
      }
      if (!keeper) return [];
      return [
        claim(slot, "keptBy", keeper.index, `${label(keeper)} is the first object, so it may store ${label(slot)}`),
      ];
    });
}
