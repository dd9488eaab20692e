/** Finds the C++ types that a `[type.T]` table is about. */
import type { TypeTable } from "../../config/config.js";
import { choicesFor } from "../../config/nearest.js";
import { ambiguousName, misfit, tableForSkipped, unknownType } from "../../diagnostics/config.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Declared } from "../../evidence/declared.js";
import { calleeOf } from "../../model/types.js";
import type { TypeTarget } from "../configured/type-target.js";
import { objection } from "../fit/check.js";
import { findByName, type Path, pathsOf, pathTo } from "./names.js";
import { compact } from "./overloads.js";

/** The bare name of a template stands for all its instances. With no target, why there is none. */
export function cppTypeTargets({ key, place }: TypeTable, declared: Declared): readonly TypeTarget[] | Diagnostic {
  const { model } = declared;
  const name = compact(key.trim().replace(/^(enum\s+)?(struct|class|union|enum)\s+/, ""));
  const paths = typePaths(declared);
  const { subjects, meanings } = findByName(name, paths);
  if (meanings.length > 1) return ambiguousName(place, key, meanings);
  if (subjects.length > 0) return subjects;

  const among = <T extends { readonly name: string }>(list: readonly T[]) =>
    findByName(
      name,
      list.map((item) => pathTo(item, item.name)),
    ).subjects[0];
  const skipped = among(model.skipped.filter(({ kind }) => ["record", "enum", "typedef"].includes(kind)));
  if (skipped) return tableForSkipped(place, skipped.name, skipped.reason, skipped.remedy);
  if (among(model.typedefs)) {
    const because = "only a class, union, enum or function pointer takes settings";
    return misfit(place, `[type.${key}]`, "this alias", objection(because, "describe what has this type instead"));
  }
  const depth = name.split("::").length;
  return unknownType(
    place,
    key,
    choicesFor(name, [...new Set(paths.map(({ parts }) => parts.slice(-depth).join("::")))]),
  );
}

function typePaths({ model, lookup }: Declared): Path<TypeTarget>[] {
  const tagged = [...model.records, ...model.enums].flatMap((declaration) => {
    const { kind, id, cpp } = declaration;
    const aliases = [...declaration.typedefs, ...(declaration.kind === "record" ? declaration.pointerTypedefs : [])];
    return cpp ? pathsOf<TypeTarget>({ kind, id }, cpp, aliases, lookup) : [];
  });
  const callbacks = model.typedefs.flatMap(({ name, type, cpp }) => {
    const signature = type.kind === "function" ? type : calleeOf(type);
    return signature ? [pathTo<TypeTarget>({ kind: "callback", id: name, signature }, name, cpp?.namespaces)] : [];
  });
  return [...tagged, ...callbacks];
}
