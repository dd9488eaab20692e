/**
 * Reads C++ headers into the model. Reading it from one parse raises questions for the compiler, such as the traits of
 * a class or the members of a template's instance. The next parse answers them, and may raise more. Most headers need
 * one parse after the survey, and one more for each level of instances that only other instances mention.
 */
import { basename } from "node:path";
import type { Clang } from "../../clang/unit.js";
import { followMatchesNothing } from "../../diagnostics/reading.js";
import type { Model } from "../../model/declarations.js";
import { preambleText } from "../../model/preamble.js";
import { survey } from "../input/survey.js";
import type { ReadRequest, ReadResult } from "../request.js";
import { Scope } from "../scope.js";
import { Collector } from "./collector.js";
import { type CppReaderContext, createCppReaderContext } from "./context.js";
import { Findings } from "./findings.js";
import { simpleNameOf } from "./functions.js";
import { type CppMacros, studyMacros } from "./macros.js";
import { memberName } from "./names.js";
import { addFreeDeclarations, addFunctionInstance, addMacros } from "./namespaces.js";
import { Probes } from "./probes.js";
import { resolveRequest } from "./requests.js";

/** `Node<T>` may have a method that returns `Node<Node<T>>`, and so on for ever. */
const MOST_ROUNDS = 5;
const MOST_INSTANCES = 400;

function readDeclarations(request: ReadRequest, macros: CppMacros, context: CppReaderContext) {
  const { names, declarations } = context;
  const findings = new Findings(context, macros);
  const requestedClasses = new Map<string, string>();
  for (const requested of (request.instantiate ?? []).flatMap((entry) => resolveRequest(entry, context) ?? [])) {
    if ("instance" in requested) addFunctionInstance(requested.instance, findings, context, requested.key);
    else requestedClasses.set(requested.record.id, requested.key);
  }
  addFreeDeclarations(findings, context);
  addMacros(macros, findings, context);
  const collector = new Collector(context, findings, requestedClasses);
  collector.collect();
  for (const cursor of new Map(declarations.templates.map((each) => [each.entity, each] as const).reverse()).values()) {
    const name = names.of(cursor, simpleNameOf(cursor, context));
    if (name) findings.skipTemplate(cursor, name);
  }
  for (const { cursor, owner } of collector.memberTemplates) {
    findings.skipTemplate(cursor, memberName(owner, simpleNameOf(cursor, context)));
  }
  return { findings, collector };
}

function namesInUse(
  { table, defined }: CppMacros,
  { declarations, scope }: CppReaderContext,
): Pick<Model, "macroNames" | "globalNames" | "userNames"> {
  const macros = [...table.cursors].filter(([name]) => defined.has(name));
  const globals = [...declarations.globals].map(([name, [first]]) => [name, first] as const);
  const fromUser = [...macros, ...globals].filter(([, { position }]) => !scope.isPlatform(position));
  return {
    macroNames: macros.map(([name]) => name),
    globalNames: globals.map(([name]) => name),
    userNames: [...new Set(fromUser.map(([name]) => name))],
  };
}

export function readCpp(clang: Clang, request: ReadRequest): ReadResult {
  const surveyed = survey(clang, request);
  const { lines, args, inputs, search } = surveyed;
  const scope = new Scope(surveyed, request.follow);
  const macros = studyMacros(clang, surveyed, scope);
  const { valueClasses = [] } = request;
  const probes = new Probes(preambleText(lines));
  let context = createCppReaderContext(surveyed.unit, surveyed, scope, probes, valueClasses);
  let found = readDeclarations(request, macros, context);
  for (let round = 1; probes.hasPending; round++) {
    const unit = clang.parse(probes.text, { args });
    context = createCppReaderContext(unit, surveyed, scope, probes, valueClasses);
    probes.learn(unit.messages(), context.declarations.probes);
    probes.isClosed = round === MOST_ROUNDS || found.collector.instanceCount > MOST_INSTANCES;
    found = readDeclarations(request, macros, context);
  }

  const files = scope.files.map(({ path }) => path);
  const isPython = (path: string): boolean => search.isPython(path) || macros.defined.has("Py_PYTHON_H");
  const preamble = {
    lines,
    quoteDirs: inputs.quoteDirs,
    includesPython: files.some((path) => basename(path) === "Python.h" && isPython(path)),
    isForWindows: search.isForWindows,
    includedSources: inputs.sources.map(({ path }) => path),
  };
  const { functionNames, ...declared } = found.findings.finish();
  const types = found.collector.finish(functionNames);
  const model: Model = { language: "c++", preamble, ...declared, ...types, ...namesInUse(macros, context) };
  const warnings = [...surveyed.warnings, ...scope.unusedGlobs.map(followMatchesNothing)];
  return { model, files, warnings, std: surveyed.laterStd };
}
