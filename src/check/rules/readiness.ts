/** The `type-not-ready` rule: a static type that is used, and that nothing in the program can have readied. */

import type { Call, Definition, Expr } from "../../bodies/syntax/tree.js";
import { eachExpression, eachPart } from "../../bodies/syntax/walk.js";
import { apiContract, apiName } from "../api/lookup.js";
import { type Finding, findingAt } from "../findings.js";
import type { Program } from "../program/program.js";

const READIES = /^(PyType_Ready|PyModule_AddType|PyStructSequence_InitType2?|PyType_FromSpecWithBases)$/;
const EXPORTS = /^(PyModule_Add(Object(Ref)?)?|PyDict_SetItemString|PyObject_SetAttrString)$/;
const INSTANTIATES = /^(_?PyObject_(GC_)?New(Var)?|PyType_Generic(New|Alloc)|PyObject_(Init|Call\w*))$/;

const addressed = (expr: Expr) => (expr.kind === "address" && expr.of.kind === "global" ? expr.of.key : undefined);

export function checkReadiness(program: Program): Finding[] {
  if (![...program.entryPoints.values()].some(({ slot }) => slot === "PyInit")) return [];
  /** Readied, or passed to where it might be. */
  const excused = new Set<string | undefined>();
  const uses = new Map<string, { call: Call; within: Definition; isExport: boolean }>();
  for (const { value } of program.globals.values()) if (value) eachPart(value, (expr) => excused.add(addressed(expr)));
  for (const within of program.functions) {
    const understood = new Set<Expr>();
    eachExpression(within.body, (expr) => {
      if (expr.kind === "binary") understood.add(expr.left).add(expr.right);
      if (expr.kind !== "call" || !apiContract(expr) || READIES.test(apiName(expr))) {
        if (!understood.has(expr)) excused.add(addressed(expr));
        return;
      }
      const isExport = EXPORTS.test(apiName(expr));
      for (const arg of expr.args) {
        understood.add(arg);
        const key = addressed(arg);
        const isUse = isExport || INSTANTIATES.test(apiName(expr)) || !expr.callee;
        if (key && isUse && (isExport || !uses.has(key))) uses.set(key, { call: expr, within, isExport });
      }
    });
  }
  return [...uses].flatMap(([key, { call, within, isExport }]) => {
    const type = program.globals.get(key);
    // Another file may ready a type that it can see.
    if (
      type?.type.record !== "_typeobject" ||
      excused.has(key) ||
      !(type.isStatic || isExport) ||
      program.hasUnreadCode
    )
      return [];
    const message = `\`${type.name}\` is passed to ${call.written}, but never to PyType_Ready`;
    const finding = findingAt(
      call.at,
      within.name,
      "type-not-ready",
      message,
      `call PyType_Ready(&${type.name}) when the module is initialised`,
    );
    return [{ ...finding, path: [{ ...type.at, message: `\`${type.name}\` is defined here` }, ...finding.path] }];
  });
}
