import { split } from "shlex";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { unbalancedQuotes } from "../diagnostics/toolchain.js";
import { isWindowsHost } from "./host.js";

/** On Windows a backslash separates folders. It still escapes a quote, and the spaces in pkg-config's output. */
export function withPlainBackslashes(text: string): string {
  return text.replace(/'[^']*'|\\(?!["' ])/g, (found) => (found === "\\" ? "\\\\" : found));
}

/** Splits as a shell would, but expands nothing. `origin` names the text in an error. */
export function splitWords(text: string, origin: string): string[] {
  try {
    return split(isWindowsHost ? withPlainBackslashes(text) : text);
  } catch {
    throw new FerruleError(unbalancedQuotes(origin, text));
  }
}

export function environmentWords(variable: string): string[] {
  return splitWords(process.env[variable] ?? "", variable);
}
