import { type Diagnostic, FerruleError } from "../diagnostics/diagnostic.js";

/** Throws all the faults of a file at once, from its top to its bottom. */
export function throwIfAny(faults: readonly Diagnostic[]): void {
  if (faults.length === 0) return;
  const sorted = faults.toSorted(
    ({ place: a }, { place: b }) => (a?.line ?? 0) - (b?.line ?? 0) || (a?.column ?? 0) - (b?.column ?? 0),
  );
  throw new FerruleError(...sorted);
}
