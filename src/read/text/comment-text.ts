/** Turns a comment into plain text. */
import { isUtf8 } from "node:buffer";
import { decodeBytes } from "./tokens.js";

const RULE = /^\s*[*/=#~_-]{4,}\s*$/;
/** It starts only at the first star of a run, or a long run would take quadratic time. */
const CLOSER = /(?<!\*)\*+\/$/;

function dedent(lines: readonly string[]): string[] {
  const indents = lines.filter((line) => line !== "").map((line) => line.length - line.trimStart().length);
  const indent = indents.reduce((least, other) => Math.min(least, other), Number.POSITIVE_INFINITY);
  return lines.map((line) => line.slice(indent));
}

function blockLines(comment: string): string[] {
  const body = comment.replace(CLOSER, "").replace(/^\/\**!?<?/, "");
  const [first = "", ...rest] = body.split("\n").map((line) => line.trimEnd());
  const hasGutter = rest.every((line) => line === "" || /^\s*\*/.test(line));
  const lines = hasGutter ? rest.map((line) => line.replace(/^\s*\*+/, "").replace(/(?<!\s)\s+\*+$/, "")) : rest;
  return [first.trim(), ...dedent(lines.map((line) => (RULE.test(line) ? "" : line)))];
}

function oneLineTexts(comments: readonly string[]): string[] {
  const texts = comments.map((comment) => {
    const text = comment.trim();
    const inner = text.startsWith("/*") ? text.replace(CLOSER, "").replace(/^\/\**/, "") : text.replace(/^\/+/, "");
    return RULE.test(inner) ? "" : inner.replace(/^!?<?/, "").trimEnd();
  });
  return dedent(texts);
}

/** Latin-1 has only control characters at 0x81 to 0x9F, where Shift-JIS starts its kana and commonest kanji. */
function decodeComment(bytes: string): string {
  const buffer = /[\x81-\x9f]/.test(bytes) ? Buffer.from(bytes, "latin1") : undefined;
  if (!buffer || isUtf8(buffer)) return decodeBytes(bytes);
  try {
    const text = new TextDecoder("shift_jis", { fatal: true }).decode(buffer);
    if (/[\u3040-\u30ff\u4e00-\u9fff]{2}/.test(text) && !/[\uff61-\uff9f]/.test(text)) return text;
  } catch {
    // It is in some other encoding.
  }
  return decodeBytes(bytes);
}

/** `bytes` is one block comment, or a run of one-line comments. */
export function cleanComment(bytes: string): string {
  const comment = decodeComment(bytes)
    .replace(/\r\n?/g, "\n")
    .replaceAll("\t", "    ")
    .replace(/[^\P{Cc}\n]/gu, "");
  const rows = comment.split("\n");
  const isRun = comment.startsWith("//") || (rows[0] ?? "").trimEnd().endsWith("*/");
  const lines = (isRun ? oneLineTexts(rows) : blockLines(comment)).map((line) => (RULE.test(line) ? "" : line));
  return lines
    .join("\n")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
}
