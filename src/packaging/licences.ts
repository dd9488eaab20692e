/** SPDX licence expressions, as PEP 639 restricts them. */
import { createRequire } from "node:module";
import { nearest } from "../config/nearest.js";
import { isBooleanExpression } from "./boolean-syntax.js";

const require = createRequire(import.meta.url);
const spdxIds = (): string[] => [
  ...require("spdx-license-ids/index.json"),
  ...require("spdx-license-ids/deprecated.json"),
];

const ownLicence = /^LicenseRef-([a-z0-9.-]+)$/i;
/** An operator, a parenthesis, or a licence with perhaps an exception. */
const token = /([()]|[^\s()]+)(?:\s+with\s+([^\s()]+))?/gi;
const isSyntax = (word: string) => /^([()]|and|or|with)$/i.test(word);

/** Undefined if it is neither on SPDX's list nor a project's own. */
function normalId(written: string): string | undefined {
  if (ownLicence.test(written)) return written.replace(ownLicence, "LicenseRef-$1");
  const bare = written.toLowerCase().replace(/\+$/, "");
  const id = spdxIds().find((each) => each.toLowerCase() === bare);
  return id && id + written.slice(bare.length);
}

/** Gives a remedy, if one is needed. Exceptions are checked only for their form, since no kept-up package lists them. */
export function checkLicence(expression: string): string | undefined {
  const tokens = [...expression.matchAll(token)].map(([, word = "", exception]) => ({ word, exception }));
  const isMisplaced = ({ word, exception }: (typeof tokens)[number]) =>
    exception === undefined
      ? /^with$/i.test(word)
      : isSyntax(word) || isSyntax(exception) || !/^[a-z0-9.-]+$/i.test(exception) || normalId(exception);
  if (tokens.some(isMisplaced) || !isBooleanExpression(tokens.map(({ word }) => word.toLowerCase())))
    return 'write an SPDX expression, such as "MIT", "MIT OR Apache-2.0" or "Apache-2.0 WITH LLVM-exception"';
  const unknown = tokens.find(({ word }) => !isSyntax(word) && !normalId(word))?.word;
  if (unknown === undefined) return undefined;
  const example = nearest(unknown, spdxIds()) ?? "MIT";
  return `replace "${unknown}" with an SPDX identifier, such as "${example}", or with "LicenseRef-NAME" for a licence of your own`;
}

/** With SPDX's own capitals. */
export function normalLicence(expression: string): string {
  return expression
    .trim()
    .replace(/[^\s()]+/g, (word) => (isSyntax(word) ? word.toUpperCase() : (normalId(word) ?? word)));
}
