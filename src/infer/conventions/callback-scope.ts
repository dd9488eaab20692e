/** How long a callback has to stay alive. */
import { type Call, type Finding, finding, isCompanion, label } from "../call.js";
import { isWritablePointer } from "../kinds.js";
import { objectArguments } from "./objects.js";
import { bareWordsOf, vocabulary, wordAmong } from "./words.js";

const TRAVERSES = /^([a-z]{0,2}|heap|merge|quick)(sort|search|walk|visit)$|^(for)?each$/;
/** With any of these, the traversal is only being prepared, or goes on after the call. */
const OUTLASTS = vocabulary("set add register new create init open start begin async install on hook handler");

export function callbackScopes(call: Call): Finding[] {
  const verb = wordAmong(call.name, OUTLASTS) ? undefined : bareWordsOf(call.name).find((word) => TRAVERSES.test(word));
  const [first] = objectArguments(call);
  // A const object cannot store the callback, so its end says nothing about the callback's.
  const keeper = first && isWritablePointer(first.type) && !first.notes.consumed?.value ? first : undefined;
  return call.slots
    .filter((slot) => slot.callback && !slot.notes.destroy && !isCompanion(slot, call))
    .flatMap((slot) => {
      if (verb && !slot.notes.scope) {
        return [
          finding(slot, "scope", "call", `the name says "${verb}", so ${label(slot)} is used only during the call`),
        ];
      }
      if (!keeper) return [];
      return [
        finding(slot, "keptBy", keeper.index, `${label(keeper)} is the first object, so it may store ${label(slot)}`),
      ];
    });
}
