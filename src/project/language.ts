/** Which language the headers are read as, as far as that shows before they are read. */
import { isCppHeader, isCppSource } from "./inputs.js";

export interface LanguageEvidence {
  /** From `-x` or `language`. */
  readonly chosen: "c" | "c++" | undefined;
  readonly headers: readonly string[];
  readonly sources: readonly string[];
  readonly hasCode: boolean;
  readonly hasCppStandard: boolean;
}

/** Undefined means C, unless the input turns out to need C++. */
export function languageOf(evidence: LanguageEvidence): "c" | "c++" | undefined {
  const { chosen, headers, sources, hasCode, hasCppStandard } = evidence;
  if (chosen) return chosen;
  if (headers.some(isCppHeader)) return "c++";
  if (headers.length === 0 && !hasCode && sources.every(isCppSource)) return "c++";
  // Beside C++ sources, the standard may be meant for them alone, behind a C header.
  return hasCppStandard && !sources.some(isCppSource) ? "c++" : undefined;
}
