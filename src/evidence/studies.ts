/** What ferrule has read about a library besides its declarations. */
import type { BodyFacts } from "../bodies/facts/facts.js";
import { NO_PROSE, type Prose } from "./prose.js";

export interface Studies {
  /** What `--read` and the sources gave, for the summary. */
  readonly fileCount: number;
  readonly bodies?: BodyFacts | undefined;
  readonly prose: Prose;
}

export const NOTHING_STUDIED: Studies = { fileCount: 0, prose: NO_PROSE };
