/** Wrappers through which Python calls what C++ has given it: a function pointer or a `std::function`. */
import { whySignatureFails } from "../../mappings/cpp/registry.js";
import { assignable, spell } from "../../model/spelling.js";
import { type FunctionType, pointerTo, type Signature, type StandardType } from "../../model/types.js";
import type { FunctionPlan } from "../plan.js";
import type { CppScope } from "./scope.js";
import { planCppWrapper } from "./wrapper.js";

interface Callee {
  readonly key: string;
  readonly name: string;
  readonly prototype: string;
  readonly getter: "frl_get_callee" | "frl_get_callable";
  /** Given the span that holds it. */
  text(span: string): string;
}

function planIndirect(signature: Signature, callee: Callee, scope: CppScope): FunctionPlan {
  const id = scope.functionIds.take(`call ${callee.name}`);
  let span = "";
  const wrapper = planCppWrapper(
    {
      id,
      name: callee.name,
      signature,
      notes: scope.annotations.ofUndeclared(signature),
      isMethod: false,
      prepare(frame) {
        span = frame.local("callee");
        frame.spans.push(span);
        frame.steps.push({ kind: "check", failed: `${callee.getter}(${scope.names.self}, &${span}) < 0` });
      },
      invoke: (args) => `${callee.text(span)}(${args.join(", ")})`,
    },
    scope,
  );
  return {
    ...wrapper,
    key: callee.key,
    id,
    name: callee.name,
    prototype: callee.prototype,
    doc: `C++: ${callee.prototype}`,
  };
}

export function planFunctionCaller({ spelling }: StandardType, signature: Signature, scope: CppScope): FunctionPlan {
  const text = (span: string): string => `(*static_cast<${spelling} *>(frl_data(&${span})))`;
  return planIndirect(
    signature,
    { key: `type:${spelling}`, name: "function", prototype: spelling, getter: "frl_get_callable", text },
    scope,
  );
}

export function planPointerCaller(type: FunctionType, typeId: string, scope: CppScope): FunctionPlan | undefined {
  const key = `caller:${typeId}`;
  if (type.isVariadic || whySignatureFails(type, "in", scope) || scope.selection.unavailable(key)) return undefined;
  const prototype = spell(pointerTo(assignable(type)), scope.lookup);
  const text = (span: string): string => `((${prototype})frl_code_of(&${span}))`;
  return planIndirect(type, { key, name: "function pointer", prototype, getter: "frl_get_callee", text }, scope);
}
