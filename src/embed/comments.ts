/** Docstrings as comments, which read the same in C and in TypeScript. */
import type { Writer } from "../emit/writer.js";

/** Nothing in the text can end the comment, join lines or upset a compiler. Paragraphs may be empty. */
export function writeDoc(out: Writer, ...paragraphs: readonly string[]): void {
  const lines = paragraphs
    .filter(Boolean)
    .join("\n\n")
    .replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, "$& ")
    .replace(/(?![\n\t])[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, " ")
    .split("\n")
    .map((line) => line.trimEnd());
  if (lines.length > 1) out.line(["/**", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"].join("\n"));
  else if (lines[0]) out.line(`/** ${lines[0]} */`);
}
