/** The lines of the checked files, for excerpts and for the comments that silence findings. */
import { readIfPresent } from "../../toolchain/files.js";
import type { Finding } from "../findings.js";

const IGNORE = /ferrule:\s*ignore\[([^\]]*)\]/g;
const ONLY_COMMENT = /^\s*(\/\/|\/\*.*\*\/\s*$)/;

export class SourceLines {
  private readonly files = new Map<string, string[]>();

  /** With one character for each byte, as Clang counts columns. */
  bytesAt(file: string, line: number): string {
    const lines =
      this.files.get(file) ??
      readIfPresent(file)
        ?.toString("latin1")
        .split(/\r\n?|\n/) ??
      [];
    this.files.set(file, lines);
    return lines[line - 1] ?? "";
  }

  /** The text before a column, and the whole line. */
  textAt(file: string, line: number, column: number): { before: string; whole: string } {
    const bytes = Buffer.from(this.bytesAt(file, line), "latin1");
    return { before: bytes.subarray(0, column - 1).toString(), whole: bytes.toString() };
  }

  /** The comment is on the finding's line, or alone on the line above. For a leak it may also be where the path starts. */
  silences(finding: Finding): boolean {
    const places = finding.rule === "leak" ? [finding, ...finding.path.slice(0, 1)] : [finding];
    return places.some(({ file, line }) => {
      const above = this.bytesAt(file, line - 1);
      const text = `${ONLY_COMMENT.test(above) ? above : ""} ${this.bytesAt(file, line)}`;
      return [...text.matchAll(IGNORE)].some(([, rules = ""]) => rules.split(/[\s,]+/).includes(finding.rule));
    });
  }
}
