/** Finds the comments on functions in the text of a source or header, in one pass and without a parser. */
import { cleanComment } from "../../read/text/comment-text.js";

export interface WrittenParameter {
  readonly name: string;
  /** The comment beside it. */
  readonly remark: string;
}

/** A definition, a prototype, or a gtk-doc block, which names its function and may be anywhere. */
export interface Writing {
  readonly kind: "definition" | "prototype" | "block";
  readonly name: string;
  /** Such as `pool.c:40`. */
  readonly origin: string;
  readonly comment: string;
  readonly params?: readonly WrittenParameter[];
  readonly isStatic?: boolean;
}

interface Token {
  readonly text: string;
  readonly line: number;
  readonly endLine: number;
  readonly startsLine: boolean;
}

const LONGEST_COMMENT = 64 * 2 ** 10;
/** Bounds the tokens that are looked at around each name. */
const [LONGEST_HEAD, LONGEST_PARAMETERS] = [24, 400];
const BLOCK_TITLE = /^\/\*\*[ \t\r]*\n[ \t]*\*[ \t]*(\w+)(?:[ \t]*:|\(\)[ \t]*[:-]| - |[ \t\r]*\n[ \t]*\*[ \t]*@)/;
const NOT_A_TYPE = /^(?:return|else|do|case|goto|sizeof|new|throw|typedef)$/;

const isComment = ({ text }: Token) => text.startsWith("/*") || text.startsWith("//");
const isWord = ({ text }: Token) => /^[A-Za-z_]/.test(text);
const cleaned = (text: string) => (text.length > LONGEST_COMMENT ? "" : cleanComment(text));

/** `bytes` has one character for each byte of the file. */
export function writingsIn(bytes: string, file: string, isWanted: (name: string) => boolean): Writing[] {
  const tokens = tokensOf(bytes);
  return tokens.flatMap((token, at): Writing[] => {
    if (tokens[at + 1]?.text === "(" && isWanted(token.text)) return functionAt(tokens, at, file);
    const name = token.text.startsWith("/**") ? BLOCK_TITLE.exec(token.text)?.[1] : undefined;
    if (name === undefined || !isWanted(name)) return [];
    return [{ kind: "block", name, origin: `${file}:${token.line}`, comment: cleaned(token.text) }];
  });
}

function tokensOf(bytes: string): Token[] {
  const tokens: Token[] = [];
  const next = /\n|\/[*/]|\w+|::|\S/g;
  let line = 1;
  for (let found = next.exec(bytes); found; found = next.exec(bytes)) {
    const { 0: opener, index } = found;
    if (opener === "\n") {
      line++;
      continue;
    }
    next.lastIndex = endOf(opener, index, bytes);
    const text = bytes.slice(index, next.lastIndex);
    const endLine = text === opener ? line : line + text.split("\n").length - 1;
    tokens.push({ text, line, endLine, startsLine: index === 0 || bytes[index - 1] === "\n" });
    line = endLine;
  }
  return tokens;
}

/** A comment, a literal and a directive are one token each. One that is left open ends with its line, or the file. */
function endOf(opener: string, start: number, bytes: string): number {
  if (opener === "/*") {
    const close = bytes.indexOf("*/", start + 2);
    return close < 0 ? bytes.length : close + 2;
  }
  const isQuote = opener === '"' || opener === "'";
  if (!isQuote && opener !== "//" && opener !== "#") return start + opener.length;
  for (let at = start + 1; at < bytes.length; at++) {
    if (bytes[at] === "\\") at += bytes[at + 1] === "\r" ? 2 : 1;
    else if (bytes[at] === "\n") return at;
    else if (isQuote && bytes[at] === opener) return at + 1;
    else if (opener === "#" && bytes.startsWith("/*", at)) at = endOf("/*", at, bytes) - 1;
  }
  return bytes.length;
}

function functionAt(tokens: readonly Token[], at: number, file: string): Writing[] {
  const start = headStart(tokens, at);
  const [first, name] = [tokens[start], tokens[at]];
  const list = start < at && name ? parameterList(tokens, at + 1) : undefined;
  if (!first || !name || !list) return [];
  const following = tokens.slice(list.end + 1, list.end + LONGEST_HEAD).find(({ text }) => /^[{;=:]$/.test(text));
  // An indented definition is probably a method that has the name of a function.
  const kind = following?.text === ";" ? "prototype" : following?.text === "{" && first.startsLine && "definition";
  if (!kind) return [];
  const comment = kind === "definition" ? commentAbove(tokens, start) : "";
  const isStatic = tokens.slice(start, at).some(({ text }) => text === "static");
  return [{ kind, name: name.text, origin: `${file}:${name.line}`, comment, params: list.params, isStatic }];
}

/** Where the result type before a function's name starts. It is `at` itself for a call. */
function headStart(tokens: readonly Token[], at: number): number {
  let depth = 0;
  for (let start = at; at - start < LONGEST_HEAD; start--) {
    const token = tokens[start - 1];
    if (!token || isComment(token) || /^[;{}#]/.test(token.text)) return depth === 0 ? start : at;
    if (token.text === ")") depth++;
    else if (token.text === "(") depth--;
    else if (depth === 0 && !/^[\w*"]/.test(token.text)) return at;
    if (depth < 0 || NOT_A_TYPE.test(token.text)) return at;
  }
  return at;
}

function commentAbove(tokens: readonly Token[], start: number): string {
  const last = tokens[start - 1];
  if (!last || !isComment(last) || BLOCK_TITLE.test(last.text)) return "";
  if ((tokens[start]?.line ?? 0) - last.endLine > (last.line < last.endLine ? 2 : 1)) return "";
  let from = start - 1;
  while (tokens[from]?.text.startsWith("//") && tokens[from - 1]?.text.startsWith("//")) {
    if ((tokens[from]?.line ?? 0) - (tokens[from - 1]?.line ?? 0) > 1) break;
    from--;
  }
  const isTrailing = tokens[from - 1]?.endLine === tokens[from]?.line;
  const texts = tokens.slice(from, start).map(({ text }) => text);
  return isTrailing ? "" : cleaned(texts.join("\n"));
}

function parameterList(tokens: readonly Token[], open: number) {
  const parts: { code: Token[]; remarks: Token[] }[] = [{ code: [], remarks: [] }];
  let depth = 0;
  for (let at = open + 1; at < open + LONGEST_PARAMETERS; at++) {
    const [token, part] = [tokens[at], parts.at(-1)];
    if (!token || !part || /^[;{}]$/.test(token.text)) return undefined;
    if (isComment(token)) {
      // After a comma, a comment that ends its line is about the parameter before.
      const isTrailing = tokens[at - 1]?.line === token.line && tokens[at + 1]?.line !== token.endLine;
      (part.code.length === 0 && isTrailing ? parts.at(-2) : part)?.remarks.push(token);
    } else if (depth === 0 && token.text === ")") {
      const written = parts.filter(({ code }) => code.some(isWord) && !(code.length === 1 && code[0]?.text === "void"));
      const remarkOf = (remarks: Token[]) => remarks.map(({ text }) => cleaned(text)).join(" ");
      return {
        end: at,
        params: written.map(({ code, remarks }) => ({ name: nameIn(code), remark: remarkOf(remarks) })),
      };
    } else if (depth === 0 && token.text === ",") parts.push({ code: [], remarks: [] });
    else {
      depth += Number(token.text === "(") - Number(token.text === ")");
      part.code.push(token);
    }
  }
  return undefined;
}

/** The name in `int (*name)(int)`, `double name[n]` or `void *name UNUSED`. */
function nameIn(code: readonly Token[]): string {
  const declarator = code.findIndex(({ text }, at) => text === "(" && code[at + 1]?.text === "*");
  const end = code.findIndex(({ text }, at) => at > declarator && /^[[)=]$/.test(text));
  const words = code.slice(0, end < 0 ? undefined : end).filter(isWord);
  return words.findLast(({ text }) => !/^[A-Z_]*UNUSED_*$|^__attribute__$|^_*unused_*$/.test(text))?.text ?? "";
}
