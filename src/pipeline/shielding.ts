/** Finds out whether a unit fails because the user's names meet those of generated code, and how to keep them apart. */
import { isReserved, isStddefType, noShield, type Shield } from "../emit/shield.js";
import type { ModulePlan } from "../plan/module-plan.js";
import { compilerErrors } from "../toolchain/messages.js";

function namesIn(messages: string, { userNames, macroNames }: ModulePlan, areMacros: boolean): string[] {
  const [words, macros] = [new Set(messages.match(/\w+/g)), new Set(macroNames)];
  return userNames.filter((name) => words.has(name) && macros.has(name) === areMacros);
}

/** What the user's headers declare, among the words of the compiler's messages and of the lines that they quote. */
export function declaredNamesIn(messages: string, plan: ModulePlan): string[] {
  return namesIn(messages, plan, false);
}

/**
 * A shield under which the unit has fewer errors than `messages`, if there is one. `errorsWith` gives the compiler's
 * messages if the unit fails. A shield only grows, or loses its support, so asking again and again comes to an end.
 */
export async function betterShield(
  plan: ModulePlan,
  shield: Shield,
  messages: string,
  fileName: string,
  errorsWith: (shield: Shield) => Promise<string | undefined>,
): Promise<Shield | undefined> {
  const globals = new Set(shield.support?.globals);
  // `#define stdin stdin` would undo the hiding halfway through the header.
  for (const name of shield.support?.macros ?? []) globals.delete(name);
  const canBeHidden = (name: string) => globals.has(name) || isStddefType(name);
  const grown = (from: Shield, by: string): Shield => ({
    ...from,
    hidden: [...new Set([...from.hidden, ...declaredNamesIn(by, plan).filter(canBeHidden)])],
    suspended: [...new Set([...from.suspended, ...namesIn(by, plan, true).filter(isLikeOwnWord)])],
  });
  const sizeOf = ({ hidden, suspended }: Shield) => hidden.length + suspended.length;
  const inHeaders = (text: string) =>
    compilerErrors(text).filter(({ places }) => !places.some(({ file }) => file === fileName)).length;
  // No binding can be dropped to cure an error in a header.
  const isBetter = (text: string) =>
    (inHeaders(text) - inHeaders(messages) || compilerErrors(text).length - compilerErrors(messages).length) < 0;

  // One clash can hide the next, so the errors may grow before they go.
  let best: Shield | undefined;
  let latest: string | undefined = messages;
  for (let tried = shield, next = grown(shield, latest); sizeOf(next) > sizeOf(tried); next = grown(tried, latest)) {
    tried = next;
    latest = await errorsWith(tried);
    if (latest === undefined) return tried;
    if (isBetter(latest)) best = tried;
  }
  if (best || !shield.support || inHeaders(messages) === 0) return best;
  const supportFirst = { ...noShield, suspended: shield.suspended };
  const remaining = await errorsWith(supportFirst);
  return remaining === undefined || isBetter(remaining) ? supportFirst : undefined;
}

/** The words of generated code are in lower case, and the user's own may be in any. */
const isLikeOwnWord = (name: string) => /[a-z]/.test(name) && !isReserved(name);
