/** The two forms in which `inspect` prints its result. */
import type { Paint } from "../diagnostics/paint.js";
import { displayPlace } from "../diagnostics/print.js";
import type { InspectResult, Outcome, Reason } from "../index.js";
import { OUTSIDE_ONLY } from "../surface/selection.js";
import { countsText, evidenceLines } from "./terminal.js";

function location({ place: { column: _, ...fileAndLine } }: Outcome): string {
  return displayPlace(fileAndLine);
}

export function reportJson({ declarations }: InspectResult): string {
  const entries = declarations.map((outcome) => ({
    name: outcome.name,
    kind: outcome.kind,
    location: location(outcome),
    status: outcome.status,
    unchecked: outcome.unchecked,
    signature: outcome.signature ?? null,
    reasons: outcome.reasons.map(({ text, toml }) => (toml ? `${text}\n${toml.trimEnd()}` : text)),
    ...(outcome.kind === "function" && {
      safety: outcome.safety ?? null,
      decisions: outcome.decisions ?? [],
      overruled: outcome.overruled ?? [],
    }),
  }));
  return JSON.stringify({ declarations: entries }, null, 2);
}

/** What `only` leaves out gets one line in all, or it would bury what was asked for. */
export function reportText(result: InspectResult, paint: Paint): string[] {
  const { name, counts, declarations } = result;
  const shown = declarations.filter(({ reasons }) => !reasons[0]?.text.startsWith(OUTSIDE_ONLY.reason));
  const hidden = declarations.length - shown.length;
  return [
    ...shown.flatMap((each) => outcomeLines(each, paint)),
    "",
    ...(hidden > 0 ? [`${hidden} left out by the only patterns (--json lists them)`] : []),
    ...evidenceLines(result),
    `${name}: ${countsText(counts, paint)}`,
  ];
}

function outcomeLines(outcome: Outcome, paint: Paint): string[] {
  const indented = (text: string | undefined, indent: string) =>
    text ? text.trimEnd().replace(/^/gm, indent).split("\n") : [];
  const status = outcome.unchecked && outcome.status === "bound" ? "bound, unchecked" : outcome.status;
  const painted = paint(status === "bound" ? "success" : "warning", status);
  return [
    `${paint("faint", `${location(outcome)}:`)} ${outcome.kind} ${paint("strong", outcome.name)}: ${painted}`,
    ...indented(outcome.signature, "    "),
    ...[...outcome.reasons, ...doubtsOf(outcome)].flatMap(({ text, toml }) => [
      `    - ${text}`,
      ...indented(toml, "        ").map((line) => paint("advice", line)),
    ]),
  ];
}

/** The doubts that the reasons do not already give. */
function doubtsOf({ doubts = [], reasons }: Outcome): Reason[] {
  return doubts
    .filter((doubt) => reasons.every(({ text }) => text !== doubt.text))
    .map((doubt) => ({ ...doubt, text: `guessed: ${doubt.text}` }));
}
