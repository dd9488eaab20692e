import { isAbsolute, relative } from "node:path";
import { type Diagnostic, formatPlace, type Place } from "./diagnostic.js";
import { type Paint, unpainted } from "./paint.js";

const longestDetail = 24;

/** `file:line:col`, with a file under the current folder given relative to it. */
export function displayPlace(place: Place): string {
  return formatPlace({ ...place, file: displayPath(place.file) });
}

export function displayPath(path: string): string {
  const nearby = isAbsolute(path) ? relative(process.cwd(), path) : path;
  return nearby === "" || nearby.startsWith("../") ? path : nearby;
}

/** As a compiler would print it, so that editors can jump to the place. Ends with a newline. */
export function formatDiagnostic(diagnostic: Diagnostic): string {
  return paintDiagnostic(diagnostic, unpainted);
}

export function paintDiagnostic({ place, severity, code, cause, remedy, detail }: Diagnostic, paint: Paint): string {
  const where = place ? displayPlace(place) : "ferrule";
  const lines = [
    `${paint("strong", `${where}:`)} ${paint(severity, `${severity}[${code}]:`)} ${paint("strong", cause)}`,
    ...excerpt(detail ?? "").map((line) => `  ${paint("faint", "|")} ${line}`),
    `  ${paint("advice", "remedy:")} ${remedy}`,
  ];
  return lines.map((line) => `${line}\n`).join("");
}

function excerpt(detail: string): string[] {
  const lines = detail.split("\n").filter((line) => line.trim() !== "");
  if (lines.length <= longestDetail) return lines;
  return [...lines.slice(0, longestDetail), `(${lines.length - longestDetail} more lines)`];
}
