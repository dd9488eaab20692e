/** Where a piece of knowledge about a library can come from, and how far each source can be trusted. */

/** `stated` was written down by somebody, `derived` was worked out from code or prose, and `guessed` rests on a name. */
export type Certainty = "stated" | "derived" | "guessed";

/**
 * A source with a lower rank overrules one with a higher rank. A firm source speaks for the user or the compiler.
 * Ownership from any other source is withdrawn when another call may have taken the object over.
 */
const SOURCES = {
  configuration: { rank: 1, certainty: "stated", isFirm: true },
  type: { rank: 2, certainty: "stated", isFirm: true },
  attribute: { rank: 2, certainty: "stated", isFirm: true },
  annotation: { rank: 3, certainty: "stated", isFirm: false },
  body: { rank: 4, certainty: "derived", isFirm: false },
  comment: { rank: 5, certainty: "derived", isFirm: false },
  name: { rank: 6, certainty: "guessed", isFirm: false },
} as const satisfies Record<string, { rank: number; certainty: Certainty; isFirm: boolean }>;

export type Source = keyof typeof SOURCES;

/** What a note takes from its source. */
export function standingOf(source: Source): { source: Source; certainty: Certainty; isFirm: boolean } {
  const { certainty, isFirm } = SOURCES[source];
  return { source, certainty, isFirm };
}

export function rankOf(source: Source): number {
  return SOURCES[source].rank;
}
