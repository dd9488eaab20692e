/** Collects indented lines, and remembers which declaration each run of them is for. */
import type { Quoted } from "../plan/plan.js";
import type { GeneratedSource, Origin } from "./source.js";

export class Writer {
  private readonly lines: string[] = [];
  private readonly origins: Origin[] = [];
  private depth = 0;
  private key = "";
  private readonly owners = new Map<string, string>();

  constructor(readonly language: "c" | "c++" = "c") {}

  /** Each line of `text` is indented. With no text, a blank line. */
  line(text = ""): void {
    for (const each of text.split("\n")) this.lines.push(each === "" ? "" : `${"    ".repeat(this.depth)}${each}`);
  }

  /** Leaves one blank line, however often it is asked. */
  gap(): void {
    if (this.lines.length > 0 && this.lines.at(-1) !== "") this.line();
  }

  indented(body: () => void): void {
    this.depth++;
    body();
    this.depth--;
  }

  /** A line one level further out, such as a label. */
  outdented(text: string): void {
    this.depth--;
    this.line(text);
    this.depth++;
  }

  block(opening: string, body: () => void, closing = "}"): void {
    this.line(`${opening} {`);
    this.indented(body);
    this.line(closing);
  }

  /** What `body` writes exists for the declaration with this key. */
  owned(key: string | undefined, body: () => void): void {
    const [outer, firstLine] = [this.key, this.lines.length + 1];
    this.key = key ?? outer;
    body();
    if (key) this.origins.push({ firstLine, lastLine: this.lines.length, key });
    this.key = outer;
  }

  /** What `body` writes holds an expression from the configuration. */
  quoting(expression: Quoted | undefined, body: () => void): void {
    const firstLine = this.lines.length + 1;
    body();
    if (expression) this.origins.push({ firstLine, lastLine: this.lines.length, key: this.key, expression });
  }

  /** A missing symbol that this identifier's code needs is the fault of the declaration with this key. */
  own(identifier: string, key: string): void {
    this.owners.set(identifier, key);
  }

  finish(): GeneratedSource {
    return { text: `${this.lines.join("\n").trimEnd()}\n`, origins: this.origins, owners: this.owners };
  }
}
