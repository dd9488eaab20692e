/** `std::function`. */
import type { FunctionType, StandardType } from "../../model/types.js";
import { anything, none, union } from "../hint.js";
import { block } from "./context.js";
import { argument, type Family } from "./family.js";

export function signatureOf(type: StandardType): FunctionType {
  const signature = argument(type);
  if (signature.kind !== "function") throw new Error(`${type.spelling} has no signature`);
  return signature;
}

export const callables: Family = {
  get(type, context, notes) {
    const callback = context.throwingCallback(signatureOf(type), notes, "std::function");
    if (!callback) throw new Error(`Python cannot implement ${type.spelling}`);
    const captures = "held = frl::reference(frl_from_allocated(&callable)), closure = frl_data(&callable)";
    const flags = notes.nullable?.value ? "FRL_NULLABLE" : 0;
    const call = `return ${callback.symbol}(std::forward<decltype(args)>(args)..., closure);`;
    return [
      "frl::span callable;",
      `if (frl_get_closure(value, &callable, ${callback.ref}, ${flags}) < 0) return -1;`,
      ...block("if (!frl_data(&callable))", ["out.emplace();", "return 0;"]),
      ...block(`out.emplace([${captures}](auto &&...args) -> decltype(auto)`, [call], "});"),
      "return 0;",
    ];
  },
  from(type, context) {
    const caller = context.callerRef(type);
    return [
      "if (!value) return frl_none();",
      `auto *kept = new ${type.spelling}(std::move(value));`,
      `return frl_from_callable(kept, frl::destroy<${type.spelling}>, ${caller}, owner);`,
    ];
  },
  takes: (type, context, notes) =>
    union(
      context.throwingCallback(signatureOf(type), notes, "std::function")?.hint,
      notes.nullable?.value === true && none,
    ),
  gives: () => anything,
  pattern: (type) => ({ match: "CALLABLE", count: signatureOf(type).params.length }),
};
