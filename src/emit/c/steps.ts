/** Prints planned steps. */
import type { Body, Step } from "../../plan/plan.js";
import type { Writer } from "../writer.js";

const MAX_LINE = 110;

/** The statements with which a function gives up, given the expression that raises. */
export type Exit = (raise: string | undefined) => readonly string[];

function writeCheck(writer: Writer, failed: string, statements: readonly string[]): void {
  const opening = `if (${failed})`;
  const [first] = statements;
  if (statements.length === 1 && opening.length + (first?.length ?? 0) < MAX_LINE) writer.line(`${opening} ${first}`);
  else writer.block(opening, () => writer.line(statements.join("\n")));
}

function writeStep(writer: Writer, step: Step, exit: Exit): void {
  switch (step.kind) {
    case "do":
      writer.line(step.code);
      break;
    case "check":
      writeCheck(writer, step.failed, exit(step.raise));
      break;
    case "if":
      writer.block(`if (${step.condition})`, () => {
        writeSteps(writer, step.steps, exit);
        if (!step.otherwise) return;
        writer.outdented("} else {");
        writeSteps(writer, step.otherwise, exit);
      });
  }
}

export function writeSteps(writer: Writer, steps: readonly Step[], exit: Exit): void {
  for (const step of steps)
    writer.owned(step.key, () => writer.quoting(step.quoted, () => writeStep(writer, step, exit)));
}

export function writeLocals(writer: Writer, { locals, spans }: Body): void {
  for (const local of locals) writer.line(`${local};`);
  if (spans.length > 0) writer.line(`frl_span ${spans.join(", ")};`);
}

export function writeEachSpan(writer: Writer, { spans }: Body, action: "frl_prepare" | "frl_release"): void {
  for (const span of spans) writer.line(`${action}(&${span});`);
}

export function jumpTo(label: string): Exit {
  return (raise) => [...(raise === undefined ? [] : [`${raise};`]), `goto ${label};`];
}

export function canFail(steps: readonly Step[]): boolean {
  return steps.some(
    (step) => step.kind === "check" || (step.kind === "if" && canFail([...step.steps, ...(step.otherwise ?? [])])),
  );
}
