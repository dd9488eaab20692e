/** One way to call something from Python, and the report's entry for the declaration behind it. */

import { whySignatureFails } from "../../mappings/cpp/registry.js";
import { type Parameter, pointerTo, type Signature, unqualified } from "../../model/types.js";
import type { Obstacle } from "../../surface/selection.js";
import type { FunctionPlan } from "../plan.js";
import { cautionOf } from "../safety.js";
import type { OverloadPlan } from "./plan.js";
import type { CppScope } from "./scope.js";
import { type CppCall, type CppWrapper, planCppWrapper } from "./wrapper.js";

export interface Binding extends OverloadPlan {
  readonly path: string;
  readonly isOperator: boolean;
  readonly wrapper: CppWrapper;
}

export interface BindingSite extends Omit<CppCall, "id"> {
  readonly key: string;
  readonly path: string;
  /** The declaration as the header writes it. */
  readonly prototype: string;
  readonly doc?: string | undefined;
  readonly isOperator?: boolean;
  readonly isConversion?: boolean;
  readonly isConst?: boolean;
  readonly checksIndex?: boolean;
  readonly native?: FunctionPlan["native"];
}

export function planBinding(site: BindingSite, scope: CppScope): Binding {
  const { key, path, prototype, isConst, deprecation, native } = site;
  scope.currentKey = key;
  const id = scope.functionIds.take(path.replace(/__(\w+)__$/, "$1"));
  const wrapper = planCppWrapper({ ...site, id }, scope);
  const doc = [site.doc, `C++: ${prototype}`].filter(Boolean).join("\n\n");
  const plan = {
    ...wrapper,
    key,
    id,
    name: path.replace(/\.__init__$/, ""),
    prototype,
    isConst,
    doc,
    caution: cautionOf(site.notes, wrapper),
    deprecation,
    native,
  };
  return {
    path,
    function: plan,
    patterns: wrapper.patterns,
    isConversion: site.isConversion ?? false,
    checksIndex: site.checksIndex ?? false,
    isOperator: site.isOperator ?? false,
    wrapper,
  };
}

export function whyUncallable(signature: Signature, scope: CppScope): Obstacle | undefined {
  if (signature.isVariadic)
    return { reason: "it is variadic", remedy: "declare the fixed forms that you need in `code` of ferrule.toml" };
  const reason =
    signature.params.length > 250 ? "it has more than 250 parameters" : whySignatureFails(signature, "in", scope);
  return reason === undefined ? undefined : { reason, remedy: "wrap it in a function in `code` of ferrule.toml" };
}

export function selfParameter(id: string, isConst: boolean): Parameter {
  return {
    name: "self",
    type: { ...pointerTo({ ...unqualified, kind: "record", id, isConst }), reference: "lvalue" },
    attributes: [],
  };
}

export function signatureWith(result: Signature["result"], ...params: readonly Parameter[]): Signature {
  return { result, params, isVariadic: false, hasPrototype: true };
}

export function withoutResult(site: BindingSite): BindingSite {
  const { resultBinding: _, ...signature } = site.signature;
  return {
    ...site,
    signature: { ...signature, result: { ...unqualified, kind: "void" } },
    notes: { ...site.notes, returns: {} },
    invoke: (args, frame) => `(void)${site.invoke(args, frame)}`,
  };
}
