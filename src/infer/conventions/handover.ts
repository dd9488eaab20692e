/** Python stops freeing an object that it owns on a guess as soon as C may have taken it over. */
import { type Call, type Finding, finding, label } from "../call.js";
import { isWritablePointer, objectId } from "../kinds.js";
import { objectArguments } from "./objects.js";
import { destructorVerb } from "./verbs.js";
import { vocabulary, wordAmong } from "./words.js";

const ADOPTS = vocabulary("add append attach insert push set");
const MOVES = vocabulary("realloc resize grow");

/** Only the types in `disposable`, which have a destructor, can be owned on a guess. */
export function handovers(call: Call, disposable: Pick<ReadonlySet<string>, "has">): Finding[] {
  const objects = objectArguments(call);
  const [first] = objects;
  const closing = destructorVerb(call.name)?.verb;
  const adopting = wordAmong(call.name, ADOPTS);
  return objects.flatMap((slot) => {
    const id = objectId(slot.type) ?? "";
    const isSettled = slot.notes.consumed || slot.notes.keptBy;
    if (!first || isSettled || !isWritablePointer(slot.type) || !disposable.has(id)) return [];
    if (slot !== first && adopting && isWritablePointer(first.type)) {
      const reason = `the name says "${adopting}", so ${label(first)} may take ${label(slot)} over`;
      return [finding(slot, "disowned", { adoptedBy: first.index }, reason)];
    }
    const verb = closing ?? (objectId(call.returns.type) === id ? wordAmong(call.name, MOVES) : undefined);
    if (verb) return [finding(slot, "disowned", {}, `the name says "${verb}", so the call may free ${label(slot)}`)];
    const reason = `${label(slot)} is not const and follows ${label(first)}, which may take it over`;
    return slot === first ? [] : [finding(slot, "disowned", {}, reason)];
  });
}
