import type { Choices } from "../diagnostics/config.js";

const LONGEST_LIST = 24;

/** What to offer in place of a name that is not among `candidates`. */
export function choicesFor(name: string, candidates: readonly string[]): Choices {
  return { nearest: nearest(name, candidates), all: candidates.length <= LONGEST_LIST ? candidates : undefined };
}

/** The candidate that `name` most probably misspells, or else the shortest that it is part of. */
export function nearest(name: string, candidates: readonly string[]): string | undefined {
  const wanted = folded(name);
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.floor(wanted.length / 3)) + 1;
  for (const candidate of candidates) {
    const other = folded(candidate);
    if (Math.abs(other.length - wanted.length) >= bestDistance) continue;
    const distance = editDistance(wanted, other);
    if (distance < bestDistance && distance < Math.max(wanted.length, other.length)) {
      [best, bestDistance] = [candidate, distance];
    }
  }
  if (best !== undefined || wanted.length < 3) return best;
  return candidates.filter((candidate) => folded(candidate).includes(wanted)).sort((a, b) => a.length - b.length)[0];
}

function folded(name: string): string {
  return name.toLowerCase().replaceAll("-", "_");
}

/** Insertions, deletions, substitutions and swaps of neighbours each count once. */
function editDistance(a: string, b: string): number {
  const cell = (row: readonly number[], index: number): number => row[index] ?? Number.POSITIVE_INFINITY;
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const substituted = cell(previous, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? cell(older, j - 2) + 1 : substituted;
      row.push(Math.min(cell(previous, j) + 1, cell(row, j - 1) + 1, substituted, swapped));
    }
    [older, previous] = [previous, row];
  }
  return cell(previous, b.length);
}
