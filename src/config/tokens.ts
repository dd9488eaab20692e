/** Splits a C expression far enough to find its names, and to be sure that it can be pasted into generated code. */
import type { Objection } from "../diagnostics/config.js";

export interface Token {
  /** A `name` needs a declaration. Members and tags are plain `text`, since only the compiler can look them up. */
  readonly kind: "name" | "position" | "text";
  readonly text: string;
}

const LITERAL = /(?:u8|[uUL])?(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)+')/u;
const NUMBER = /\.?\d(?:[eEpP][+-]|[\w.])*/u;
const NAME = /[\p{L}_][\p{L}\p{N}_$]*/u;
const OTHER = /\$\d+|\s+|->|\/[/*]|<<=|>>=|[-+*/%&|^<>=!]=|<[%:]|[%:]>|%:|./u;
const TOKEN = new RegExp([LITERAL, NUMBER, NAME, OTHER].map(({ source }) => source).join("|"), "gsu");
const WHOLE_NAME = new RegExp(`^${NAME.source}$`, "u");
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]" };
const BEFORE_MEMBER_OR_TAG = new Set([".", "->", "struct", "union", "enum"]);
const USE_CODE = "put longer logic in a function in `code` under [module], and call that";

/** The tokens of `source`, in which each run of white space has become one space. */
export function tokenise(source: string): Token[] | Objection {
  const tokens: Token[] = [];
  const open: { readonly closer: string; readonly isOffsetof: boolean }[] = [];
  let previous = "";
  for (const [text] of source.trim().matchAll(TOKEN)) {
    if (/^\s/.test(text)) {
      tokens.push({ kind: "text", text: " " });
      continue;
    }
    const objection = forbidden(text, open.length === 0);
    if (objection) return objection;
    if (text === "(" || text === "[")
      open.push({ closer: CLOSERS[text] ?? "", isOffsetof: /offsetof$/.test(previous) });
    if ((text === ")" || text === "]") && open.pop()?.closer !== text) {
      return { because: `\`${text}\` closes nothing`, remedy: "balance the brackets" };
    }
    const isMember = BEFORE_MEMBER_OR_TAG.has(previous) || (previous === "," && open.at(-1)?.isOffsetof);
    const kind = text.startsWith("$") ? "position" : WHOLE_NAME.test(text) && !isMember ? "name" : "text";
    tokens.push({ kind, text });
    previous = text;
  }
  if (tokens.length === 0) return { because: "it is empty", remedy: `an empty C string is written '""'` };
  const unclosed = open.at(-1);
  return unclosed ? { because: `a \`${unclosed.closer}\` is missing`, remedy: "balance the brackets" } : tokens;
}

function forbidden(text: string, isOutermost: boolean): Objection | undefined {
  if (text === "//" || text === "/*") return { because: "it holds a comment", remedy: "use a TOML comment instead" };
  if (text === '"' || text === "'") return { because: "a quote is not closed", remedy: "close it on the same line" };
  if (text === "$") return { because: "`$` has no number", remedy: "write `$1` for the first parameter" };
  if (text === "=") return { because: "`=` assigns", remedy: "compare with `==`" };
  if (text === "," && isOutermost) {
    return { because: "a comma makes it two", remedy: 'give one expression; in a shape, one string each: ["m", "n"]' };
  }
  if (/^([;{}#\\@`]|<[%:]|[%:]>|%:|[^ -~])$/u.test(text) && !WHOLE_NAME.test(text)) {
    return { because: `it holds \`${text}\``, remedy: USE_CODE };
  }
  return undefined;
}
