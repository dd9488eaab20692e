/** Turns a comment into plain text. */
import { decodeBytes } from "./tokens.js";

const RULE = /^\s*[*/=#~_-]{4,}\s*$/;

function dedent(lines: readonly string[]): string[] {
  const indents = lines.filter((line) => line !== "").map((line) => line.length - line.trimStart().length);
  const indent = indents.reduce((least, other) => Math.min(least, other), Number.POSITIVE_INFINITY);
  return lines.map((line) => line.slice(indent));
}

function blockLines(comment: string): string[] {
  const body = comment.replace(/\*+\/$/, "").replace(/^\/\**!?<?/, "");
  const [first = "", ...rest] = body.split("\n").map((line) => line.trimEnd());
  const hasGutter = rest.every((line) => line === "" || /^\s*\*/.test(line));
  const lines = hasGutter ? rest.map((line) => line.replace(/^\s*\*+/, "").replace(/\s+\*+$/, "")) : rest;
  return [first.trim(), ...dedent(lines.map((line) => (RULE.test(line) ? "" : line)))];
}

function oneLineTexts(comments: readonly string[]): string[] {
  const texts = comments.map((comment) => {
    const text = comment.trim();
    const inner = text.startsWith("/*") ? text.replace(/\*+\/$/, "").replace(/^\/\**/, "") : text.replace(/^\/+/, "");
    return RULE.test(inner) ? "" : inner.replace(/^!?<?/, "").trimEnd();
  });
  return dedent(texts);
}

/** `bytes` is one block comment, or a run of one-line comments. */
export function cleanComment(bytes: string): string {
  const comment = decodeBytes(bytes)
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
