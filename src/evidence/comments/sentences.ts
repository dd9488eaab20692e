/** Turns a paragraph into sentences without markup, in which each marked parameter is written `@name`. */

/** A longer sentence is ignored. This bounds the time that any phrase can take. */
const LONGEST_SENTENCE = 500;
const SENTENCE_END = /(?<=[.!?]\)?)(?<!\b(?:e\.g|i\.e|eg|ie|etc|vs|cf)\.) /;

export function sentencesOf(paragraph: string, isParameter: (name: string) => boolean): string[] {
  const marked = (name: string) => (isParameter(name) ? `@${name}` : name);
  return paragraph
    .replace(/<\/?[a-z]{1,10}>|\*\*|\^\(?|\)\^/g, "")
    .replace(/[@\\](?:p|a|c|e|b|em|ref) (\w+)/g, (_, name) => marked(name))
    .replace(/[`'"*](\w+)[`'"*](?!\w)/g, (_, name) => marked(name))
    .replace(/\[(\w+\(\))\]/g, "$1")
    .replace(/`|[%#](?=\w)/g, "")
    .replace(/ {2,}/g, " ")
    .split(SENTENCE_END)
    .map((sentence) => sentence.trim())
    .filter((sentence) => sentence !== "" && sentence.length <= LONGEST_SENTENCE);
}
