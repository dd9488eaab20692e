/**
 * Reads headers into the model, in three parses of the same preamble:
 * 1. the survey finds errors, files and macro definitions;
 * 2. the second shows as text what libclang hides: attributes, and what each macro expands to;
 * 3. the third adds a probe for each macro that may be bound, and the model is read from it.
 */
import { basename } from "node:path";
import { Clang } from "../clang/unit.js";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { nestedTooDeeply } from "../diagnostics/limits.js";
import { followMatchesNothing } from "../diagnostics/reading.js";
import type { Model } from "../model/declarations.js";
import { preambleText } from "../model/preamble.js";
import { isWideChar } from "../model/types.js";
import { assemble } from "./assemble.js";
import { checkRecords } from "./complexity.js";
import { readCpp } from "./cpp/read.js";
import { ANNOTATING_ARGS, END_ANNOTATING } from "./declarations/attributes.js";
import { createReaderContext } from "./declarations/context.js";
import { type Survey, survey } from "./input/survey.js";
import { Appendix } from "./macros/appendix.js";
import { classify } from "./macros/classify.js";
import { MacroTable } from "./macros/definitions.js";
import { askExpansions } from "./macros/expansions.js";
import { askProbes } from "./macros/probes.js";
import { selectMacros } from "./macros/selection.js";
import { namesInUse } from "./names.js";
import { type ReadRequest, type ReadResult, subjectOf } from "./request.js";
import { Scope } from "./scope.js";
import { UnitIndex } from "./unit-index.js";

export { NeedsCpp } from "./input/needs-cpp.js";
export type { Instantiation, MacroOption, ReadRequest, ReadResult } from "./request.js";

/** The process in which the reading happens. */
export interface Host {
  readonly beforeParse?: () => void;
  /** It ends after this, so nothing needs to be freed. */
  readonly isShortLived?: boolean;
}

/** Throws `FerruleError` if the inputs cannot be read. A crash inside libclang ends the process. */
export function readModel(request: ReadRequest, host: Host = {}): ReadResult {
  const clang = new Clang(request.libclang.library, host.beforeParse);
  try {
    const result = request.language === "c++" ? readCpp(clang, request) : readC(clang, request);
    checkRecords(result.model.records);
    return result;
  } catch (error) {
    const isStackOverflow = error instanceof RangeError && error.message.includes("call stack");
    throw isStackOverflow ? new FerruleError(nestedTooDeeply({ file: subjectOf(request) })) : error;
  } finally {
    if (!host.isShortLived) clang.close();
  }
}

function readC(clang: Clang, request: ReadRequest): ReadResult {
  const result = read(clang, request);
  if (!needsWideChar(result.model)) return result;
  return read(clang, { ...request, forcedIncludes: [...request.forcedIncludes, "stddef.h"] });
}

/** A header can hold a wide string without declaring `wchar_t`, by which the model knows one. */
function needsWideChar({ constants, globalNames }: Model): boolean {
  return (
    constants.some(({ type }) => type.kind === "array" && isWideChar(type.element)) && !globalNames.includes("wchar_t")
  );
}

function expandMacros(clang: Clang, surveyed: Survey, scope: Scope, table: MacroTable) {
  const { lines, args, builtIns, places } = surveyed;
  const index = new UnitIndex(surveyed.unit, places);
  const selected = selectMacros(table, index, scope);
  const appendix = new Appendix(preambleText(lines));
  appendix.add(END_ANNOTATING);
  const readExpansions = askExpansions(appendix, [...selected.keys()], table, scope.files);
  const unit = clang.parse(appendix.text, { args: [...args, ...ANNOTATING_ARGS], builtIns, skipsBodies: true });
  const { macros, defined } = readExpansions(unit.messages());

  const interests = new Map([...selected].map(([{ name }, interest]) => [name, interest]));
  const seenFiles = new Set<unknown>();
  const classified = macros.map((macro) => {
    const file = macro.cursor.position?.file;
    const role = classify(macro, index, !seenFiles.has(file));
    seenFiles.add(file);
    return { ...macro, role, interest: interests.get(macro.name) ?? "own" };
  });
  return { classified, defined, annotated: new UnitIndex(unit, places) };
}

function read(clang: Clang, request: ReadRequest): ReadResult {
  const surveyed = survey(clang, request);
  const { lines, args, builtIns, places, inputs, search } = surveyed;
  const scope = new Scope(surveyed, request.follow);
  const table = new MacroTable(surveyed.unit);
  const { classified, defined, annotated } = expandMacros(clang, surveyed, scope, table);

  const appendix = new Appendix(preambleText(lines));
  const readProbes = askProbes(appendix, classified);
  const unit = clang.parse(appendix.text, { args, builtIns });
  const index = new UnitIndex(unit, places);
  // Generated code could not use the name of a typedef that a macro has since taken over.
  for (const name of index.typedefs.keys())
    if (defined.has(name) && table.replacesName(name)) index.typedefs.delete(name);
  const probes = readProbes(unit.messages(), index);
  const macros = classified.map((macro) => ({ ...macro, probe: probes.get(macro.name) }));

  const context = createReaderContext(surveyed, scope, index, annotated);
  const files = scope.files.map(({ path }) => path);
  const preamble = {
    lines,
    quoteDirs: inputs.quoteDirs,
    includesPython: files.some(
      (path) => basename(path) === "Python.h" && (search.isPython(path) || defined.has("Py_PYTHON_H")),
    ),
    isForWindows: search.isForWindows,
    includedSources: inputs.sources.map(({ path }) => path),
  };
  const model = { preamble, ...assemble(macros, defined, context), ...namesInUse(table, defined, context) };
  return { model, files, warnings: [...surveyed.warnings, ...scope.unusedGlobs.map(followMatchesNothing)] };
}
