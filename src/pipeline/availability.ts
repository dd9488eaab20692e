/** Finds the declarations that nothing defines, which would otherwise fail the import of the whole module. */
import { basename, dirname } from "node:path";
import { type Diagnostic, FerruleError } from "../diagnostics/diagnostic.js";
import { nothingBound } from "../diagnostics/inputs.js";
import { isOfOpenMp, nothingExported } from "../diagnostics/toolchain.js";
import { type Annotations, isConfigured } from "../infer/annotations.js";
import type { Model } from "../model/declarations.js";
import type { Outcome } from "../plan/report.js";
import { stemOf } from "../project/naming.js";
import { demangler } from "../toolchain/demangle.js";
import { librariesOf, probeExports } from "../toolchain/exports.js";
import { likelyLibrary } from "../toolchain/libraries.js";
import { platformOf } from "../toolchain/platforms/index.js";
import type { LinkInputs } from "../toolchain/types.js";
import type { Job } from "./job.js";

/** By the key of a declaration: `function:NAME`. */
export type Unavailable = ReadonlyMap<string, { readonly reason: string; readonly remedy: string }>;

/** `needs` is empty if what is missing is the declaration itself. */
export function notExported(needs: readonly string[]) {
  const subject = needs.length === 0 ? "" : `needs ${needs.join(", ")}, which is `;
  const remedy = needs.some(isOfOpenMp) ? "add -fopenmp" : "link the library (-l) or add the source that defines it";
  return { reason: `${subject}declared but not exported by the linked libraries`, remedy };
}

export async function findUnexported(job: Job, model: Model, inputs: LinkInputs): Promise<Unavailable> {
  const declarations = [...model.functions, ...model.variables, ...model.constants];
  const { missing, dependencies } = await probeExports(
    inputs,
    declarations.flatMap(({ symbols }) => symbols),
  );
  job.dependOn(dependencies);
  job.dependOn(librariesOf(inputs).dependencies);

  const readable = await demangler(missing);
  return new Map(
    declarations.flatMap(({ kind, name, symbols }) => {
      const lacking = symbols.filter((symbol) => missing.has(symbol));
      if (lacking.length === 0) return [];
      // Some platforms decorate a C name, as in `_name@8`.
      const bare = (text: string) => text.replace(/\[abi:\w+\]|\(.*|^[_@]+|@\d+$/g, "");
      const needs = lacking.map(readable);
      return [[`${kind}:${name}`, notExported(needs.map(bare).includes(bare(name)) ? [] : needs)]];
    }),
  );
}

/** A deallocator that a comment names may be a variable, or come from another header, whose library is not linked. */
export async function findUnexportedReleases(
  job: Job,
  model: Model,
  { functions }: Annotations,
  inputs: LinkInputs,
): Promise<Unavailable> {
  const frees = [...functions.values()].flatMap(({ params, returns }) =>
    [...params, returns].flatMap(({ free }) => free ?? []),
  );
  const names = frees.flatMap((free) =>
    free.value.kind === "function" && !isConfigured(free) ? [free.value.name] : [],
  );
  const foreign = [...new Set(names)].filter((name) => !functions.has(name));
  if (foreign.length === 0) return new Map();
  const symbolsOf = (name: string) => model.variables.find((variable) => variable.name === name)?.symbols ?? [name];
  const { missing, dependencies } = await probeExports(inputs, foreign.flatMap(symbolsOf));
  job.dependOn(dependencies);
  const lacking = foreign.filter((name) => symbolsOf(name).some((symbol) => missing.has(symbol)));
  return new Map(lacking.map((name) => [`function:${name}`, notExported([])]));
}

/** Says so if the module lacks all its library functions, or everything. Only both together fail, if `mayFail`. */
export function judgeContents(
  job: Job,
  model: Model,
  unexported: Unavailable,
  outcomes: readonly Outcome[],
  mayFail: boolean,
): Diagnostic[] {
  const isEmpty = !outcomes.some(({ status }) => status === "bound");
  const declared = model.functions.filter(({ origin }) => origin === "library");
  if (declared.length === 0 || !declared.every(({ name }) => unexported.has(`function:${name}`))) {
    return isEmpty ? [nothingBound()] : [];
  }

  const { project, tools } = job;
  const hints = [
    ...project.headers.flatMap((header) => [stemOf(header), basename(dirname(header))]),
    declared[0]?.name.split("_")[0] ?? "",
  ];
  const folders = [...project.libraries.folders, ...tools.compiler.libraryDirs];
  const symbols = declared.flatMap((declaration) => declaration.symbols);
  const likely = likelyLibrary(hints, symbols, folders, platformOf(tools.compiler).libraryName);
  const diagnostic = nothingExported(declared.length, likely, isEmpty && mayFail);
  if (diagnostic.severity === "error") throw new FerruleError(diagnostic);
  return [diagnostic];
}
