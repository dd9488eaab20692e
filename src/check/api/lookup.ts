/** Finds what the tables say about a call. */
import type { Call } from "../../bodies/syntax/tree.js";
import type { Contract } from "./contract.js";
import { CPYTHON, MEMBERS } from "./cpython.js";
import { RECENT_CPYTHON } from "./cpython-recent.js";
import { LIBC } from "./libc.js";
import { ANYTHING, NEW, NULL, readTables } from "./notation.js";
import { NUMPY } from "./numpy.js";
import { ANY } from "./range.js";

const functions = readTables([...CPYTHON, ...RECENT_CPYTHON, NUMPY, LIBC]);
const members = readTables(MEMBERS);
const typeCheck = functions.get("PySequence_Check");
functions.set("PyErr_GetRaisedException", {
  outcomes: [
    { result: NEW, exception: "cleared", whenRaised: true, effects: [] },
    { result: NULL, exception: "same", whenRaised: false, effects: [] },
  ],
});

const MAYBE = { output: { ...NEW, range: ANY, isKept: true } };
functions.set("PyErr_Fetch", {
  outcomes: [
    {
      result: ANYTHING,
      exception: "cleared",
      whenRaised: true,
      effects: [{ output: { ...NEW, isKept: true } }, MAYBE, MAYBE],
    },
    { result: ANYTHING, exception: "same", whenRaised: false, effects: Array(3).fill({ output: NULL }) },
  ],
});

/** `PY_SSIZE_T_CLEAN` renames the functions that take a format. */
export const apiName = ({ callee }: Call) => callee?.name.replace(/^_(\w+)_SizeT$/, "$1") ?? "";
export const isTypeCheck = (name: string) =>
  /^_?Py\w*(_Check(Exact)?|_TypeCheck|_IS_TYPE|_TYPE|_IsInstance|_HasAttr(String)?)$/.test(name);

export function apiContract(call: Call): Contract | undefined {
  const { callee, pointer } = call;
  if (!callee) return pointer?.kind === "field" ? members.get(pointer.name) : undefined;
  if (callee.isMember) return undefined;
  const name = apiName(call);
  return (
    functions.get(name) ?? (callee.declared !== "project" && /^Py\w+_Check(Exact)?$/.test(name) ? typeCheck : undefined)
  );
}
