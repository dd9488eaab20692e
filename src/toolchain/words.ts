import { split } from "shlex";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { unbalancedQuotes } from "../diagnostics/toolchain.js";

/** Splits as a shell would, but expands nothing. `origin` names the text in an error. */
export function splitWords(text: string, origin: string): string[] {
  try {
    return split(text);
  } catch {
    throw new FerruleError(unbalancedQuotes(origin, text));
  }
}

export function environmentWords(variable: string): string[] {
  return splitWords(process.env[variable] ?? "", variable);
}
