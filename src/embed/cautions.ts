/** Warnings about a function that is exported, but may not do in C what its author expects. */
import type { Diagnostic, Place } from "../diagnostics/diagnostic.js";
import { assumedDtype, changesLost, defaultOnly, opaqueResult } from "../diagnostics/embedding.js";
import { classesWithin, typesWithin } from "./contents.js";
import type { PythonFunction, PythonModule, PythonType } from "./description.js";

/** `accepted` has the ids of the classes that some exported function takes. */
export function cautionsAbout(
  name: string,
  place: Place,
  { parameters, defaults, result }: PythonFunction,
  module: PythonModule,
  accepted: ReadonlySet<string>,
): Diagnostic[] {
  const results = result ? [result] : [];
  const isShared = (type: PythonType) =>
    type.kind === "array" ||
    (type.kind === "class" && module.classes.some(({ id, kind }) => id === type.id && kind === "handle"));
  // With a result, a change is more likely to be scratch work.
  const lost = parameters.filter(
    (each) => each.isChanged && !result && !typesWithin(module, [each.type]).some(isShared),
  );
  const types = typesWithin(module, [...parameters.map(({ type }) => type), ...results]);
  const given = classesWithin(module, results);
  const opaque = module.classes.filter(
    ({ id, kind, isUsers }) => kind === "handle" && !isUsers && given.has(id) && !accepted.has(id),
  );
  return [
    ...defaults.flatMap((each) => (each.whyFixed ? defaultOnly(name, place, each.name, each.whyFixed) : [])),
    ...(types.some((type) => type.kind === "array" && type.isAssumed) ? [assumedDtype(name, place)] : []),
    ...lost.map((each) => changesLost(name, place, each.name)),
    ...opaque.map((cls) => opaqueResult(name, place, cls.name)),
  ];
}
