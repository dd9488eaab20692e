/** Names as the words that they are made of. */

/** `ZSTD_freeCCtx` is zstd, free, c, ctx. Digits stay with the word before them. */
export function wordsOf(name: string): string[] {
  return (name.match(/[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*|\d+/g) ?? []).map((word) => word.toLowerCase());
}

/** The words without their digits, which seldom change the meaning: `open16`, `get0`, `buf2`. */
export function bareWordsOf(name: string): string[] {
  return wordsOf(name)
    .map((word) => word.replace(/\d+$/, ""))
    .filter(Boolean);
}

export function vocabulary(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

/** The first word of `name` that is among `words`. */
export function wordAmong(name: string, words: ReadonlySet<string>): string | undefined {
  return bareWordsOf(name).find((word) => words.has(word));
}

/** Whether `short` could stand for `long`, as `ctx` does for context and `dict` for dictionary. */
export function abbreviates(short: string, long: string): boolean {
  if (short === "" || short[0] !== long[0]) return false;
  let matched = 0;
  for (const letter of long) if (letter === short[matched]) matched++;
  return matched === short.length;
}

export function isPlural(word: string): boolean {
  return word === "children" || (word.length > 2 && word.endsWith("s") && !/(ss|us|is|os|^res|ias|lens)$/.test(word));
}

export function singular(word: string): string {
  return isPlural(word)
    ? word
        .replace(/(?<=^(vert|ind))ices$/, "ex")
        .replace(/ies$/, "y")
        .replace(/s$/, "")
    : word;
}
