/** Builds the report's entries. */
import type { Place } from "../diagnostics/diagnostic.js";
import { type Hint, printBriefly } from "../mappings/hint.js";
import type { DeclarationKind } from "../model/declarations.js";
import type { Obstacle } from "../surface/selection.js";
import type { PythonParameter, PythonSignature } from "./plan.js";
import type { Outcome, Reason } from "./report.js";

export interface Subject {
  readonly name: string;
  readonly kind: DeclarationKind;
  readonly place: Place;
}

export function bound(
  { name, kind, place }: Subject,
  signature: string,
  reasons: readonly Reason[] = [],
  unchecked = false,
): Outcome {
  return { name, kind, place, status: "bound", unchecked, signature, reasons };
}

export function skipped({ name, kind, place }: Subject, { reason, remedy }: Obstacle): Outcome {
  return { name, kind, place, status: "skipped", unchecked: false, reasons: [{ text: `${reason}; ${remedy}` }] };
}

/** Parameters as Python writes them, with `/` and `*` where they belong. `leading` ones are positional-only. */
export function parameterList(
  parameters: readonly PythonParameter[],
  show: (parameter: PythonParameter) => string,
  leading?: string,
): string[] {
  const group = (passing: PythonParameter["passing"]): string[] =>
    parameters.filter((each) => each.passing === passing).map(show);
  const positionalOnly = [...(leading === undefined ? [] : [leading]), ...group("positional-only")];
  const keywordOnly = group("keyword-only");
  return [
    ...positionalOnly,
    ...(positionalOnly.length > 0 ? ["/"] : []),
    ...group("either"),
    ...(keywordOnly.length > 0 ? ["*"] : []),
    ...keywordOnly,
  ];
}

export function typedParameter(
  { name, hint, default: fallback }: PythonParameter,
  print: (hint: Hint) => string,
): string {
  return `${name}: ${print(hint)}${fallback === undefined ? "" : ` = ${fallback}`}`;
}

export function printSignature(name: string, { parameters, returns }: PythonSignature): string {
  const list = parameterList(parameters, (each) => typedParameter(each, printBriefly));
  return `${name}(${list.join(", ")}) -> ${printBriefly(returns)}`;
}
