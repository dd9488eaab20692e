/** Findings as SARIF 2.1.0, which code-scanning services and editors read. */
import { isAbsolute, sep } from "node:path";
import { pathToFileURL } from "node:url";
import type { Place } from "../../diagnostics/diagnostic.js";
import { displayPath } from "../../diagnostics/print.js";
import { ferruleVersion } from "../../toolchain/installation.js";
import { RULES } from "../findings.js";
import type { CheckResult } from "../run.js";
import { SourceLines } from "./lines.js";

export function reportSarif({ findings, warnings }: CheckResult): string {
  const lines = new SourceLines();
  const location = ({ file, line, column = 1 }: Place) => ({
    physicalLocation: {
      artifactLocation: artifact(file),
      region: line && { startLine: line, startColumn: lines.textAt(file, line, column).before.length + 1 },
    },
  });
  const results = findings.map((finding) => {
    const steps = finding.path.map((step) => ({ location: { ...location(step), message: { text: step.message } } }));
    return {
      ruleId: finding.rule,
      ruleIndex: Object.keys(RULES).indexOf(finding.rule),
      level: "warning",
      message: { text: `${finding.message}. Remedy: ${finding.remedy}.` },
      locations: [{ ...location(finding), logicalLocations: [{ name: finding.function, kind: "function" }] }],
      codeFlows: [{ threadFlows: [{ locations: steps }] }],
    };
  });
  const toolExecutionNotifications = warnings.map(({ cause, place }) => ({
    level: "warning",
    message: { text: cause },
    locations: place ? [location(place)] : [],
  }));
  const rules = Object.entries(RULES).map(([id, text]) => ({ id, shortDescription: { text } }));
  const run = {
    tool: { driver: { name: "ferrule", version: ferruleVersion(), rules } },
    invocations: [{ executionSuccessful: true, toolExecutionNotifications }],
    originalUriBaseIds: { SRCROOT: { uri: pathToFileURL(process.cwd() + sep).href } },
    columnKind: "utf16CodeUnits",
    results,
  };
  return JSON.stringify(
    { $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] },
    undefined,
    2,
  );
}

function artifact(file: string) {
  const path = displayPath(file);
  if (isAbsolute(path)) return { uri: pathToFileURL(path).href };
  return { uri: path.split(sep).map(encodeURIComponent).join("/"), uriBaseId: "SRCROOT" };
}
