/** Plans the C++ class that lets a Python subclass override virtual functions. */

import { type Decision, type Expression, implied, type ValueNotes } from "../../infer/annotations.js";
import { declarable } from "../../mappings/cpp/context.js";
import type { VirtualMethod } from "../../model/cpp.js";
import type { RecordDeclaration } from "../../model/declarations.js";
import { spell } from "../../model/spelling.js";
import { isScalar, type Parameter, targetOf, unqualified } from "../../model/types.js";
import { overrideName } from "../../surface/cpp/naming.js";
import { type Binding, type BindingSite, planBinding, selfParameter, whyUncallable } from "./bindings.js";
import type { OverridePlan, PeerPlan } from "./plan.js";
import type { CppScope } from "./scope.js";

function planOverride(method: VirtualMethod, className: string, scope: CppScope): OverridePlan | undefined {
  const name = overrideName(method, scope.annotations);
  // A private function could not be called if Python turned out not to override it.
  if (name === undefined || method.isVariadic || (method.access === "private" && !method.isPure)) return undefined;
  // The function's own notes say what its parameters are, such as which is an array's length.
  const known = method.functionName === undefined ? undefined : scope.annotations.functions.get(method.functionName);
  const params =
    known?.params.slice(1).map(({ shape, as, dir }) => ({
      ...(shape && { shape: withoutSelf(shape) }),
      ...(as && { as }),
      ...(dir && !shape && { dir }),
    })) ?? [];
  const callback = scope.throwingCallback(
    { ...method, ...unqualified, kind: "function" },
    { callback: { params, returns: {} } },
    `${className}.${name}`,
  );
  if (!callback) return undefined;

  const declared = method.params.map(
    ({ written, type }, index) => `${declarable(written ?? spell(type, scope.lookup))} argument${index + 1}`,
  );
  const args = method.params.map((_, index) => `std::forward<decltype(argument${index + 1})>(argument${index + 1})`);
  const result = declarable(method.writtenResult ?? spell(method.result, scope.lookup));
  const self = method.qualifiers.includes("&&") ? "std::move(*this)." : "";
  const isHidden = method.access === "protected" && !method.isPure && method.operator === undefined;
  return {
    pythonName: name,
    declaration: [`${result} ${method.simpleName}(${declared.join(", ")})`, method.qualifiers, "override"]
      .filter(Boolean)
      .join(" "),
    callbackRef: callback.ref,
    trampoline: callback.symbol,
    args,
    inherited: method.isPure ? undefined : `${self}${method.definedIn}::${method.simpleName}`,
    protectedMethod: isHidden ? method : undefined,
  };
}

/** A callback's parameters are counted without `self`. */
function withoutSelf(shape: Decision<readonly Expression[]>): Decision<readonly Expression[]> {
  const value = shape.value.map((extent) => ({
    ...extent,
    parts: extent.parts.map((part) => (part.kind === "parameter" ? { ...part, index: part.index - 1 } : part)),
  }));
  return { ...shape, value };
}

/** Undefined if there is nothing to override, or if Python could not implement every pure function. */
export function planPeer(record: RecordDeclaration, className: string, scope: CppScope): PeerPlan | undefined {
  const key = `peer:${record.id}`;
  const { virtuals = [], traits } = record.cpp ?? {};
  if (!traits?.isPolymorphic || traits.isFinal || scope.selection.unavailable(key)) return undefined;
  scope.currentKey = key;
  const planned = virtuals.map((method) => ({ method, override: planOverride(method, className, scope) }));
  if (planned.some(({ method, override }) => method.isPure && !override)) return undefined;
  const overrides = planned.flatMap(({ override }) => override ?? []);
  const names = new Set(virtuals.flatMap((method) => overrideName(method, scope.annotations) ?? []));
  const sealed = [...names].filter((name) => !overrides.some((each) => each.pythonName === name));
  return {
    key,
    symbol: `ferrule_${scope.functionIds.take(`peer ${className}`)}`,
    base: record.spelling,
    overrides,
    sealed,
  };
}

/** An override is public in the peer, and goes on to C++ when it is bypassed. That gives `super()` a protected function. */
export function planProtectedCalls(
  record: RecordDeclaration,
  className: string,
  peer: PeerPlan,
  scope: CppScope,
): Binding[] {
  return peer.overrides.flatMap(({ pythonName: name, protectedMethod: method }, index): Binding[] => {
    const key = `protected:${record.id} ${index}`;
    if (!method || scope.selection.unavailable(key)) return [];
    const params = method.params.map(({ default: _, ...parameter }) => parameter);
    const signature = { ...method, params: [selfParameter(record.id, false), ...params] };
    if (whyUncallable(signature, scope)) return [];
    const qualifiedName = `${method.definedIn}::${method.simpleName}`;
    const precautions = scope.annotations.ofUndeclared(signature);
    const site: BindingSite = {
      key,
      path: scope.namespace.groupPath(className, name),
      name: qualifiedName,
      prototype: `protected ${qualifiedName}(${params.map(({ written }) => written).join(", ")})`,
      signature,
      notes: {
        params: signature.params.map((each, index) => ({ ...precautions.params[index], ...notesByType(each) })),
        returns: targetOf(method.result) ? { owner: implied(0) } : {},
      },
      isMethod: true,
      virtualName: name,
      invoke: ([self, ...args]) => `frl::peer_of<${peer.symbol}>(${self}).${method.simpleName}(${args.join(", ")})`,
    };
    return [planBinding(site, scope)];
  });
}

function notesByType({ type }: Parameter): ValueNotes {
  const isUpdated = type.kind === "pointer" && type.reference === "lvalue" && isScalar(type.target);
  return isUpdated ? { dir: implied("inout") } : {};
}
