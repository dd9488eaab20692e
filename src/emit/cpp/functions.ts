/** Prints C++ wrappers and trampolines. Destructors do the cleaning up, and every exception is caught before it reaches C. */
import type { CatchPlan, ConverterPlan } from "../../plan/cpp/plan.js";
import type { Body, CallbackPlan, FixedNames, FunctionPlan } from "../../plan/plan.js";
import { callbackEntry } from "../c/callbacks.js";
import { opening, symbolOf, writeBindingCheck, writeKernel } from "../c/functions.js";
import { writeSteps } from "../c/steps.js";
import { comment } from "../c/text.js";
import type { Writer } from "../writer.js";

/** A span outlives the C++ value that may point into it. */
function writeLocals(writer: Writer, { locals, spans }: Body): void {
  if (spans.length > 0) writer.line(`frl::span ${spans.join(", ")};`);
  for (const local of locals) writer.line(`${local};`);
}

function writeHandler(writer: Writer, { hasCall, onThrow = [] }: Body, { call }: FixedNames): void {
  if (onThrow.length > 0) writer.block(`if (frl_interrupt(&${call}))`, () => writeSteps(writer, onThrow, () => []));
  writer.line(hasCall && onThrow.length === 0 ? `return frl::raise_from(&${call});` : "return frl::raise_current();");
}

export function writeCppFunction(writer: Writer, plan: FunctionPlan, names: FixedNames): void {
  const { body } = plan;
  writer.gap();
  writer.own(symbolOf(plan), plan.key);
  writer.owned(plan.key, () => {
    writer.line(comment(plan.prototype));
    if (plan.kernel) writeKernel(writer, plan.id, plan.kernel, names);
    writer.block(opening(symbolOf(plan), names), () => {
      writeBindingCheck(writer, plan, names);
      writeLocals(writer, body);
      if (body.objectCount > 0) writer.line(`frl::objects<${body.objectCount}> ${names.results};`);
      writer.block("try", () => {
        writeSteps(writer, body.steps, (raise) => [`return ${raise ?? "NULL"};`]);
        writer.line(`return ${plan.returns};`);
        writer.outdented("} catch (...) {");
        writeHandler(writer, body, names);
      });
    });
  });
}

/** The steps are in a lambda, so that what they hold is released while the thread still has the GIL. */
function writeTrampolineBody(writer: Writer, plan: CallbackPlan, names: FixedNames): void {
  const { body, arity, ending } = plan;
  const { run, args, results, returned } = names;
  const begin = `frl_begin_callback(&${run}, &ferrule_callback_${plan.id}, ${plan.userData ?? "frl_thunk_closure()"})`;
  writer.line(`frl_invocation ${run};`);
  writeSteps(writer, plan.result ? [plan.result] : [], () => []);
  writer.block(`if (${begin})`, () => {
    if (arity > 0) writer.line(`PyObject *${args}[${arity}] = {};`);
    const steps = (): void => {
      if (plan.resultCount > 0) writer.line(`PyObject *${results}[${plan.resultCount}];`);
      writeLocals(writer, body);
      writeSteps(writer, body.steps, (raise) => [...(raise === undefined ? [] : [`${raise};`]), "return false;"]);
      writer.line("return true;");
    };
    writer.block(`bool ${returned} = frl::attempt([&]`, steps, "});");
    writer.line(
      `frl::end_callback(&${run}, ${arity > 0 ? args : "NULL"}, ${arity}, !${returned}, ${ending?.mayThrow ?? false});`,
    );
  });
  if (plan.result) writer.line(ending?.returns);
}

export function writeCppCallback(writer: Writer, plan: CallbackPlan, names: FixedNames): void {
  writer.gap();
  writer.owned(plan.key, () => {
    writer.block(`static ${plan.declarator}`, () => writeTrampolineBody(writer, plan, names));
    writer.gap();
    writer.line(`frl_callback ferrule_callback_${plan.id} = ${callbackEntry(plan)};`);
  });
}

/** A converter and a trampoline may each need the other, so all are declared first. */
export function writeConverters(
  writer: Writer,
  converters: readonly ConverterPlan[],
  callbacks: readonly CallbackPlan[],
): void {
  writer.gap();
  for (const { key, declaration } of converters) writer.owned(key, () => writer.line(`static ${declaration};`));
  for (const { key, declarator } of callbacks) writer.owned(key, () => writer.line(`static ${declarator};`));
  for (const { key, declaration, body } of converters) {
    writer.gap();
    writer.owned(key, () => writer.block(`static ${declaration}`, () => writer.line(body.join("\n"))));
  }
}

/** Each class has a function of its own, so that a symbol which copying it lacks can be traced to it. */
export function writeCatches(writer: Writer, catches: readonly CatchPlan[]): void {
  for (const [index, { key, spelling, copy }] of catches.entries()) {
    const opening = `FRL_NOINLINE static PyObject *ferrule_thrown_${index}(const ${spelling} &thrown)`;
    writer.gap();
    writer.own(`ferrule_thrown_${index}`, key);
    writer.owned(key, () => writer.block(opening, () => writer.line(`return ${copy};`)));
  }
  writer.gap();
  writer.block("static PyObject *ferrule_thrown_object()", () => {
    if (catches.length === 0) return writer.line("return nullptr;");
    writer.block("try", () => {
      writer.line("throw;");
      for (const [index, { key, spelling }] of catches.entries())
        writer.owned(key, () => {
          writer.outdented(`} catch (const ${spelling} &thrown) {`);
          writer.line(`return ferrule_thrown_${index}(thrown);`);
        });
      writer.outdented("} catch (...) {");
      writer.line("return nullptr;");
    });
  });
}
