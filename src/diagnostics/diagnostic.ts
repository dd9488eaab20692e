/** A spot in a file that the user can open. Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
}

export interface Diagnostic {
  /** Stable and searchable, such as `header-not-found`. */
  readonly code: string;
  readonly severity: "error" | "warning";
  readonly place?: Place | undefined;
  /** What is wrong, in one sentence. */
  readonly cause: string;
  /** What the user can do about it. */
  readonly remedy: string;
  /** Output of another tool that the user needs to see. */
  readonly detail?: string | undefined;
}

type Particulars = Pick<Diagnostic, "place" | "detail">;

export function error(code: string, cause: string, remedy: string, more: Particulars = {}): Diagnostic {
  return { code, severity: "error", cause, remedy, ...more };
}

export function warning(code: string, cause: string, remedy: string, more: Particulars = {}): Diagnostic {
  return { ...error(code, cause, remedy, more), severity: "warning" };
}

export function formatPlace(place: Place): string {
  return [place.file, place.line, place.column].filter((part) => part !== undefined).join(":");
}

/** The input or the environment is at fault. Any other exception is a bug in ferrule. */
export class FerruleError extends Error {
  override readonly name = "FerruleError";
  readonly diagnostics: readonly Diagnostic[];

  constructor(...diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(({ place, cause }) => (place ? `${formatPlace(place)}: ${cause}` : cause)).join("\n"));
    this.diagnostics = diagnostics;
  }
}
