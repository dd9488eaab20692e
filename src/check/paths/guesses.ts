/** What `check` assumes about control flow. It would rather miss a path than report a bug on one that cannot run. */
import type { FlowHooks } from "../../bodies/flow/hooks.js";
import { SINGLETONS } from "../api/objects.js";

export const FLOW_GUESSES: FlowHooks = {
  addressNames: SINGLETONS,
  // A branch that ends in a macro from a missing header probably leaves, as in `if (!p) FAIL("...");`.
  endsBranch(last) {
    const callee = last.kind === "call" && last.callee?.declared === "nowhere" ? last.callee.name : "";
    const name = last.kind === "global" ? last.name : callee;
    return /^[^a-z]+$|^Py_RETURN/.test(name) && !/(DEC|INC)REF|FREE|CLEAR/.test(name);
  },
  // A longer switch usually lists every value, and has a `default` only for what cannot happen.
  isExhaustive: (labels) => labels > 2,
  changesArguments: ({ callee }) => /DECREF|SET_?ITEM|free/i.test(callee?.name ?? ""),
  // CPython's functions fail with NULL or -1.
  isFailure: (returned) => returned?.kind === "number" && returned.value <= 0,
};
