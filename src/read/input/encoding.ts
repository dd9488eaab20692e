/** Finds the ways of saving a file that a compiler misreads. */
import { isUtf8 } from "node:buffer";
import { wideEncodingOf } from "../../config/decode.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { commentSwallowsLine, unsupportedEncoding } from "../../diagnostics/reading.js";
import { LITERAL_OR_COMMENT } from "../text/tokens.js";

export function wideEncodingFault(file: string, bytes: string): Diagnostic | undefined {
  const encoding = wideEncodingOf(Buffer.from(bytes.slice(0, 4), "latin1"));
  return encoding === undefined ? undefined : unsupportedEncoding(file, encoding);
}

const SPLICE_AFTER_HIGH_BYTE = /[\x81-\xfe]\\[ \t]*(?:\r\n?|\n)/;

/**
 * In Shift-JIS, Big5 and GBK, the second byte of some characters is a backslash. At the end of a `//` comment it joins
 * the next line to the comment, and that line's code vanishes with no error. `bytes` has one character for each byte.
 */
export function swallowedLineFault(file: string, bytes: string): Diagnostic | undefined {
  if (!SPLICE_AFTER_HIGH_BYTE.test(bytes)) return undefined;
  // Compilers allow spaces between the backslash and the end of the line.
  const text = bytes.replace(/\r\n?/g, "\n").replace(/\\[ \t]+\n/g, "\\\n");
  for (const { 0: token, index } of text.matchAll(LITERAL_OR_COMMENT)) {
    if (!token.startsWith("//")) continue;
    const rows = token.split("\n");
    const row = rows.findIndex(
      (each, at) =>
        /[\x81-\xfe]\\$/.test(each) &&
        !isUtf8(Buffer.from(each, "latin1")) &&
        /^\s*(?!\/\/)\S/.test(rows[at + 1] ?? ""),
    );
    if (row >= 0) return commentSwallowsLine({ file, line: text.slice(0, index).split("\n").length + row });
  }
  return undefined;
}
