/** Faults that show only once the Python API is laid out. */
import type { Diagnostic, Place } from "./diagnostic.js";

export function nameTaken(name: string, place: Place | undefined): Diagnostic {
  return {
    code: "name-taken",
    severity: "error",
    place,
    cause: `the module already has something called "${name}"`,
    remedy: "choose another name, or rename or skip the other declaration",
  };
}

export function cannotVectorize(name: string, why: string, place: Place | undefined): Diagnostic {
  return {
    code: "cannot-vectorize",
    severity: "error",
    place,
    cause: `${name} cannot be vectorized: ${why}`,
    remedy: "wrap it in a simpler function in `code`, and vectorize that",
  };
}

export function unavailableDestructor(name: string, why: string, place: Place | undefined): Diagnostic {
  return {
    code: "destructor-unavailable",
    severity: "error",
    place,
    cause: `${name} cannot free anything, because ${why}`,
    remedy: "link the library that defines it, or name another function",
  };
}

export function unmatchedSelection(option: "only" | "exclude", glob: string): Diagnostic {
  return {
    code: "glob-matches-nothing",
    severity: "warning",
    cause: `the ${option} pattern "${glob}" matches no declaration`,
    remedy: "check its spelling against `ferrule inspect`",
  };
}
