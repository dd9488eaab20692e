/**
 * Questions that only the compiler can answer, each a declaration after the preamble. A reader asks as it goes. What
 * the current parse does not yet hold is `pending`, and the model is read again from a parse that does.
 */
import type { Cursor } from "../../clang/ast.js";
import type { ClangMessage } from "../../clang/unit.js";
import { errorsAmong } from "../input/errors.js";
import { Appendix } from "../macros/appendix.js";
import { isInMainFile } from "../places.js";
import { PROBE_SUPPORT } from "./probe-support.js";

/** `declaration` is the last one in the question. */
export type Answer = { readonly declaration: Cursor } | { readonly error: string } | "pending";

export function declarationIn(answer: Answer): Cursor | undefined {
  return answer !== "pending" && "declaration" in answer ? answer.declaration : undefined;
}

export function errorIn(answer: Answer): string | undefined {
  return answer !== "pending" && "error" in answer ? answer.error : undefined;
}

export class Probes {
  /** Once it is set, a new question is answered with `UNASKED`. */
  isClosed = false;
  private readonly lines = new Map<string, number>();
  private readonly answers = new Map<string, Answer>();
  private readonly appendix: Appendix;

  static readonly UNASKED = "its templates lead to ever more instances";

  constructor(preamble: string) {
    this.appendix = new Appendix(preamble);
    this.appendix.add(PROBE_SUPPORT);
  }

  get text(): string {
    return this.appendix.text;
  }

  get hasPending(): boolean {
    return this.lines.size > this.answers.size;
  }

  /** `question` is one line of declarations, which get a namespace of their own. */
  ask(question: string): Answer {
    const answer = this.answers.get(question);
    if (answer) return answer;
    if (this.isClosed) return { error: Probes.UNASKED };
    if (!this.lines.has(question)) {
      this.lines.set(question, this.appendix.add(`namespace ferrule_probe_${this.lines.size}_ { ${question} }`));
    }
    return "pending";
  }

  /** The answer is an alias of `type`. `opening` comes before it. */
  askType(type: string, opening = ""): Answer {
    return this.ask(`${opening}using ferrule_answer = ${type};`);
  }

  /** Takes the answers from a parse of `text`. */
  learn(messages: readonly ClangMessage[], namespaces: ReadonlyMap<string, Cursor>): void {
    const errors = new Map<number, string>();
    for (const { text, position, related = [] } of errorsAmong(messages).reverse()) {
      // An error inside a template has a note at the question that caused the instance.
      for (const each of [position, ...related]) if (each && isInMainFile(each)) errors.set(each.line, text);
    }
    for (const [at, [question, line]] of [...this.lines].entries()) {
      const declaration = namespaces.get(`ferrule_probe_${at}_`)?.children().at(-1);
      const error = errors.get(line);
      const isValid = error === undefined && declaration && !declaration.isInvalid;
      this.answers.set(question, isValid ? { declaration } : { error: error ?? "it does not compile" });
    }
  }
}
