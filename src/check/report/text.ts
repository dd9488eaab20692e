/** Findings as a compiler prints them, and as JSON. */

import type { Spot } from "../../bodies/syntax/tree.js";
import type { Paint } from "../../diagnostics/paint.js";
import { displayPath, displayPlace } from "../../diagnostics/print.js";
import type { Finding } from "../findings.js";
import type { CheckResult } from "../run.js";
import { SourceLines } from "./lines.js";

const LONGEST_EXCERPT = 240;
const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export function reportText({ findings, counts }: CheckResult, paint: Paint): string {
  const lines = new SourceLines();
  const summary = `${counted(findings.length, "finding")} in ${counted(counts.functions, "function")} of ${counted(counts.files, "file")}`;
  return [...findings.map((finding) => findingText(finding, lines, paint)), summary].join("\n\n");
}

function findingText(finding: Finding, lines: SourceLines, paint: Paint): string {
  const { rule, message, remedy, path } = finding;
  const steps = path.slice(0, -1).map((step) => `${displayPlace(step)}: ${paint("faint", "note:")} ${step.message}`);
  const head = [
    paint("strong", `${displayPlace(finding)}:`),
    paint("warning", `warning[${rule}]:`),
    paint("strong", `in \`${finding.function}\`: ${message}`),
  ].join(" ");
  return [head, ...excerpt(finding, lines), ...steps, `  ${paint("advice", "remedy:")} ${remedy}`].join("\n");
}

function excerpt({ file, line, column }: Spot, lines: SourceLines): string[] {
  const { before, whole } = lines.textAt(file, line, column);
  if (whole.length > LONGEST_EXCERPT) return [];
  const printable = whole.trimEnd().replace(/[^\P{Cc}\t]/gu, " ");
  return [`${String(line).padStart(5)} | ${printable}`, `      | ${before.replace(/[^\t]/gu, " ")}^`];
}

export function reportJson({ findings, warnings }: CheckResult): string {
  const shown = <T extends { readonly file: string }>(placed: T): T => ({ ...placed, file: displayPath(placed.file) });
  const report = {
    findings: findings.map((finding) => ({ ...shown(finding), path: finding.path.map(shown) })),
    warnings: warnings.map(({ code, place, cause }) => ({ code, ...(place && shown(place)), message: cause })),
  };
  return JSON.stringify(report, undefined, 2);
}
