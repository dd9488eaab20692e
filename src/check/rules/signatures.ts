/** The part of `wrong-type` that C's own types show: a non-object used as one, a method that its flags misdescribe. */

import type { Callee, Definition, Expr } from "../../bodies/syntax/tree.js";
import { eachReturn, typeOf } from "../../bodies/syntax/walk.js";
import { apiContract, apiName } from "../api/lookup.js";
import { describe, hasApiPrefix, isObject, isObjectPointer } from "../api/objects.js";
import { type Finding, findingAt } from "../findings.js";
import { METH } from "../program/entry-points.js";
import type { Program } from "../program/program.js";

/** What it is, if it is surely no object. */
function nonObject(expr: Expr): string | undefined {
  if (expr.kind === "text") return "a C string";
  if (expr.kind === "number") return expr.value === 0 ? undefined : "a C integer";
  const type = typeOf(expr);
  if (
    !type ||
    (expr.kind === "call" && expr.callee?.declared === "nowhere") ||
    (expr.kind === "global" && expr.isStandIn)
  )
    return undefined;
  const { kind, target } = type;
  const isScalar = kind === "floating" || (kind === "integer" && type.size < 8);
  const isOther =
    target &&
    (target.kind === "floating" ||
      isObject(target) === false ||
      (target.kind === "integer" && expr.kind !== "field") ||
      isObjectPointer(target));
  return isScalar || isOther ? type.spelling : undefined;
}

export function checkObjects(program: Program, definition: Definition): Finding[] {
  const findings: Finding[] = [];
  const remedy = "make a Python object of it first, as with PyLong_FromLong, PyUnicode_FromString or PyCapsule_New";
  for (const call of program.callsIn(definition)) {
    if (!apiContract(call) || call.callee?.declared !== "system") continue;
    const name = apiName(call);
    const isVariadic = /^PyObject_Call\w+ObjArgs$|^PyTuple_Pack$/.test(name);
    for (const [index, arg] of call.args.entries()) {
      const what = (isVariadic ? index > 0 : takesObject(call.callee, index)) && nonObject(arg);
      // Allocators cast raw memory to an object on purpose.
      if (!what || /^_?Py(Object_(Init|InitVar|GC_\w+)|_(TYPE|SET_\w+|NewReference))$/.test(name)) continue;
      const message = `${call.written} takes a Python object, but \`${describe(arg)}\` is ${what}`;
      findings.push(findingAt(call.at, definition.name, "wrong-type", message, remedy));
    }
  }
  if (program.entryPoints.get(definition)?.returns !== "object") return findings;
  eachReturn(definition.body, (value, at) => {
    const what = nonObject(value);
    if (what)
      findings.push(
        findingAt(
          at,
          definition.name,
          "wrong-type",
          `\`${describe(value)}\` is returned as a Python object, but is ${what}`,
          remedy,
        ),
      );
  });
  return findings;
}

export function checkMethodFlags(program: Program, definition: Definition): Finding[] {
  const flags = program.entryPoints.get(definition)?.flags;
  if (flags === undefined || flags & METH.METHOD) return [];
  const passed = 2 + (flags & METH.FASTCALL ? 1 : 0) + (flags & METH.KEYWORDS ? 1 : 0);
  const { parameters, name, at } = definition;
  const extra = parameters.slice(passed).find((parameter) => program.isRead(definition, parameter));
  if (extra) {
    const message = `its flags in the method table pass ${passed} arguments, so \`${extra.name}\` is garbage`;
    return [findingAt(at, name, "wrong-type", message, "add METH_KEYWORDS, or correct the flags")];
  }
  const [, second] = parameters;
  if (!second || !(flags & METH.FASTCALL) || !isObjectPointer(second.type) || !program.isRead(definition, second))
    return [];
  return [
    findingAt(
      at,
      name,
      "wrong-type",
      `METH_FASTCALL passes an array, but \`${second.name}\` is one object`,
      "correct the flags or the signature",
    ),
  ];
}

const takesObject = ({ name, parameterTypes }: Callee, index: number) =>
  hasApiPrefix(name) && isObjectPointer(parameterTypes?.[index]);
