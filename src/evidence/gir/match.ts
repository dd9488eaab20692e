/** Ties a function of a `.gir` file to its declaration, and leaves out what the file states only by default. */
import type { FunctionDeclaration } from "../../model/declarations.js";
import { type CType, isTextPointer, targetOf } from "../../model/types.js";
import type { Annotated, AnnotatedValue } from "../annotations/annotated.js";
import { RESULT } from "../call.js";
import { FLOATING, HINTS_AT_OWNING, POINTS_INTO } from "../comments/phrases.js";
import { isVoidPointer, isWritablePointer, objectId } from "../kinds.js";
import { wordsOf } from "../names/words.js";
import type { GirFunction, GirValue } from "./functions.js";

/** Undefined if the two differ, as they do when the file is for another version. */
export function matched(gir: GirFunction, declaration: FunctionDeclaration, origin: string): Annotated | undefined {
  const { params, result } = declaration;
  const isMoved = ({ name }: GirValue, index: number) =>
    name !== params[index]?.name &&
    params.some((other) => other.name === name) &&
    gir.params.some((other) => other.name === params[index]?.name);
  const fits =
    gir.params.length === params.length &&
    gir.params.every((each, index) => isAlike(each, params[index]?.type) && !isMoved(each, index));
  if (!fits || (gir.result && !isAlike(gir.result, result))) return undefined;
  const values = new Map(
    gir.params.map((each, index) => [index, stated(each, params[index]?.type ?? result, gir, declaration)]),
  );
  if (gir.result) values.set(RESULT, stated(gir.result, result, gir, declaration));
  return { origin, values };
}

function isAlike({ cType }: GirValue, type: CType | undefined): boolean {
  const levels: CType[] = [];
  for (let level = type; level; level = level.kind === "array" ? level.element : targetOf(level)) levels.push(level);
  const leaf = levels.at(-1);
  const name = cType.match(/\w+/g)?.findLast((word) => word !== "const" && word !== "volatile");
  if (!leaf || name === undefined) return leaf !== undefined;
  const stars = cType.split("*").length - 1;
  if (stars >= levels.length) return false;
  const names = levels.flatMap(({ typedefs }) => typedefs);
  // A pointer that the file spells with no star has to be one by that typedef. An untyped one stands for any.
  if (/pointer$|^void$/.test(name) || names.includes(name)) return true;
  return leaf.kind === "record" ? leaf.id.endsWith(name) : stars > 0 || levels.length === 1 || leaf.kind === "function";
}

function stated(value: GirValue, type: CType, gir: GirFunction, declaration: FunctionDeclaration): AnnotatedValue {
  const { name: _name, cType: _cType, doc: _doc, ...annotations } = value;
  const handed = value === gir.result ? type : value.direction === "out" ? targetOf(type) : undefined;
  // An unsigned length of -1, for "up to the terminator", would fail the check.
  const at = value.array?.length ?? Number.NaN;
  const length = declaration.params[at]?.type;
  const hasSentinel =
    length?.kind === "integer" && length.name.startsWith("unsigned") && gir.params[at]?.doc.includes("-1");
  return {
    ...annotations,
    array: hasSentinel ? undefined : value.array,
    // Every untyped pointer is marked as nullable.
    acceptsNull: isVoidPointer(type) ? undefined : value.acceptsNull,
    transfer: handed ? statedTransfer(value, handed, gir, declaration) : value.transfer,
  };
}

/**
 * Where a comment has no annotation, the file says "full" for writable text and for many structs, and "none" for
 * untyped memory. So "full" counts for text and for a getter's result only if something else agrees.
 */
function statedTransfer(value: GirValue, type: CType, gir: GirFunction, declaration: FunctionDeclaration) {
  const { transfer, doc } = value;
  const words = wordsOf(declaration.name);
  if (transfer === "none") {
    if (FLOATING.test(doc)) return "floating";
    const isDefault =
      isVoidPointer(type) || (isWritablePointer(type) && HINTS_AT_OWNING.test(doc)) || words.includes("new");
    return isDefault ? undefined : transfer;
  }
  if (!transfer || declaration.attributes.some(({ name }) => name === "malloc")) return transfer;
  const isResult = value === gir.result;
  const agrees =
    HINTS_AT_OWNING.test(doc) ||
    (isResult && HINTS_AT_OWNING.test(gir.doc) && !POINTS_INTO.test(doc)) ||
    words.some((word) => /dup|^(?:copy|new|steal)$/.test(word));
  if (isVoidPointer(type)) return HINTS_AT_OWNING.test(doc) ? transfer : undefined;
  if (objectId(type) !== undefined) return agrees || !isResult || !words.includes("get") ? transfer : undefined;
  if (!isTextPointer(type)) return transfer;
  if (!isResult) return /end/i.test(value.name) || (POINTS_INTO.test(doc) && !agrees) ? undefined : transfer;
  const mayBeArgument = declaration.params.some((param) => isTextPointer(param.type) && isWritablePointer(param.type));
  return agrees && !mayBeArgument ? transfer : undefined;
}
