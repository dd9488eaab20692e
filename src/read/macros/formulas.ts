/**
 * Proposes types for the parameters of a *formula*: a function-like macro that computes a value, as
 * `((unsigned)(hi) << 8 | (unsigned)(lo))` does. `formula-check.ts` judges the proposal once Clang has parsed it.
 */
import { type Skip, skips } from "../skips.js";
import { closerOf, isIdentifier, joinTokens, splitAtCommas } from "../text/tokens.js";
import { placeholder } from "./expansions.js";

type Tokens = readonly string[];

export interface FormulaParameter {
  readonly name: string;
  /** C text for its type. */
  readonly spelling: string;
  /**
   * - `cast`: every use is under a cast to that type.
   * - `call`: some use is an argument of that type, and any other is such an argument or such a cast.
   * - `any integer`: nothing gives it one type, so the result must not depend on which integer type it has.
   * - `any real`: likewise, but every use must turn it into a `double`, as `(degrees) * M_PI` does.
   */
  readonly typedBy: "cast" | "call" | "any integer" | "any real";
}

/** What the language and the headers say about the name before a `(`. */
export interface Callees {
  /** C text for the type of a function's parameter; undefined unless the name means exactly one function. */
  parameterType(callee: string, position: number): string | undefined;
  /** Whether `name(x)` is a cast, as `int(x)` is in C++. */
  isCast(name: string): boolean;
}

type Use = Omit<FormulaParameter, "name">;

const UNTYPED: Use = { spelling: "long long", typedBy: "any integer" };
const ANY_REAL: Use = { spelling: "double", typedBy: "any real" };
const REAL_LITERAL = /^(\d*\.|\d+[eE])/;
/** Finding each use's brackets takes quadratic time, and a macro this long is no formula that Python would want. */
const MOST_TOKENS = 2000;

function isArgument(token: string): boolean {
  return token.includes("ferrule_argument_");
}

function isName(token: string | undefined): token is string {
  return token !== undefined && isIdentifier(token) && !isArgument(token);
}

/** The index of the innermost bracket that is open at `at`, or -1. */
function openerAround(tokens: Tokens, at: number): number {
  return tokens.findLastIndex((token, open) => open < at && /^[([{]$/.test(token) && closerOf(tokens, open) >= at);
}

/** The name that ends just before `end`, with any namespaces. */
function nameBefore(tokens: Tokens, end: number): string | undefined {
  if (!isName(tokens[end - 1])) return undefined;
  let start = end - 1;
  while (tokens[start - 1] === "::" && isName(tokens[start - 2])) start -= 2;
  return tokens.slice(start, end).join("");
}

/** The type of the cast whose operand starts at `start`. Words that only look like a type fail in the probe. */
function castBefore(tokens: Tokens, start: number, callees: Callees): string | undefined {
  const closer = tokens[start - 1];
  if (closer !== ")" && closer !== ">") {
    const name = tokens[start] === "(" ? nameBefore(tokens, start) : undefined;
    return name !== undefined && callees.isCast(name) ? name : undefined;
  }
  const open = tokens.lastIndexOf(closer === ")" ? "(" : "<", start - 1);
  const words = tokens.slice(open + 1, start - 1);
  const isCast = closer === ")" ? !isName(tokens[open - 1]) : tokens[open - 1] === "static_cast";
  const isType = words.length > 0 && words.every((word) => isName(word) || word === "::" || word === "*");
  return isCast && isType ? joinTokens(words) : undefined;
}

function useAt(tokens: Tokens, at: number, callees: Callees): Use {
  // Each step takes in one more pair of parentheses around the parameter.
  for (let [start, end] = [at, at]; ; [start, end] = [start - 1, end + 1]) {
    const cast = castBefore(tokens, start, callees);
    if (cast !== undefined) return { spelling: cast, typedBy: "cast" };
    const [before, after] = [tokens[start - 1] ?? "", tokens[end + 1] ?? ""];
    if (!/^[(,]$/.test(before) || !/^[),]$/.test(after)) return UNTYPED;
    const open = openerAround(tokens, start);
    const callee = nameBefore(tokens, open);
    if (callee !== undefined && callee !== "__extension__" && !callees.isCast(callee)) {
      const position = splitAtCommas(tokens.slice(open + 1, start + 1)).length - 1;
      const spelling = callees.parameterType(callee, position);
      return spelling === undefined ? UNTYPED : { spelling, typedBy: "call" };
    }
    if (before !== "(" || after !== ")") return UNTYPED;
  }
}

function agreedType(uses: readonly Use[], tokens: Tokens): Use | undefined {
  const call = uses.find(({ typedBy }) => typedBy === "call");
  const chosen = call ?? uses[0];
  if (!chosen) return undefined;
  const compact = ({ spelling }: Use): string => spelling.replaceAll(" ", "");
  if (uses.every((use) => use !== UNTYPED && compact(use) === compact(chosen))) return chosen;
  const hasBitOperator = / ([&|^%]|< <|> >) /.test(tokens.join(" ").replaceAll("| |", "||"));
  const hasReal = tokens.some((token) => token === "double" || REAL_LITERAL.test(token)) || call !== undefined;
  if (hasReal && !hasBitOperator && uses.every((use) => use === UNTYPED || use.spelling === "double")) return ANY_REAL;
  return !call && (hasBitOperator || uses.some((use) => use !== UNTYPED)) ? UNTYPED : undefined;
}

/** `tokens` are the expansion of a call with placeholders. */
export function proposeFormula(
  tokens: Tokens,
  names: readonly string[],
  callees: Callees,
): { readonly params: readonly FormulaParameter[] } | Skip {
  if (tokens.length > MOST_TOKENS) return skips.tooLarge;
  const params: FormulaParameter[] = [];
  for (const [position, name] of names.entries()) {
    const own = placeholder(position);
    const isQuotedOrPasted = tokens.some((token) => token !== own && token.includes(own));
    const uses = tokens.flatMap((token, at) => (token === own ? [useAt(tokens, at, callees)] : []));
    const agreed = agreedType(uses, tokens);
    if (!agreed || isQuotedOrPasted || !isIdentifier(name)) return skips.untypedParameter(name);
    params.push({ name, ...agreed });
  }
  return { params };
}
