/** Findings as a compiler prints them, and as JSON. */
import { displayPath, displayPlace } from "../../diagnostics/print.js";
import type { Finding } from "../findings.js";
import type { CheckResult } from "../run.js";
import type { Spot } from "../syntax/tree.js";
import { SourceLines } from "./lines.js";

const LONGEST_EXCERPT = 240;
const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export function reportText({ findings, counts }: CheckResult): string {
  const lines = new SourceLines();
  const summary = `${counted(findings.length, "finding")} in ${counted(counts.functions, "function")} of ${counted(counts.files, "file")}`;
  return [...findings.map((finding) => findingText(finding, lines)), summary].join("\n\n");
}

function findingText(finding: Finding, lines: SourceLines): string {
  const { rule, message, remedy, path } = finding;
  const steps = path.slice(0, -1).map((step) => `${displayPlace(step)}: note: ${step.message}`);
  const head = `${displayPlace(finding)}: warning[${rule}]: in \`${finding.function}\`: ${message}`;
  return [head, ...excerpt(finding, lines), ...steps, `  remedy: ${remedy}`].join("\n");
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
