/** Results go to standard output; progress, warnings and errors to standard error. */
import { displayPath, formatDiagnostic } from "../diagnostics/print.js";
import type { Counts, Diagnostic, Result, WheelResult } from "../index.js";

const hasProgressLine = process.stderr.isTTY && process.env.TERM !== "dumb";

/** The cursor stays at the start of the line, which the next step or message erases. */
export function showProgress(step: string): void {
  if (hasProgressLine) process.stderr.write(`\x1b[K${step}...\r`);
}

function eraseProgress(): void {
  if (hasProgressLine) process.stderr.write("\x1b[K");
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  eraseProgress();
  for (const diagnostic of diagnostics) process.stderr.write(formatDiagnostic(diagnostic));
}

export function printBug(error: unknown): void {
  eraseProgress();
  const trace = error instanceof Error ? error.stack : String(error);
  process.stderr.write(
    `ferrule: internal error: this is a bug in ferrule; please report it with your input\n${trace}\n`,
  );
}

export function printLines(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${line}\n`).join(""));
}

export function countsText({ bound, unchecked, skipped }: Counts): string {
  return `${bound} bound, ${unchecked} unchecked, ${skipped} skipped`;
}

export function printWritten({ name, counts, warnings, wasCached }: Result, paths: readonly string[]): void {
  printDiagnostics(warnings);
  const pointer = counts.unchecked + counts.skipped > 0 ? " (`ferrule inspect` says which, and why)" : "";
  const files = paths.map(displayPath).join(" and ");
  printLines([`${name}: ${countsText(counts)}${pointer}`, `wrote ${files}${wasCached ? " from the cache" : ""}`]);
}

export function printWheel({ modules, warnings, wheelPath }: WheelResult): void {
  printDiagnostics(warnings);
  printLines([
    ...modules.map(({ name, counts }) => `${name}: ${countsText(counts)}`),
    `wrote ${displayPath(wheelPath)}`,
  ]);
}
