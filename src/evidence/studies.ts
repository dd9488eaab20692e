/** What ferrule has read about a library besides its declarations. */
export interface Studies {
  /** What `--read` and the sources gave, for the summary. */
  readonly fileCount: number;
}

export const NOTHING_STUDIED: Studies = { fileCount: 0 };
