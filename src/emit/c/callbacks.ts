/** Prints the C functions through which C reaches Python, and those that free what Python owns. */
import { cString } from "../../mappings/c-text.js";
import type { CallbackPlan, DestructorPlan, FixedNames, Step } from "../../plan/plan.js";
import type { Writer } from "../writer.js";
import { jumpTo, writeEachSpan, writeLocals, writeSteps } from "./steps.js";

function writeTrampolineBody(writer: Writer, plan: CallbackPlan, names: FixedNames): void {
  const { body, arity } = plan;
  const { run, args, results, result, returned, done } = names;
  const leave = plan.result ? `return ${result};` : "return;";
  writer.line(`frl_invocation ${run};`);
  if (arity > 0) writer.line(`PyObject *${args}[${arity}] = {NULL};`);
  if (plan.resultCount > 0) writer.line(`PyObject *${results}[${plan.resultCount}];`);
  writer.line(`int ${returned} = 0;`);
  writeLocals(writer, body);
  writeSteps(writer, plan.result ? [plan.result] : [], jumpTo(done));
  writer.gap();
  writer.line(
    `if (!frl_begin_callback(&${run}, &ferrule_callback_${plan.id}, ${plan.userData ?? "frl_thunk_closure()"})) ${leave}`,
  );
  writeEachSpan(writer, body, "frl_prepare");
  writeSteps(writer, body.steps, jumpTo(done));
  writer.line(`${returned} = 1;`);
  writer.outdented(`${done}:`);
  writeEachSpan(writer, body, "frl_release");
  writer.line(`frl_end_callback(&${run}, ${arity > 0 ? args : "NULL"}, ${arity}, !${returned});`);
  if (plan.result) writer.line(leave);
}

/** The initialiser of its `frl_callback`. */
export function callbackEntry({ id, name, typeRef, arity, userData }: CallbackPlan): string {
  return `{${[cString(name), typeRef, arity, `(frl_code)ferrule_trampoline_${id}`, userData ? 1 : 0, "NULL"].join(", ")}}`;
}

export function writeCallback(writer: Writer, plan: CallbackPlan, names: FixedNames): void {
  writer.gap();
  writer.owned(plan.key, () => {
    writer.block(`static ${plan.declarator}`, () => writeTrampolineBody(writer, plan, names));
    writer.gap();
    writer.line(`static frl_callback ferrule_callback_${plan.id} = ${callbackEntry(plan)};`);
  });
}

function writePlainDestructor(writer: Writer, plan: DestructorPlan): void {
  const call = writer.language === "c++" ? `frl::destroy_safely([=] { ${plan.call}; })` : plan.call;
  writer.line(plan.releasesGil ? `frl_release_gil();\n${call};\nfrl_acquire_gil();` : `${call};`);
}

function writeCheckedDestructor(writer: Writer, steps: readonly Step[], { run, call, done }: FixedNames): void {
  const writeCall = () => writeSteps(writer, steps, jumpTo(done));
  writer.line(`frl_destruction ${run};\nfrl_call ${call};\nfrl_begin_destruction(&${run});`);
  if (writer.language === "c++") writer.block("frl::destroy_safely([&]", writeCall, "});");
  else writeCall();
  writer.line(`frl_end_destruction(&${run}, &${call});`);
}

export function writeDestructor(writer: Writer, plan: DestructorPlan, names: FixedNames): void {
  writer.gap();
  writer.own(plan.symbol, plan.key);
  writer.owned(plan.key, () =>
    writer.block(`static void ${plan.symbol}(void *${names.value})`, () =>
      plan.checkedSteps ? writeCheckedDestructor(writer, plan.checkedSteps, names) : writePlainDestructor(writer, plan),
    ),
  );
}
