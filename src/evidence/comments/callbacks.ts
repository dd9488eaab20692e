/** How long a comment says that a callback is used, and which parameters carry and release its data. */
import type { Call, Slot } from "../call.js";
import { against, type Claim, claim } from "../claims.js";
import type { Declared } from "../declared.js";
import { isVoidPointer } from "../kinds.js";
import { closureReceiver } from "../names/user-data.js";
import { CALLED_LATER, CALLED_ONLY_NOW, NEGATION, PASSED_TO, RELEASES_DATA } from "./phrases.js";
import { isConditional, quoting, type Statement, statementsOf } from "./statements.js";
import { captured, parameterNamed } from "./subjects.js";

export function commentedCallbacks(call: Call, declared: Declared): Claim[] {
  const statements = statementsOf(call, declared);
  return call.slots
    .filter((slot) => slot.callback)
    .flatMap((slot) => [...companions(slot, statements, call), ...scope(slot, statements, call)]);
}

function scope(slot: Slot, statements: readonly Statement[], call: Call): Claim[] {
  const isAlone = call.slots.every((other) => other === slot || !other.callback);
  const own = statements.filter(({ under, text }) =>
    under === undefined
      ? text.includes(`@${slot.name} `) || (isAlone && /\bcallback\b/i.test(text))
      : under === slot.index,
  );
  const later = own.find(({ text }) => CALLED_LATER.test(text) && !NEGATION.test(text));
  if (later) return slot.notes.destroy ? [] : [claim(slot, "scope", "kept", quoting(later))];
  const now = own.find(({ text, ...rest }) => {
    const others = text.replace(CALLED_ONLY_NOW, "");
    return others !== text && !NEGATION.test(others) && !isConditional({ ...rest, text: others });
  });
  return now ? [against(slot, "keptBy", quoting(now)), claim(slot, "scope", "call", quoting(now))] : [];
}

function companions(slot: Slot, statements: readonly Statement[], call: Call): Claim[] {
  const naming = (phrase: RegExp, named: Slot) =>
    statements.flatMap((statement) => {
      const described = call.slots[statement.under ?? Number.NaN];
      const isNamed = described && parameterNamed(captured(phrase, statement.text), statement, call) === named;
      return isNamed ? [{ described, reason: quoting(statement) }] : [];
    });
  const data = naming(PASSED_TO, slot).find(({ described }) => isVoidPointer(described.type));
  const pointers = slot.callback?.slots.filter(({ type }) => isVoidPointer(type)) ?? [];
  const receiver = data && slot.callback && closureReceiver(slot.callback, data.described.name);
  if (!data || !receiver || (pointers.length > 1 && receiver.name !== data.described.name)) return [];
  const hook = naming(RELEASES_DATA, data.described).find(({ described }) => described.callback && described !== slot);
  return [
    claim(slot, "userData", { parameter: data.described.index, received: receiver.index }, data.reason),
    ...(hook ? [claim(slot, "destroy", hook.described.index, hook.reason)] : []),
  ];
}
