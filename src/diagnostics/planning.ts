/** Faults that show only once the Python API is laid out. */
import { type Diagnostic, error, type Place, warning } from "./diagnostic.js";

export function nameTaken(name: string, place: Place | undefined): Diagnostic {
  return error(
    "name-taken",
    `the module already has something called "${name}"`,
    "choose another name, or rename or skip the other declaration",
    { place },
  );
}

export function cannotVectorize(name: string, why: string, place: Place | undefined): Diagnostic {
  return error(
    "cannot-vectorize",
    `${name} cannot be vectorized: ${why}`,
    "wrap it in a simpler function in `code`, and vectorize that",
    { place },
  );
}

export function unavailableDestructor(name: string, why: string, place: Place | undefined): Diagnostic {
  return error(
    "destructor-unavailable",
    `${name} cannot free anything, because ${why}`,
    "link the library that defines it, or name another function",
    { place },
  );
}

export function unmatchedSelection(option: "only" | "exclude", glob: string): Diagnostic {
  return warning(
    "glob-matches-nothing",
    `the ${option} pattern "${glob}" matches no declaration`,
    "check its spelling against `ferrule inspect`",
  );
}
