/** Plans how an object of one of the library's exception classes reaches Python. */

import { asConst } from "../../mappings/cpp/context.js";
import { noOwner } from "../../mappings/mapping.js";
import { typeOf } from "../classes.js";
import type { ClassPlan } from "../plan.js";
import type { CatchPlan } from "./plan.js";
import type { CppScope } from "./scope.js";

/** `classes` has bases before what derives from them. */
export function planCatches(classes: readonly ClassPlan[], scope: CppScope): CatchPlan[] {
  return classes.toReversed().flatMap(({ id, spelling }) => {
    const key = `catch:${id}`;
    const { isException, isCopyable, isDestructible, copiesCarelessly } = scope.traits(id);
    if (!isException || !isCopyable || !isDestructible || copiesCarelessly || scope.selection.unavailable(key))
      return [];
    const output = scope.output(asConst(typeOf(scope.lookup.record(id))));
    return [{ key, spelling, copy: output.wrap("thrown", noOwner) }];
  });
}
