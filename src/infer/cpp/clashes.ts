/** In C++ a configured name has to be free only within its own class or namespace. */
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { CppName } from "../../model/cpp.js";
import type { Model } from "../../model/declarations.js";
import type { Annotations } from "../annotations.js";
import { type Named, nameClashes } from "../configured/names.js";

type Scoped = Named & { readonly scope: string };

/** Functions may share a name, since they are then overloads. */
export function cppNameClashes(
  model: Model,
  notes: Pick<Annotations, "functions" | "records" | "enumNames">,
): Diagnostic[] {
  const scoped = (cpp: CppName | undefined, name: string, renamed?: Named["renamed"]): Scoped => ({
    scope: cpp?.parent ?? cpp?.namespaces.join("::") ?? "",
    name: cpp?.requestedAs ?? cpp?.simpleName ?? name,
    renamed,
  });
  const functions = model.functions.flatMap(({ cpp, name }) => {
    const own = notes.functions.get(name);
    return own?.skip?.value || cpp?.role === "constructor" ? [] : [scoped(cpp, name, own?.name)];
  });
  const others = [
    ...model.records.map(({ cpp, id }) => scoped(cpp, id, notes.records.get(id)?.name)),
    ...model.enums.map(({ cpp, id }) => scoped(cpp, id, notes.enumNames.get(id))),
    ...model.constants.map(({ cpp, name }) => scoped(cpp, name)),
  ];
  const renamedScopes = new Set([...functions, ...others].filter(({ renamed }) => renamed).map(({ scope }) => scope));
  return [...renamedScopes].flatMap((scope) => {
    const isHere = (named: Scoped) => named.scope === scope;
    const byFinalName = new Map(functions.filter(isHere).map((named) => [named.renamed?.value ?? named.name, named]));
    return nameClashes([...byFinalName.values(), ...others.filter(isHere)]);
  });
}
