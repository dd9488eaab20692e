/** A function whose callers are not in sight cannot return a new reference on one path and `Py_None` without one on another. */
import type { Contract } from "../api/contract.js";
import { SINGLETONS } from "../api/objects.js";
import { type Finding, findingAt } from "../findings.js";

export function checkMixedResults({ outcomes }: Contract): Finding[] {
  return outcomes.flatMap(({ result: { source, singleton = "", blame } }) => {
    const [name, last] = [SINGLETONS.get(singleton), blame?.path.at(-1)];
    if (source !== "borrowed" || !name || !blame || !last) return [];
    const { file, line, column } = last;
    const message = `\`${name}\` is returned without a reference, where other paths return a new one`;
    return [findingAt({ file, line, column }, blame.within, "borrowed-return", message, `return Py_NewRef(${name})`)];
  });
}
