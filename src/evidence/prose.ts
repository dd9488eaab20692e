/** What has been read about a library's functions besides their bodies and the comments on their declarations. */
import type { Annotated } from "./annotations/annotated.js";
import type { Writing } from "./comments/scan.js";

/** Both are by the name of the function. */
export interface Prose {
  readonly writings: ReadonlyMap<string, readonly Writing[]>;
  /** From `.gir` files. */
  readonly introspected: ReadonlyMap<string, Annotated>;
}

export const NO_PROSE: Prose = { writings: new Map(), introspected: new Map() };
