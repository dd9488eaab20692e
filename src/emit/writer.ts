/** Collects indented lines, and remembers which declaration each run of them is for. */

import type { Quoted } from "../plan/plan.js";
import { freeWordsOf, hiddenName, restoring, suspending, undefining } from "./shield.js";
import type { GeneratedSource, Macro, Origin, RuntimeInclude } from "./source.js";

export class Writer {
  private readonly lines: string[] = [];
  private readonly origins: Origin[] = [];
  private depth = 0;
  private key = "";
  private readonly owners = new Map<string, string>();

  private readonly macros: Macro[] = [];
  private runtimeInclude: RuntimeInclude | undefined;

  private suspension: { readonly names: readonly string[]; readonly macros: ReadonlySet<string> } | undefined;
  private isSuspended = false;
  private isQuoting = false;
  /** The text of the lines that hold expressions from the configuration. */
  readonly quoted: string[] = [];

  constructor(readonly language: "c" | "c++" = "c") {}

  /** From here on, these macros are defined only in lines that use one of the user's `macros` on purpose. */
  suspend(names: readonly string[], macros: readonly string[]): void {
    if (names.length > 0) this.suspension = { names, macros: new Set(macros) };
  }

  private switchMacrosFor(text: string): void {
    if (!this.suspension || text === "") return;
    const { names, macros } = this.suspension;
    const subject = this.key.slice(this.key.indexOf(":") + 1);
    const usesMacro = this.isQuoting || (macros.has(subject) && freeWordsOf(text).has(subject));
    if (usesMacro !== this.isSuspended) return;
    this.isSuspended = !usesMacro;
    this.lines.push(...(usesMacro ? restoring(names) : suspending(names)));
  }

  /** Each line of `text` is indented. With no text, a blank line. */
  line(text = ""): void {
    this.switchMacrosFor(text);
    if (this.isQuoting) this.quoted.push(text);
    for (const each of text.split("\n")) this.lines.push(each === "" ? "" : `${"    ".repeat(this.depth)}${each}`);
  }

  define(name: string, value = ""): void {
    this.macros.push({ name, value });
    this.line(`#define ${name} ${value}`.trimEnd());
  }

  /** Writes `text`, which includes or holds `ferrule.h`, with the `hidden` names renamed inside it. */
  includeRuntime(text: string, hidden: readonly string[]): void {
    for (const name of hidden) this.define(name, hiddenName(name));
    this.runtimeInclude = { line: this.lines.length + 1, macros: [...this.macros] };
    this.line([text, ...undefining(hidden)].join("\n"));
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
    const [outer, firstLine] = [this.isQuoting, this.lines.length + 1];
    this.isQuoting ||= expression !== undefined;
    body();
    this.isQuoting = outer;
    if (expression) this.origins.push({ firstLine, lastLine: this.lines.length, key: this.key, expression });
  }

  /** If the code named `identifier` needs an undefined symbol, the declaration with this key is dropped. */
  own(identifier: string, key: string): void {
    this.owners.set(identifier, key);
  }

  finish(): GeneratedSource {
    const { origins, owners, runtimeInclude } = this;
    return { text: `${this.lines.join("\n").trimEnd()}\n`, origins, owners, runtimeInclude };
  }
}
