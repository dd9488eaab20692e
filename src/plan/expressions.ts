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

/** Stands for a reference while the text around it is examined. No expression contains it. */
const HOLE = "#";
/** A cast, after which `*` reads through a pointer, or else a `*` that multiplies. */
const CAST_OR_PRODUCT = /(?<!\w\s*)\([A-Za-z_][\w\s]*\**\s*\)\s*\*|([\w\])#])\s*\*(?!\s*[)*])/g;
/** What comes before an operand that must keep its own type. */
const KEEPS_TYPE = /(\b(sizeof|_?_?[aA]lignof_?_?|_?_?typeof_?_?|_Generic)|(^|[(,])\s*&)[\s(]*$/;

/**
 * An extent, computed in `frl_wide`. In C's own types `rows * cols` could wrap around to a small number, and the
 * array would be too short for what the function goes on to do.
 */
export function renderExtent(expression: Expression, resolve: Resolver): string {
  const { parts } = expression;
  const references = parts.flatMap((part) => (part.kind === "text" ? [] : [resolve(part)]));
  const outline = parts.map((part) => (part.kind === "text" ? part.text : HOLE)).join("");
  const products = outline.split("*").length - 1;
  const hasArithmetic = /[*+]|-(?!>)|<</.test(outline);
  const bits = Math.max(31, Math.min(62, Math.floor(126 / (products + 1))));

  const fill = (_hole: string, offset: number, code: string): string => {
    const reference = references.shift();
    if (!reference) throw new Error(`stray ${HOLE} in ${expression.text}`);
    if (!reference.isInteger || !hasArithmetic || KEEPS_TYPE.test(code.slice(0, offset))) return reference.code;
    return products > 0 ? `frl_factor(${reference.code}, ${bits})` : `(frl_wide)${reference.code}`;
  };
  // What a call, a field or a constant gives is widened by a factor of one.
  const widenProduct = (match: string, before: string | undefined): string =>
    before === undefined ? match : `${before} * (frl_wide)1 *`;
  const widened = outsideLiterals(outline, (code) =>
    code.replace(CAST_OR_PRODUCT, widenProduct).replaceAll("<<", "* (frl_wide)1 <<").replaceAll(HOLE, fill),
  );
  return outline === HOLE ? widened : `(${widened})`;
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
  decision: Pick<Decision<unknown>, "place"> | undefined,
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
