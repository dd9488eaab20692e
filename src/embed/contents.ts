/** What types hold, to any depth. */
import type { PythonModule, PythonType } from "./description.js";

/** With the types themselves, and each class once. */
export function typesWithin(module: PythonModule, types: readonly PythonType[]): PythonType[] {
  const found: PythonType[] = [];
  const ids = new Set<string>();
  const visit = (type: PythonType): void => {
    if (type.kind === "class" && ids.has(type.id)) return;
    found.push(type);
    if (type.kind === "class") {
      ids.add(type.id);
      const cls = module.classes.find(({ id }) => id === type.id);
      if (cls?.kind === "struct") for (const field of cls.fields) visit(field.type);
    }
    if ("item" in type) visit(type.item);
    if ("key" in type) visit(type.key);
    if ("value" in type) visit(type.value);
    if ("items" in type) type.items.forEach(visit);
  };
  types.forEach(visit);
  return found;
}

/** Their ids. */
export function classesWithin(module: PythonModule, types: readonly PythonType[]): Set<string> {
  return new Set(typesWithin(module, types).flatMap((type) => (type.kind === "class" ? type.id : [])));
}
