import type { Declared } from "../../evidence/declared.js";
import { isCompatible } from "../../evidence/kinds.js";
import type { CType } from "../../model/types.js";
import { FunctionFinder } from "./function-tables.js";

/** The model's name for the free or static function that `free = name` means: the overload that takes `owned`. */
export function releaseFunctionName(name: string, owned: CType, declared: Declared): string {
  const { subjects, meanings } = new FunctionFinder(declared).find(name);
  const callable = meanings.length === 1 ? subjects : [];
  const takesIt = callable.find(({ params: [only, second] }) => only && !second && isCompatible(owned, only.type));
  return (takesIt ?? callable[0])?.name ?? name;
}
