/** Just enough of C's lexical grammar to take macros and attributes apart. */
import { isUtf8 } from "node:buffer";

const TOKEN =
  /\/\*[\s\S]*?\*\/|\/\/.*|(?:u8|[uUL])?(?:"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'(?:\\.|[^'\\\n])*')|\.?\d(?:[eEpP][+-]|[\w.])*|[\w$\u0080-\uffff]+|\.\.\.|->|##|&&|::|\S/g;
/** Written with no choice at each character, for which a long line would overflow the matcher's stack. */
export const LITERAL_OR_COMMENT =
  /"[^"\\\n]*(?:\\[\s\S][^"\\\n]*)*"|'[^'\\\n]*(?:\\.[^'\\\n]*)*'|\/\*[\s\S]*?\*\/|\/\/[^\n]*(?:(?<=\\\r?)\n[^\n]*)*/g;
const CLOSER: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

export function isIdentifier(text: string): boolean {
  return /^[A-Za-z_$\u0080-\uffff][\w$\u0080-\uffff]*$/.test(text);
}

/** The tokens of `text`, without comments. */
export function tokenize(text: string): string[] {
  const tokens = text.replace(/\\\r?\n/g, "").match(TOKEN) ?? [];
  return tokens.filter((token) => !token.startsWith("/*") && !token.startsWith("//"));
}

/** Tokens as readable text, with spaces only where they are needed or customary. */
export function joinTokens(tokens: readonly string[]): string {
  let text = "";
  let previous = "";
  for (const token of tokens) {
    const wouldFuse = /[\w"']$/.test(previous)
      ? /^[\w"']/.test(token)
      : /[-+&/]$/.test(previous) && /^[-+&*]/.test(token);
    text += wouldFuse || previous === "," ? ` ${token}` : token;
    previous = token;
  }
  return text;
}

function step(token: string | undefined): number {
  if (token === "(" || token === "[" || token === "{") return 1;
  return token === ")" || token === "]" || token === "}" ? -1 : 0;
}

/** The index of the bracket that closes the one at `open`, or -1. */
export function closerOf(tokens: readonly string[], open: number): number {
  let depth = 0;
  for (let at = open; at < tokens.length; at++) {
    depth += step(tokens[at]);
    if (depth === 0) return at;
  }
  return -1;
}

/** How deeply brackets nest; undefined if they do not match. */
export function bracketDepth(tokens: readonly string[]): number | undefined {
  const expected: (string | undefined)[] = [];
  let deepest = 0;
  for (const token of tokens) {
    if (step(token) > 0) deepest = Math.max(deepest, expected.push(CLOSER[token]));
    else if (step(token) < 0 && expected.pop() !== token) return undefined;
  }
  return expected.length === 0 ? deepest : undefined;
}

/** Splits at the commas that are outside brackets. No tokens give no parts. */
export function splitAtCommas(tokens: readonly string[]): string[][] {
  const parts: string[][] = [];
  let part: string[] = [];
  let depth = 0;
  for (const token of tokens) {
    depth += step(token);
    if (token === "," && depth === 0) {
      parts.push(part);
      part = [];
    } else part.push(token);
  }
  return tokens.length === 0 ? [] : [...parts, part];
}

/** Without the parentheses that enclose all of it. */
export function unparenthesized(tokens: readonly string[]): readonly string[] {
  let inner = tokens;
  while (inner[0] === "(" && closerOf(inner, 0) === inner.length - 1) inner = inner.slice(1, -1);
  return inner;
}

const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

/** Text from the bytes of a file: UTF-8 where it is valid, else Latin-1. One stray byte does not spoil the rest. */
export function decodeBytes(bytes: string): string {
  return bytes.replace(UTF8_SEQUENCE, (sequence) => {
    const character = Buffer.from(sequence, "latin1");
    return isUtf8(character) ? character.toString("utf8") : sequence;
  });
}
