/** The standard classes that stand for one Python value and refer to nothing. No other stage needs to know of them. */
import { bitsets } from "./bitsets.js";
import type { Family } from "./family.js";
import { paths } from "./strings.js";
import { durations } from "./times.js";

/** By their names within `std`. */
export const valueFamilies: Readonly<Record<string, Family>> = {
  bitset: bitsets,
  "chrono::duration": durations,
  "filesystem::path": paths,
};
