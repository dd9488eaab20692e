/** Finds the comment that documents a declaration, from the text of its file. */
import { limits } from "../../model/limits.js";
import { cleanComment } from "./comment-text.js";
import { LITERAL_OR_COMMENT } from "./tokens.js";

interface Comment {
  readonly start: number;
  end: number;
  readonly column: number;
  /** Nothing but space comes before it on its line. */
  readonly startsLine: boolean;
}

/** A declaration's offsets in the file. */
export interface Span {
  readonly start: number;
  readonly end: number;
  /** A statement runs on to its semicolon, past macros that Clang does not count as part of it. */
  readonly form: "statement" | "definition" | "enum member" | "macro";
}

const BANNER =
  /copyright\s*:?\s*(\(c\)|\xc2?\xa9|\d{4})|SPDX-|permission is hereby|licen[sc]ed under|all rights reserved|general public licen[sc]e|public domain|disclaims copyright|[@\\](file|mainpage|defgroup|addtogroup)\b|[@\\][{}]/i;
const BLANK_LINE = /\n[ \t\r]*\n/;
/** Bounds the text that is looked at for each declaration. */
const LONGEST_GAP = 400;

/** The index of the first item for which `isPast` holds. */
function firstWhere<T>(items: readonly T[], isPast: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isPast(items[middle] as T)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function withoutParentheses(text: string): string {
  const shorter = text.replace(/\([^()]*\)/g, "");
  return shorter === text ? text : withoutParentheses(shorter);
}

/** A run of one-line comments that start in the same column counts as one. */
function scan(text: string): Comment[] {
  const comments: Comment[] = [];
  let previousOpener = "";
  for (const { 0: token, index: start } of text.matchAll(LITERAL_OR_COMMENT)) {
    if (token[0] !== "/") continue;
    const lineStart = text.lastIndexOf("\n", start) + 1;
    const before = text.slice(lineStart, start).replace(/^\xef\xbb\xbf/, "");
    const [column, startsLine, end] = [before.length, /^[ \t\f]*$/.test(before), start + token.length];
    const opener = token.includes("\n") ? "" : (/^\/[/*][/*!]?/.exec(token)?.[0] ?? "");
    const last = comments.at(-1);
    const continues = last && startsLine && opener !== "" && opener === previousOpener && column === last.column;
    if (continues && /^[ \t\r]*\n$/.test(text.slice(last.end, lineStart))) last.end = end;
    else comments.push({ start, end, column, startsLine });
    previousOpener = opener;
  }
  return comments;
}

export class FileComments {
  private readonly comments: readonly Comment[];

  /** `anchors` are the offsets of the file's declarations, in order: no comment is taken from across one. */
  constructor(
    private readonly text: string,
    private readonly anchors: readonly number[],
  ) {
    this.comments = scan(text);
  }

  docFor(span: Span): string | undefined {
    const before = this.comments[firstWhere(this.comments, ({ end }) => end > span.start) - 1];
    const after = this.comments[firstWhere(this.comments, ({ start }) => start >= span.end)];
    const gapAbove = before && this.gapAbove(before, span);
    const gapBelow = after && this.gapBelow(after, span);
    const isTrailing = gapBelow !== undefined && !gapBelow.includes("\n");
    const candidates = [
      isTrailing && this.pointsBack(after) && after,
      gapAbove !== undefined && !BLANK_LINE.test(gapAbove) && before,
      isTrailing && after,
      gapBelow !== undefined && this.followsDirectly(after, gapBelow) && !this.endsGroup(span) && after,
      gapAbove !== undefined && this.isMarkedAsDoc(before) && before,
    ];
    for (const comment of candidates) {
      const raw = comment
        ? this.text.slice(comment.start, Math.min(comment.end, comment.start + limits.commentBytes))
        : "";
      const doc = raw === "" || BANNER.test(raw) ? "" : cleanComment(raw);
      if (doc !== "") return doc;
    }
    return undefined;
  }

  private opener(comment: Comment | undefined): string {
    return comment ? this.text.slice(comment.start, comment.start + 4) : "";
  }

  private pointsBack(comment: Comment | undefined): boolean {
    return /^\/[*/][*/!]</.test(this.opener(comment));
  }

  private isMarkedAsDoc(comment: Comment | undefined): boolean {
    return /^\/(\*[*!]|\/[/!])[^*/]/.test(this.opener(comment));
  }

  private hasAnchorBetween(from: number, to: number): boolean {
    return (this.anchors[firstWhere(this.anchors, (anchor) => anchor >= from)] ?? to) < to;
  }

  /** The text from the comment down to the declaration, if nothing else could claim the comment. */
  private gapAbove(comment: Comment, span: Span): string | undefined {
    if (!comment.startsLine || this.pointsBack(comment) || span.start - comment.end > LONGEST_GAP) return undefined;
    const gap = this.text.slice(comment.end, span.start);
    const code = gap.replace(/^[ \t]*#[ \t]*if.*$/gm, "").replace(/#[ \t]*define[ \t]+$/, "");
    const isClaimed = /[;,{}#]/.test(withoutParentheses(code)) || this.hasAnchorBetween(comment.end, span.start);
    return isClaimed ? undefined : gap;
  }

  /** The space between the declaration's last punctuation and the comment, if there is nothing else. */
  private gapBelow(comment: Comment, span: Span): string | undefined {
    if (comment.start - span.end > LONGEST_GAP || this.hasAnchorBetween(span.end, comment.start)) return undefined;
    const gap = withoutParentheses(this.text.slice(span.end, comment.start));
    const tail = span.form === "statement" ? /^(?:[^;,{}#]*;|[ \t]*,)?(\s*)$/ : /^[ \t]*[,;]?(\s*)$/;
    return tail.exec(gap)?.[1];
  }

  /** A comment below a run of macros is about all of them. */
  private endsGroup({ form, start }: Span): boolean {
    return form === "macro" && /#\s*define.*\r?\n.*$/.test(this.text.slice(Math.max(0, start - LONGEST_GAP), start));
  }

  /** In the style of zlib.h: on the next line, and set apart from whatever comes after. */
  private followsDirectly(comment: Comment | undefined, gap: string): boolean {
    if (!comment || BLANK_LINE.test(gap)) return false;
    if (this.isMarkedAsDoc(comment)) return this.pointsBack(comment);
    return /^[ \t\r]*(\n[ \t\r]*(\n|$|\}|#\s*endif)|$)/.test(this.text.slice(comment.end, comment.end + LONGEST_GAP));
  }
}
