/** Lists the names that the preamble brings into the generated file. */
import type { Model } from "../model/declarations.js";
import type { ReaderContext } from "./declarations/context.js";
import { tagOf } from "./declarations/tag-names.js";
import type { MacroTable } from "./macros/definitions.js";

export function namesInUse(
  table: MacroTable,
  definedMacros: ReadonlySet<string>,
  { index, scope }: ReaderContext,
): Pick<Model, "macroNames" | "globalNames" | "userNames"> {
  const macros = [...table.cursors].filter(([name]) => definedMacros.has(name));
  const globals = index.ordinaryNames();
  const userNames = [...macros, ...globals].filter(([, { position }]) => !scope.isPlatform(position));
  // Mentioning a tag clashes with nothing; only defining it can.
  const userTags = index.tags.filter((tag) => tag.isDefinition && !scope.isPlatform(tag.position));
  return {
    macroNames: macros.map(([name]) => name),
    globalNames: globals.map(([name]) => name),
    userNames: [...new Set([...userNames.map(([name]) => name), ...userTags.flatMap((tag) => tagOf(tag) ?? [])])],
  };
}
