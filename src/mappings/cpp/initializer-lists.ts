/** `initializer_list`, whose elements lie in an array that the argument's span owns. */
import { assignable, spell } from "../../model/spelling.js";
import type { StandardType } from "../../model/types.js";
import { builtin } from "../hint.js";
import { asConst, type CppMappingContext } from "./context.js";
import { argument, type Family, getPart } from "./family.js";
import { fromRange, sequences } from "./sequences.js";

function getList(type: StandardType, context: CppMappingContext): string[] {
  context.include("ferrule_lists.hpp");
  const element = assignable(argument(type));
  const spelling = `std::vector<${spell(element, context.lookup)}>`;
  const items = getPart({ ...type, family: "vector", spelling, args: [element] }, "value", "items", undefined, context);
  return [...items.lines, `return frl::lend_list(holder, ${items.value}, out);`];
}

export const initializerLists: Family = {
  get: getList,
  from: (type, context) => fromRange(asConst(argument(type)), "element", context),
  takes: sequences.takes,
  gives: (type, context) => builtin("list", context.output(asConst(argument(type))).hint),
  pattern: sequences.pattern,
};
