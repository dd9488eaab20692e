/** Turns the configuration's expressions into C over a wrapper's own variables. */
import type { Decision, Expression, ExpressionPart } from "../infer/annotations.js";
import type { Quoted } from "./plan.js";

type Reference = Exclude<ExpressionPart, { kind: "text" }>;

export interface Resolved {
  readonly code: string;
  readonly isInteger: boolean;
}

export type Resolver = (reference: Reference) => Resolved;

/** Applies `change` to everything but string and character literals. */
export function outsideLiterals(text: string, change: (code: string) => string): string {
  return text
    .split(/("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')/)
    .map((piece, index) => (index % 2 === 0 ? change(piece) : piece))
    .join("");
}

export function renderExpression({ parts }: Expression, resolve: Resolver): string {
  return parts.map((part) => (part.kind === "text" ? part.text : resolve(part).code)).join("");
}

/**
 * An extent, computed in `fr_wide`. In C's own types `rows * cols` could wrap around to a small number, and the
 * array would be too short for what the function goes on to do.
 */
export function renderExtent(expression: Expression, resolve: Resolver): string {
  const texts = expression.parts.flatMap((part) => (part.kind === "text" ? [part.text] : [])).join(" ");
  const products = texts.split("*").length - 1;
  const hasArithmetic = /[*+]|-(?!>)|<</.test(texts);
  const bits = Math.max(31, Math.min(62, Math.floor(126 / (products + 1))));
  const widen = (text: string): string =>
    outsideLiterals(text, (code) =>
      code.replace(/([\w\]])\s*\*(?!\s*[)*])/g, "$1 * (fr_wide)1 *").replace(/<</g, "* (fr_wide)1 <<"),
    );
  const pieces = expression.parts.map((part) => {
    if (part.kind === "text") return widen(part.text);
    const { code, isInteger } = resolve(part);
    return !isInteger || !hasArithmetic ? code : products > 0 ? `fr_factor(${code}, ${bits})` : `(fr_wide)${code}`;
  });
  return pieces.length === 1 && !texts ? pieces.join("") : `(${pieces.join("")})`;
}

/** The one reference that is the whole expression, if there is such. */
export function soleReference({ parts }: Expression): Reference | undefined {
  const [first, ...rest] = parts.filter((part) => part.kind !== "text" || !/^[\s()]*$/.test(part.text));
  return first && first.kind !== "text" && rest.length === 0 ? first : undefined;
}

export function soleParameter(expression: Expression): number | undefined {
  const reference = soleReference(expression);
  return reference?.kind === "parameter" ? reference.index : undefined;
}

export function parametersIn(...expressions: readonly (Expression | undefined)[]): number[] {
  return expressions
    .flatMap((each) => each?.parts ?? [])
    .flatMap((part) => (part.kind === "parameter" ? [part.index] : []));
}

export function quote(
  decision: Decision<unknown> | undefined,
  ...expressions: readonly (Expression | undefined)[]
): Quoted | undefined {
  const text = expressions.flatMap((each) => (each ? [each.text] : [])).join(", ");
  return decision?.place && { text, place: decision.place };
}

const headersByUse: readonly (readonly [RegExp, string])[] = [
  [/\berrno\b/, "errno.h"],
  [/\bINT_M(AX|IN)\b/, "limits.h"],
  [/\bu?int(\d+|ptr|max)_t\b|\b(SIZE|U?INT\d+)_M(AX|IN)\b/, "stdint.h"],
  [/\bl?abs\b/, "stdlib.h"],
  [/\bstr(len|error)\b/, "string.h"],
];

/** An expression may use these few standard names although the headers do not declare them. */
export function standardHeadersFor(texts: readonly string[]): string[] {
  return headersByUse.filter(([use]) => texts.some((text) => use.test(text))).map(([, header]) => header);
}
