/** Entry points: the functions that CPython calls through a method table or a slot, and what it expects of each. */
import type { Definition, Expr, List } from "../../bodies/syntax/tree.js";
import { isObjectPointer } from "../api/objects.js";

export interface EntryPoint {
  /** Such as `tp_init`, `ml_meth` or `PyInit`. */
  readonly slot: string;
  /**
   * `object`: a new reference, or NULL with an exception set. `next`: the same, but NULL needs no exception.
   * `status`: an integer, which is -1 with an exception set.
   */
  readonly returns: "object" | "next" | "status" | "other";
  /** A method's `METH_` flags. */
  readonly flags?: number | undefined;
  /** No table names the function, but it has the signature of a method. */
  readonly isGuessed?: boolean;
}

export const METH = { VARARGS: 1, KEYWORDS: 2, NOARGS: 4, O: 8, FASTCALL: 0x80, METHOD: 0x200 };

const STATUS =
  /^(tp_(init|setattro?|descr_set|hash)|set|(sq|mp)_(length|ass_\w+|contains)|nb_bool|bf_getbuffer|mod_exec)$/;
const OTHER = /^(tp_(dealloc|traverse|clear|finalize|del)|bf_releasebuffer|m_(traverse|clear|free))$/;
const OBJECT =
  /^(ml_meth|get|mod_create|tp_(new|call|repr|str|iter|getattro?|richcompare|descr_get|vectorcall)|(nb|sq|mp)_\w+|am_(await|aiter|anext))$/;

export function entryPointOfSlot(slot: string, flags?: number): EntryPoint | undefined {
  if (slot === "tp_iternext") return { slot, returns: "next" };
  if (STATUS.test(slot)) return { slot, returns: "status" };
  if (OTHER.test(slot)) return { slot, returns: "other" };
  return OBJECT.test(slot) ? { slot, returns: "object", flags } : undefined;
}

export function fits({ returns }: EntryPoint, { result }: Definition): boolean {
  if (returns === "other") return true;
  return returns === "status" ? result.kind === "integer" : result.kind === "pointer";
}

export const item = (list: List, name: string) => list.items.find(({ field }) => field === name)?.value;

/** The slots that one initialiser fills. `{Py_tp_init, f}` fills `tp_init`. */
export function slotsOf(list: List): [string, Expr][] {
  const [number, target] = [item(list, "slot"), item(list, "pfunc") ?? item(list, "value")];
  // `Py_mod_state_clear` and its like stand for members of `PyModuleDef`.
  if (number?.kind === "number" && target)
    return [[number.written?.replace(/^Py_mod_state_/, "m_").replace(/^Py_/, "") ?? "", target]];
  if (!/^(_typeobject|Py[A-Z]\w+)$/.test(list.type.record ?? "")) return [];
  return list.items.flatMap(({ field, value }) => (field === undefined ? [] : [[field, value] as [string, Expr]]));
}

/** For a function that nothing in the given files calls or names: its table may be in another. */
export function guessedEntryPoint({ name, parameters, result }: Definition): EntryPoint | undefined {
  if (/^PyInit_/.test(name)) return { slot: "PyInit", returns: "object" };
  if (/^PyModExport_/.test(name)) return { slot: "PyInit", returns: "other" };
  const [self, second] = parameters;
  if (!isObjectPointer(result) || !second || parameters.length > 3) return undefined;
  const isMethod =
    self?.type.kind === "pointer" && parameters.slice(1).every(({ type }) => type.target?.record === "_object");
  const isNamedSo = /^_?(self|module|dummy|_unused_\w+|)$/.test(self?.name ?? "") || second.name === "args";
  return isMethod && isNamedSo ? { slot: "ml_meth", returns: "object", isGuessed: true } : undefined;
}

export const takesTuple = ({ slot, flags = 0 }: EntryPoint) =>
  /^tp_(init|new|call)$/.test(slot) || (flags & METH.VARARGS) !== 0;

/** The parameter that CPython may pass as NULL, and why. */
export function nullableParameter({
  slot,
  flags = 0,
}: EntryPoint): readonly [position: number, why: string] | undefined {
  if (slot === "set") return [1, "when the attribute is deleted"];
  if (/^(tp_setattro?|tp_descr_set|mp_ass_subscript|sq_ass_item)$/.test(slot)) return [2, "for `del`"];
  const takesKeywords = /^tp_(init|new|call)$/.test(slot) || (flags & METH.KEYWORDS && flags & METH.VARARGS);
  return takesKeywords ? [2, "when there are no keyword arguments"] : undefined;
}
