import { type Diagnostic, FerruleError } from "../../../src/diagnostics/diagnostic.js";

/** The diagnostics that `action` throws; none if it succeeds. */
export function faultsOf(action: () => unknown): readonly Diagnostic[] {
  try {
    action();
    return [];
  } catch (failure) {
    if (failure instanceof FerruleError) return failure.diagnostics;
    throw failure;
  }
}

/** `4:8 cause | remedy`, to match in one go. */
export function oneLine({ place, cause, remedy }: Diagnostic): string {
  return `${place?.line}:${place?.column} ${cause} | ${remedy}`;
}
