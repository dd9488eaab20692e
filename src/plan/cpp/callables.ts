/** Gathers bindings under their Python names. */

import type { Identifiers } from "../../mappings/c-text.js";
import { joinPath, lastName, scopeOf } from "../../surface/cpp/naming.js";
import { protocolsTurnedOff } from "../../surface/cpp/protocols.js";
import type { Binding } from "./bindings.js";
import type { CallablePlan } from "./plan.js";

/** Python cannot tell `const T &` from `T &&`, or `long` from `long long`, so only one of each such pair could be reached. */
function distinct(bindings: readonly Binding[]): Binding[] {
  const takesRvalue = ({ function: { prototype } }: Binding): number => Number(prototype.includes("&&"));
  const chosen = new Map<string, Binding>();
  for (const binding of bindings.toSorted((one, other) => takesRvalue(one) - takesRvalue(other))) {
    const { parameters } = binding.function.signature;
    const identity = JSON.stringify([
      binding.patterns,
      parameters.map((each) => [each.default === undefined, each.passing]),
    ]);
    if (!chosen.has(identity)) chosen.set(identity, binding);
  }
  const reachable = new Set(chosen.values());
  return bindings.filter((binding) => reachable.has(binding));
}

export function gather(bindings: readonly Binding[], ids: Identifiers): CallablePlan[] {
  const groups = new Map<string, Binding[]>();
  for (const binding of bindings) groups.set(binding.path, [...(groups.get(binding.path) ?? []), binding]);
  return [...groups].map(([path, group]) => ({
    id: ids.take(path.replace(/__(\w+)__$/, "$1")),
    path,
    isMethod: group.some((binding) => binding.function.isMethod),
    isOperator: group.every((binding) => binding.isOperator),
    overloads: distinct(group),
  }));
}

/** Adds the attributes that are None. `inherits` says whether a base of the class at a path has a method. */
export function withProtocolsOff(
  callables: readonly CallablePlan[],
  inherits: (classPath: string, name: string) => boolean,
): CallablePlan[] {
  const paths = new Set(callables.map(({ path }) => path));
  const turnedOff = callables.flatMap(({ path, overloads }): CallablePlan[] => {
    const name = protocolsTurnedOff.get(lastName(path));
    // A checked index ends the loop by itself.
    const isBounded = name === "__iter__" && overloads.every(({ checksIndex }) => checksIndex);
    if (
      name === undefined ||
      isBounded ||
      paths.has(joinPath(scopeOf(path), name)) ||
      (name === "__iter__" && inherits(scopeOf(path), name))
    )
      return [];
    return [{ id: "", path: joinPath(scopeOf(path), name), isMethod: false, isOperator: false, overloads: [] }];
  });
  return [...callables, ...turnedOff];
}
