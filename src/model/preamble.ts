import type { Place } from "../diagnostics/diagnostic.js";

/** One step of bringing the user's declarations into a translation unit. */
export type PreambleLine =
  /** `name` may carry a parameter list. */
  | { readonly kind: "define"; readonly name: string; readonly value: string }
  | { readonly kind: "undef"; readonly name: string }
  | { readonly kind: "include"; readonly path: string; readonly style: "angle" | "quote" }
  /** The `code` of a configuration file, which is C by the user's intent. */
  | { readonly kind: "code"; readonly text: string; readonly place: Place };

/** The same text opens what Clang reads and what the C compiler builds, so that both see the same declarations. */
export interface Preamble {
  readonly lines: readonly PreambleLine[];
  /** Folders for `-iquote`, against which the quoted includes resolve. */
  readonly quoteDirs: readonly string[];
  /** It includes `Python.h`, by itself or through a header. */
  readonly includesPython: boolean;
  readonly isForWindows?: boolean;
  /** Sources that it includes, and which are therefore not compiled on their own. */
  readonly includedSources: readonly string[];
}

export function preambleText(lines: readonly PreambleLine[]): string {
  return lines.map((line) => `${lineText(line)}\n`).join("");
}

function lineText(line: PreambleLine): string {
  switch (line.kind) {
    case "define":
      return `#define ${line.name} ${line.value}`.trimEnd();
    case "undef":
      return `#undef ${line.name}`;
    case "include":
      return line.style === "angle" ? `#include <${line.path}>` : `#include "${line.path}"`;
    case "code":
      return line.text.trimEnd();
  }
}
