/** The first parse: finds a preamble and a dialect under which the inputs are valid C, or says why there is none. */
import { basename } from "node:path";
import { realPathOf } from "../../clang/files.js";
import { CursorKind } from "../../clang/kinds.js";
import type { Clang, ClangMessage, Unit } from "../../clang/unit.js";
import { type Diagnostic, FerruleError, formatPlace } from "../../diagnostics/diagnostic.js";
import { includedTwice } from "../../diagnostics/inputs.js";
import { clangRefusedOptions, cppReadAsC } from "../../diagnostics/reading.js";
import { type PreambleLine, preambleText } from "../../model/preamble.js";
import { Places } from "../places.js";
import { type ReadRequest, subjectOf } from "../request.js";
import { checkFiles, checkUnit } from "./checks.js";
import { cDialects, cppArgs, cppDialects, type Dialect, targetArgs } from "./dialect.js";
import { errorsAmong, explainErrors, missingInclude } from "./errors.js";
import { readingFlags } from "./flags.js";
import { NeedsCpp } from "./needs-cpp.js";
import { type IncludedInput, type Inputs, resolveInputs } from "./preamble.js";
import { Prelude } from "./prelude.js";
import { SearchPath } from "./search-path.js";
import { type JoinedSources, joinSources } from "./sources.js";
import { filesReadTwice, includedElsewhere } from "./unguarded.js";

/** A preamble that parses, and all that is needed to parse it again. */
export interface Survey extends Dialect {
  readonly inputs: Inputs;
  readonly search: SearchPath;
  readonly lines: readonly PreambleLine[];
  readonly places: Places;
  readonly originalNames: JoinedSources["originalNames"];
  /** With its macro definitions and include directives. */
  readonly unit: Unit;
  readonly warnings: readonly Diagnostic[];
}

type Attempt = Omit<Survey, "warnings"> & { readonly errors: readonly ClangMessage[] };

const CPP_FILE = /\.(hpp|hh|hxx|h\+\+|cpp|cc|cxx|c\+\+|C|ipp|tpp)$/;

/** `include/*.h` names headers that include each other, which fails for one that has no guard. */
function attempt(clang: Clang, inputs: Inputs, search: SearchPath, dialect: Dialect): Attempt {
  const whole = attemptWithout([], clang, inputs, search, dialect);
  const repeated = whole.errors.length > 0 ? includedElsewhere(whole.unit, [...inputs.headers, ...inputs.sources]) : [];
  if (repeated.length === 0) return whole;
  const once = attemptWithout(repeated, clang, inputs, search, dialect);
  const isRead = new Set(
    once.unit.topLevel.map((cursor) => cursor.kind === CursorKind.Inclusion && cursor.includedFile?.realPath),
  );
  return once.errors.length < whole.errors.length && repeated.every(({ path }) => isRead.has(realPathOf(path)))
    ? once
    : whole;
}

function attemptWithout(
  omitted: readonly IncludedInput[],
  clang: Clang,
  inputs: Inputs,
  search: SearchPath,
  dialect: Dialect,
): Attempt {
  const kept = (all: readonly IncludedInput[]) => all.filter((input) => !omitted.includes(input));
  const options = { args: dialect.args, builtIns: dialect.builtIns, recordsPreprocessing: true };
  const prelude = new Prelude(search.isForWindows);
  for (;;) {
    const opening = [
      ...inputs.macros,
      ...prelude.python,
      ...inputs.forced.map(({ line }) => line),
      ...prelude.standard,
    ];
    const joined = joinSources(kept(inputs.sources), ({ line }) =>
      clang.parse(preambleText([...opening, line]), options),
    );
    const headers = kept(inputs.headers).map(({ line }) => line);
    const lines = [...opening, ...headers, ...joined.lines, ...(inputs.code ? [inputs.code] : [])];
    const places = new Places(lines);
    const unit = clang.parse(preambleText(lines), options);
    const messages = unit.messages();
    if (prelude.learnFrom(messages, places)) continue;
    const { originalNames } = joined;
    return { ...dialect, inputs, search, lines, places, originalNames, unit, errors: errorsAmong(messages) };
  }
}

/** GCC has machine flags that Clang lacks. Those rarely change a header, so they are dropped. */
function acceptedFlags(clang: Clang, flags: readonly string[]): string[] {
  return flags.filter((flag) => {
    try {
      return errorsAmong(clang.parse("", { args: ["-x", "c", flag] }).messages()).length === 0;
    } catch (error) {
      if (error instanceof FerruleError) return false;
      throw error;
    }
  });
}

/** Only C++ has headers with no extension, such as `<vector>`. */
function isCpp(clang: Clang, failed: Attempt, args: readonly string[]): boolean {
  const errors = errorsAmong(clang.parse(preambleText(failed.lines), { args }).messages());
  return errors.every((error) =>
    /^((experimental|ext|tr1)\/)?[a-z_]+$|^bits\/stdc\+\+\.h$|^cxxabi\.h$/.test(missingInclude(error) ?? ""),
  );
}

export function survey(clang: Clang, request: ReadRequest): Survey {
  const flags = readingFlags(request.cflags);
  const search = new SearchPath(request, flags);
  for (const [path, text] of search.overlays) clang.overlays.set(path, text);
  const inputs = resolveInputs(request, search);
  checkFiles([...inputs.forced, ...inputs.headers, ...inputs.sources].map(({ path }) => path));
  const cppInput = [...inputs.headers, ...inputs.sources].find(({ path }) => CPP_FILE.test(path));
  const isC = request.language !== "c++";
  if (isC && cppInput) throw new NeedsCpp(cppReadAsC({ file: cppInput.path }));

  const quoteArgs = inputs.quoteDirs.flatMap((folder) => ["-iquote", folder]);
  const common = [...targetArgs(request), ...quoteArgs, ...search.args, ...acceptedFlags(clang, flags.machine)];
  const failures: Attempt[] = [];
  for (const dialect of (isC ? cDialects : cppDialects)(request, flags)) {
    const tried = attempt(clang, inputs, search, { ...dialect, args: [...dialect.args, ...common] });
    const warnings = checkUnit(tried.unit, search, subjectOf(request));
    if (tried.errors.length === 0) return { ...tried, warnings };
    failures.push(tried);
  }

  const failed = failures.reduce((best, other) => (other.errors.length < best.errors.length ? other : best));
  const [first] = failed.errors;
  if (first && !first.position && /^(invalid|unknown|unsupported) /.test(first.text)) {
    throw new FerruleError(clangRefusedOptions(failed.args, first.text));
  }
  if (isC && first && isCpp(clang, failed, [...cppArgs(flags), ...common])) {
    const place = failed.places.of(first.position);
    throw new NeedsCpp(cppReadAsC(place, `Read as C: ${formatPlace(place)}: ${first.text}`));
  }
  const file = first?.position?.file;
  if (file && /redefinition/.test(first.text) && filesReadTwice(failed.unit).has(file.realPath))
    throw new FerruleError(includedTwice(basename(file.path), failed.places.of(first.position), first.text));
  throw new FerruleError(...explainErrors(failed.errors, failed));
}
