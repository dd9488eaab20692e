/** Prints every function's wrapper. Functions with equal steps share one body, and each passes it its own table entry. */

import type { FixedNames, FunctionPlan, WrapperTemplate } from "../../plan/plan.js";
import type { Writer } from "../writer.js";
import { opening, symbolOf, wrapperParameters, writeBody, writeForwarder, writeFunction } from "./functions.js";
import { comment } from "./text.js";

function writeSharedBody(writer: Writer, plan: FunctionPlan, template: WrapperTemplate, names: FixedNames): string {
  const symbol = `ferrule_like_${plan.id}`;
  const declaration = `FRL_SHARED_BODY PyObject *${symbol}(${wrapperParameters(names)}, frl_function *${names.function})`;
  const { body, returns } = template;
  writer.gap();
  writer.owned(plan.key, () =>
    writer.block(declaration, () => writeBody(writer, { ...plan, body, returns }, names, names.function)),
  );
  return symbol;
}

function writeUser(writer: Writer, plan: FunctionPlan, shared: string, names: FixedNames): void {
  const { self, args, count, keywords } = names;
  writer.gap();
  writer.owned(plan.key, () => {
    writer.line(comment(plan.prototype));
    writer.block(opening(symbolOf(plan), names), () =>
      writer.line(`return ${shared}(${self}, ${args}, ${count}, ${keywords}, FRL_FUNCTION(${plan.id}));`),
    );
    if (plan.isMethod) writeForwarder(writer, plan, names);
  });
}

export function writeWrappers(writer: Writer, functions: readonly FunctionPlan[], names: FixedNames): void {
  const uses = new Map<string | undefined, number>();
  for (const { template } of functions) uses.set(template?.identity, (uses.get(template?.identity) ?? 0) + 1);
  const written = new Map<string, string>();
  for (const plan of functions) {
    const { template } = plan;
    if (!template || uses.get(template.identity) === 1) {
      writeFunction(writer, plan, names);
      continue;
    }
    const shared = written.get(template.identity) ?? writeSharedBody(writer, plan, template, names);
    written.set(template.identity, shared);
    writeUser(writer, plan, shared, names);
  }
}
