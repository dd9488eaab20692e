/** Results go to standard output; progress, warnings and errors to standard error. */
import { type Paint, unpainted } from "../diagnostics/paint.js";
import { displayPath, paintDiagnostic } from "../diagnostics/print.js";
import type { Counts, Diagnostic, Result, WheelResult } from "../index.js";
import { isTerminal, paintFor } from "./colour.js";

const hasProgressLine = isTerminal(process.stderr);

/** The cursor stays at the start of the line, which the next step or message erases. */
export function showProgress(step: string): void {
  if (hasProgressLine) process.stderr.write(`\x1b[K${step}...\r`);
}

function eraseProgress(): void {
  if (hasProgressLine) process.stderr.write("\x1b[K");
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  eraseProgress();
  for (const diagnostic of diagnostics) process.stderr.write(paintDiagnostic(diagnostic, paintFor(process.stderr)));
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

export function countsText({ bound, unchecked, skipped }: Counts, paint: Paint = unpainted): string {
  const notable = (count: number, what: string) => (count > 0 ? paint("warning", `${count} ${what}`) : `0 ${what}`);
  return `${paint("success", `${bound} bound`)}, ${notable(unchecked, "unchecked")}, ${notable(skipped, "skipped")}`;
}

/** How far the functions can be trusted, and what `--read` has added. */
export function evidenceLines({
  counts: { known, guessed, unchecked },
  studied,
}: Pick<Result, "counts" | "studied">): string[] {
  const files = `${studied?.files} file${studied?.files === 1 ? "" : "s"}`;
  return [
    ...(known + guessed + unchecked > 0
      ? [`functions: ${known} known, ${guessed} guessed, ${unchecked} unchecked`]
      : []),
    ...(studied ? [`read ${files}, and found ${studied.found} of ${studied.declared} functions there`] : []),
  ];
}

export function printWritten(result: Result, paths: readonly string[]): void {
  const { name, counts, warnings, wasCached } = result;
  printDiagnostics(warnings);
  const pointer = counts.unchecked + counts.skipped > 0 ? " (`ferrule inspect` says which, and why)" : "";
  const files = paths.map(displayPath).join(" and ");
  printLines([
    `${name}: ${countsText(counts, paintFor(process.stdout))}${pointer}`,
    ...evidenceLines(result),
    `wrote ${files}${wasCached ? " from the cache" : ""}`,
  ]);
}

export function printWheel({ modules, warnings, wheelPath }: WheelResult): void {
  printDiagnostics(warnings);
  printLines([
    ...modules.map(({ name, counts }) => `${name}: ${countsText(counts, paintFor(process.stdout))}`),
    `wrote ${displayPath(wheelPath)}`,
  ]);
}
