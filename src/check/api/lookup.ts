/** Finds what the tables say about a call. */
import type { Call } from "../syntax/tree.js";
import type { Contract } from "./contract.js";
import { CPYTHON, MEMBERS } from "./cpython.js";
import { LIBC } from "./libc.js";
import { NEW, NULL, readTables } from "./notation.js";
import { NUMPY } from "./numpy.js";

const functions = readTables([...CPYTHON, NUMPY, LIBC]);
const members = readTables(MEMBERS);
const typeCheck = functions.get("PySequence_Check");
functions.set("PyErr_GetRaisedException", {
  outcomes: [
    { result: NEW, exception: "cleared", whenRaised: true, effects: [] },
    { result: NULL, exception: "same", whenRaised: false, effects: [] },
  ],
});

/** `PY_SSIZE_T_CLEAN` renames the functions that take a format. */
export const apiName = ({ callee }: Call) => callee?.name.replace(/^_(\w+)_SizeT$/, "$1") ?? "";
export const isTypeCheck = (name: string) =>
  /^_?Py\w*(_Check(Exact)?|_TypeCheck|_IS_TYPE|_TYPE|_IsInstance)$/.test(name);

export function apiContract(call: Call): Contract | undefined {
  const { callee, pointer } = call;
  if (!callee) return pointer?.kind === "field" ? members.get(pointer.name) : undefined;
  if (callee.isMember) return undefined;
  const name = apiName(call);
  return (
    functions.get(name) ?? (callee.declared !== "project" && /^Py\w+_Check(Exact)?$/.test(name) ? typeCheck : undefined)
  );
}
