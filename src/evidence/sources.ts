/** Where a piece of knowledge about a library can come from, and how far each source can be trusted. */

/** `stated` was written down by somebody, `derived` was worked out from code or prose, and `guessed` rests on a name. */
export type Certainty = "stated" | "derived" | "guessed";

/** A source with a lower rank overrules one with a higher rank. */
const SOURCES = {
  configuration: { rank: 1, certainty: "stated" },
  type: { rank: 2, certainty: "stated" },
  attribute: { rank: 2, certainty: "stated" },
  annotation: { rank: 3, certainty: "stated" },
  body: { rank: 4, certainty: "derived" },
  comment: { rank: 5, certainty: "derived" },
  name: { rank: 6, certainty: "guessed" },
} as const satisfies Record<string, { rank: number; certainty: Certainty }>;

export type Source = keyof typeof SOURCES;

export function certaintyOf(source: Source): Certainty {
  return SOURCES[source].certainty;
}

export function rankOf(source: Source): number {
  return SOURCES[source].rank;
}
