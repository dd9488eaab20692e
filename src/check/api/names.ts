/** What the name of an unknown function suggests. */

/** Words in the name of a function that looks at an object, and words that suggest more. */
const LOOKING =
  /^(error|raise|warn|warning|log|print|debug|trace|check|is|has|validate|compare|equal|hash|len|length|size)$/;
const TAKING =
  /^(steal\w*|take\w*|own\w*|consume\w*|free|release|clear|decref|unref|del|delete|set|add|and|null|result)$/;

const wordsOf = (name: string) => name.split(/_|(?<=[a-z])(?=[A-Z])/).map((word) => word.toLowerCase());

/** Such a function has an object as its result only so that `return` can pass its NULL on. */
export const onlyRaises = (name: string) =>
  wordsOf(name).some((word) => /(^err|error|exception|raise|throw|fail)$/.test(word));

/** CPython's own way of naming what makes an object. */
export const isConstructorName = (name: string) => /_(New|new|From[A-Z]\w*)$/.test(name);

export function onlyLooks(name: string): boolean {
  const words = wordsOf(name);
  return words.some((word) => LOOKING.test(word)) && !words.some((word) => TAKING.test(word));
}
