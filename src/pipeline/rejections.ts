/** Traces the compiler's errors in generated code back to the declarations and expressions that caused them. */
import { type Diagnostic, FerruleError } from "../diagnostics/diagnostic.js";
import { expressionFailed, moduleFailed } from "../diagnostics/toolchain.js";
import type { Origin } from "../emit/source.js";
import { type CompilerError, compilerErrors } from "../toolchain/messages.js";

export function originOf({ places }: CompilerError, fileName: string, origins: readonly Origin[]): Origin | undefined {
  for (const { file, line = 0 } of places) {
    if (file !== fileName) continue;
    const around = origins.filter(({ firstLine, lastLine }) => firstLine <= line && line <= lastLine);
    const span = (origin: Origin) => origin.lastLine - origin.firstLine;
    const [narrowest] = around.sort((a, b) => span(a) - span(b) || Number(!a.expression) - Number(!b.expression));
    if (narrowest) return narrowest;
  }
  return undefined;
}

/**
 * The compiler's first complaint about each declaration that can be dropped, by its key. Throws if an expression from
 * the configuration is at fault. Empty if the first error belongs to no declaration, since the rest may follow from it,
 * unless the headers are known to compile.
 */
export function rejectedKeys(
  messages: string,
  fileName: string,
  origins: readonly Origin[],
  headersCompile = false,
): Map<string, string> {
  const rejected = new Map<string, string>();
  const expressions = new Map<string, Diagnostic>();
  for (const [index, error] of compilerErrors(messages).entries()) {
    const origin = originOf(error, fileName, origins);
    if (!origin && index === 0 && !headersCompile) break;
    if (origin?.expression) {
      const { place, text } = origin.expression;
      const identity = JSON.stringify([place, text]);
      if (!expressions.has(identity)) expressions.set(identity, expressionFailed(place, text, error.complaint));
    } else if (origin && !rejected.has(origin.key)) {
      rejected.set(origin.key, error.complaint);
    }
  }
  if (expressions.size > 0) throw new FerruleError(...expressions.values());
  return rejected;
}

export function untracedFailure(messages: string, fileName: string): Diagnostic {
  const [first] = compilerErrors(messages);
  const place = first?.places.find(({ file }) => file !== fileName);
  return moduleFailed(place, first?.complaint ?? "the compiler failed", messages);
}
