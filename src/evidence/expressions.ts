/** Resolves the names in a C expression, and the name or position that stands for a parameter. */

import type { ParameterName } from "../config/config.js";
import { type Token, tokenise } from "../config/tokens.js";
import { withoutUnderscores } from "../model/spelling.js";
import type { Slot } from "./call.js";
import type { Declared } from "./declared.js";
import type { Expression, ExpressionPart } from "./notes.js";

/** What an expression may mention besides the declarations of the headers. */
export interface Scope {
  readonly slots: readonly Pick<Slot, "index" | "name" | "role" | "isSelf">[];
  readonly hasResult: boolean;
  /** Only the compiler can look up a name in C++, so any other is left to it. */
  readonly isOpen?: boolean;
}

/** The first name that means nothing in the scope. */
export interface Unresolved {
  readonly unknown: string;
}

const KEYWORDS = `sizeof alignof _Alignof __alignof__ typeof __typeof__ __extension__ _Generic default const volatile struct
  union enum void char short int long float double signed unsigned _Bool _Complex __int128 __real__ __imag__`;
/** Every generated module includes the standard headers that declare these. */
const STANDARD = `NULL FRL_NAN FRL_INFINITY offsetof errno strerror strlen abs labs size_t ptrdiff_t intptr_t uintptr_t SIZE_MAX INT_MAX INT_MIN
  int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t`;
const ALWAYS_KNOWN = new Set(`${KEYWORDS} ${STANDARD}`.split(/\s+/));
const TRUTH_VALUES = new Map([
  ["true", "1"],
  ["false", "0"],
]);

export function findParameter<T extends { readonly name?: string; readonly isSelf?: boolean }>(
  params: readonly T[],
  wanted: ParameterName,
): T | undefined {
  const declared = params.filter(({ isSelf }) => !isSelf);
  if (/^\$?\d+$/.test(String(wanted))) return declared[Number(String(wanted).replace("$", "")) - 1];
  if (wanted === "this" && params[0]?.isSelf) return params[0];
  const named = params.filter(({ name }) => name);
  return (
    named.find(({ name }) => name === wanted) ?? named.find(({ name = "" }) => withoutUnderscores(name) === wanted)
  );
}

export function resolveExpression(source: string, scope: Scope, declared: Declared): Expression | Unresolved {
  const tokens = tokenise(source);
  if (!Array.isArray(tokens)) return { unknown: source };
  const parts: ExpressionPart[] = [];
  for (const [index, token] of tokens.entries()) {
    const isQualified = scope.isOpen && touchesScopeOperator(tokens, index);
    const part = resolveToken(isQualified ? { ...token, kind: "text" } : token, scope, declared);
    if (!part) return { unknown: token.text };
    const last = parts.at(-1);
    if (part.kind === "text" && last?.kind === "text") parts.splice(-1, 1, { ...last, text: last.text + part.text });
    else parts.push(part);
  }
  return { text: tokens.map(({ text }) => text).join(""), parts };
}

function touchesScopeOperator(tokens: readonly Token[], index: number): boolean {
  const textOf = (some: readonly Token[]) => some.map(({ text }) => text).join("");
  return /:: ?$/.test(textOf(tokens.slice(0, index))) || textOf(tokens.slice(index + 1)).startsWith("::");
}

function resolveToken({ kind, text }: Token, scope: Scope, declared: Declared): ExpressionPart | undefined {
  if (kind === "text") return { kind, text };
  if (text === "result" && scope.hasResult) return { kind: "result" };
  const slot = findParameter(scope.slots, text);
  if (slot && slot.role !== "field") return { kind: "parameter", index: slot.index };
  if (slot?.name === text) return { kind: "field", name: text };
  if (declared.names.has(text) || ALWAYS_KNOWN.has(text) || /^__(builtin|atomic|sync)_/.test(text)) {
    return { kind: "text", text };
  }
  if (scope.isOpen && kind === "name" && text !== "result") return { kind: "text", text };
  const truth = TRUTH_VALUES.get(text);
  return truth === undefined ? undefined : { kind: "text", text: truth };
}
