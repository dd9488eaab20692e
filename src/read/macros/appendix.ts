import type { ClangMessage } from "../../clang/unit.js";
import { isInMainFile, lineCount } from "../places.js";

/** The preamble with questions after it, one to a line, so that Clang's messages can be matched to them. */
export class Appendix {
  private readonly parts: string[];
  private lines: number;

  constructor(preamble: string) {
    // The blank line ends whatever a trailing backslash would continue.
    this.parts = [preamble, "\n"];
    this.lines = lineCount(preamble) + 1;
  }

  get text(): string {
    return this.parts.join("");
  }

  /** Returns the number of the last line added. */
  add(text: string): number {
    this.parts.push(text, "\n");
    this.lines += lineCount(text) + 1;
    return this.lines;
  }
}

export function messagesByLine(messages: readonly ClangMessage[]): Map<number, ClangMessage[]> {
  const byLine = new Map<number, ClangMessage[]>();
  for (const message of messages) {
    const { position } = message;
    if (position && isInMainFile(position) && !byLine.get(position.line)?.push(message)) {
      byLine.set(position.line, [message]);
    }
  }
  return byLine;
}
