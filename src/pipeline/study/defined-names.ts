/** Guesses from a source's text which functions it defines, so that a large folder need not be parsed whole. */
import { LITERAL_OR_COMMENT } from "../../read/text/tokens.js";

const NOT_FUNCTIONS = new Set(["if", "for", "while", "switch", "catch"]);

/** Undefined if macros or included sources may define more than the text shows. */
export function definedNames(text: string): ReadonlySet<string> | undefined {
  const code = text.replace(new RegExp(LITERAL_OR_COMMENT.source, "gs"), " ");
  const names = new Set<string>();
  const opened: string[] = [];
  let [lastWord, lastCalled] = ["", [] as string[]];
  for (const [token] of code.matchAll(/\w+|[(){};]/g)) {
    if (token === "(") opened.push(lastWord);
    else if (token === ")") {
      const name = opened.pop() ?? "";
      // `(name) (int x)` keeps a macro of that name out.
      if (opened.length === 0) lastCalled.push(name, lastWord);
    } else if (token === "{" || token === ";" || token === "}") {
      if (token === "{" && !NOT_FUNCTIONS.has(lastCalled[0] ?? "if")) for (const name of lastCalled) names.add(name);
      [lastCalled, opened.length] = [[], 0];
    } else lastWord = token;
  }
  const isTemplated = /##/.test(code) && /^\s*[A-Z_]{4,}\s*\(/m.test(code);
  return names.size === 0 || (isTemplated && names.size < 10) ? undefined : names;
}
