/** Parses attributes from their text. */
import type { Attribute } from "../../model/types.js";
import { closerOf, isIdentifier, joinTokens, splitAtCommas, tokenize, unparenthesized } from "./tokens.js";

const SAL =
  /^_(In|Out|Inout|Outptr|Outref|Ret|Field|Post|Pre|Deref|Frees|Check|Must|Success|Null|NullNull|Reserved|Printf|Result|COM|Notnull|Maybenull|When|At)_(\w*_)?$/;

function bare(name: string): string {
  return name.replace(/^__(\w+)__$/, "$1");
}

/** The arguments in the parentheses that open at `at`, and the index after them. */
function argumentsAt(tokens: readonly string[], at: number): { args: string[]; next: number } {
  const close = tokens[at] === "(" ? closerOf(tokens, at) : -1;
  if (close < 0) return { args: [], next: at };
  const args = splitAtCommas(tokens.slice(at + 1, close)).map((arg) => joinTokens(unparenthesized(arg)));
  return { args, next: close + 1 };
}

/** The attribute that `tokens` start with, in the GNU form or with a namespace. */
export function leadingAttribute(tokens: readonly string[]): Attribute | undefined {
  const at = tokens[1] === "::" ? 2 : 0;
  const name = tokens[at];
  if (name === undefined || !isIdentifier(name)) return undefined;
  const { args } = argumentsAt(tokens, at + 1);
  // The mode of `access` is a keyword that may have underscores too; other arguments are the user's names.
  return { name: bare(name), args: bare(name) === "access" ? args.map(bare) : args };
}

/** From the argument of `__attribute__`: `(nonnull(1), malloc)`. */
export function gnuAttributes(text: string): Attribute[] {
  return splitAtCommas(unparenthesized(tokenize(text))).flatMap((tokens) => leadingAttribute(tokens) ?? []);
}

/** Microsoft's annotations in a stretch of source. They expand to nothing, so only the text has them. */
export function salAttributes(text: string): Attribute[] {
  if (!/\b_[A-Z]\w*_\b/.test(text)) return [];
  const tokens = tokenize(text);
  const found: Attribute[] = [];
  for (let at = 0; at < tokens.length; ) {
    const name = tokens[at++] ?? "";
    if (!SAL.test(name)) continue;
    const { args, next } = argumentsAt(tokens, at);
    found.push({ name, args });
    at = next;
  }
  return found;
}

export function distinctAttributes(attributes: readonly Attribute[]): Attribute[] {
  return [...new Map(attributes.map((each) => [`${each.name}(${each.args.join()})`, each])).values()];
}
