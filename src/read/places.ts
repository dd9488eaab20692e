/** Turns Clang's positions into places that the user can open. */
import type { Position } from "../clang/files.js";
import { BUILT_INS_FILE, MAIN_FILE } from "../clang/unit.js";
import type { Place } from "../diagnostics/diagnostic.js";
import { type PreambleLine, preambleText } from "../model/preamble.js";
import { decodeBytes } from "./text/tokens.js";

const COMMAND_LINE: Place = { file: "<command line>" };

export function isInMainFile(position: Position | undefined): boolean {
  return position?.file.path === MAIN_FILE;
}

export function sourceLine({ file, offset, column }: Position): string {
  const start = offset - column + 1;
  const end = file.bytes.indexOf("\n", start);
  return decodeBytes(file.bytes.slice(start, end < 0 ? undefined : end)).trimEnd();
}

/** Counts as Clang does, for which a lone carriage return ends a line too. */
export function lineCount(text: string): number {
  return text.match(/\r\n|\r|\n/g)?.length ?? 0;
}

export class Places {
  /** For each line of the preamble's text, the step that wrote it and the line within that step. */
  private readonly origins: { readonly step: PreambleLine; readonly row: number }[];

  constructor(lines: readonly PreambleLine[]) {
    this.origins = lines.flatMap((step) =>
      Array.from({ length: lineCount(preambleText([step])) }, (_, row) => ({ step, row })),
    );
  }

  of(position: Position | undefined): Place {
    if (!position) return COMMAND_LINE;
    const { file, line, column } = position;
    if (file.path === BUILT_INS_FILE) return { file: "<built-in>" };
    if (!isInMainFile(position)) return { file: file.path, line, column };
    // What is left open is reported at the end of the text, past the last step.
    const origin = this.origins[line - 1] ?? this.origins.at(-1);
    if (origin?.step.kind !== "code") return COMMAND_LINE;
    const { place } = origin.step;
    if (place.line === undefined) return place;
    const indent = origin.row === 0 ? (place.column ?? 1) - 1 : 0;
    return { file: place.file, line: place.line + origin.row, column: column + indent };
  }

  /** The step of the preamble that holds this position, if any does. */
  stepAt(position: Position | undefined): PreambleLine | undefined {
    return position && isInMainFile(position) ? this.origins[position.line - 1]?.step : undefined;
  }

  /** In text that ferrule added after the preamble. */
  isAfterPreamble(position: Position | undefined): boolean {
    return position !== undefined && isInMainFile(position) && position.line > this.origins.length;
  }
}
