/** Finds the bodies of a model's functions, in its headers, its sources and what `read` names, and analyses them. */
import { Program } from "../../bodies/effects/program.js";
import type { BodyFacts } from "../../bodies/facts/facts.js";
import { gatherFacts } from "../../bodies/facts/gather.js";
import type { WantedSource } from "../../bodies/read/messages.js";
import type { Definition, SourceUnit } from "../../bodies/syntax/tree.js";
import { eachExpression } from "../../bodies/syntax/walk.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { FunctionDeclaration, Model } from "../../model/declarations.js";
import { preambleText } from "../../model/preamble.js";
import { isCppSource } from "../../project/inputs.js";
import { cached } from "../../toolchain/cache.js";
import { digest, isWithin, readIfPresent } from "../../toolchain/files.js";
import { codeIdentity } from "../../toolchain/installation.js";
import { pinnedFolder, withLibclang } from "../../toolchain/libclang.js";
import type { Job } from "../job.js";
import { buildSwitchesIn } from "./build-switches.js";
import { clangArgs, definitionArgs, foldersNear, unconfiguredArgs } from "./clang-args.js";
import { definedNames } from "./defined-names.js";
import type { StudiedFiles } from "./inputs.js";
import { lossesIn } from "./losses.js";
import { type ReadUnit, readUnits } from "./units.js";

export interface StudiedBodies {
  readonly facts: BodyFacts;
  /** The names, as in the model, of the functions whose bodies were found. */
  readonly found: readonly string[];
  readonly warnings: readonly Diagnostic[];
}

const HEADERS = "<the headers>";

/** The key of the definition that a call reaches. A macro that only renames a function reaches that. */
function keyOf({ name, cpp, origin, hasAddress, forwardsTo }: FunctionDeclaration): string | undefined {
  if (cpp) return cpp.universalName?.replace(/^c:@F@(\w+)$/, "$1");
  return origin !== "macro" ? name : hasAddress ? forwardsTo : undefined;
}

const hasPointers = ({ params, result }: FunctionDeclaration) =>
  [result, ...params.map(({ type }) => type)].some(({ kind }) => kind === "pointer");

export async function studyBodies(job: Job, model: Model, files: StudiedFiles): Promise<StudiedBodies | undefined> {
  const compiled = job.project.sources.filter((source) => !model.preamble.includedSources.includes(source));
  const studied = files.sources.filter((source) => !job.project.sources.includes(source));
  const inline = model.functions.filter((each) => each.origin !== "library" && keyOf(each));
  if (studied.length === 0 && !(compiled.length > 0 ? model.functions : inline).some(hasPointers)) return undefined;

  return withLibclang(job.tools.python, async (libclang) => {
    const language = model.language ?? "c";
    const switches = studied.length > 0 ? buildSwitchesIn([...job.project.headers, ...files.headers, ...studied]) : [];
    const sourceOf = async (file: string, isStudied: boolean): Promise<WantedSource> => {
      const own = isCppSource(file) ? "c++" : "c";
      const args = [...(await clangArgs(job, libclang, own)), ...definitionArgs(job)];
      if (!isStudied) return { file, language: own, args };
      return {
        file,
        language: own,
        args: [...args, ...unconfiguredArgs(file, switches)],
        nearby: foldersNear(file, files.headers),
      };
    };
    const headers: WantedSource = {
      file: HEADERS,
      text: preambleText(model.preamble.lines),
      language,
      args: [
        ...model.preamble.quoteDirs.flatMap((folder) => ["-iquote", folder]),
        ...(await clangArgs(job, libclang, language)),
      ],
      wanted: inline.flatMap((each) => keyOf(each) ?? []),
    };
    const certain = [
      ...(inline.length > 0 ? [headers] : []),
      ...(await Promise.all(compiled.map((file) => sourceOf(file, false)))),
    ];
    const possible = await Promise.all(studied.map((file) => sourceOf(file, true)));
    const names = model.functions.map((each) => [each.name, keyOf(each)]);
    const key = [codeIdentity(), libclang, digest(JSON.stringify([certain, possible, names]))];
    const { value, dependencies } = await cached("bodies", key, async () => {
      job.progress("reading the function bodies");
      const units = await readNeeded(libclang.library, certain, possible, model);
      const read = [...units.values()].flatMap((unit) => (typeof unit === "string" ? [] : unit.files));
      const watched = [...compiled, ...studied, ...read].filter((path) => !isWithin(pinnedFolder(), path));
      return { value: analysed(units, certain, model), dependencies: watched };
    });
    job.dependOn(dependencies);
    return value;
  });
}

/** Reads a studied file only if it seems to define a function of the model, or one that those call. */
async function readNeeded(
  library: string,
  certain: readonly WantedSource[],
  possible: readonly WantedSource[],
  model: Model,
) {
  const unread = new Map(
    possible.map((source) => [source, definedNames(readIfPresent(source.file)?.toString("latin1") ?? "")]),
  );
  // A file that only includes other sources would have them all parsed twice.
  for (const source of possible) if (!unread.get(source) && includesOthers(source, possible)) unread.delete(source);
  const units = new Map<WantedSource, ReadUnit>();
  let needed = new Set(model.functions.map((each) => each.cpp?.simpleName ?? keyOf(each) ?? ""));
  for (let round = certain; ; round = []) {
    const isNeeded = (names: ReadonlySet<string> | undefined) => !names || [...names].some((name) => needed.has(name));
    const next = [...round, ...[...unread].flatMap(([source, names]) => (isNeeded(names) ? source : []))];
    if (next.length === 0) return units;
    for (const source of next) unread.delete(source);
    for (const [source, unit] of await readUnits(library, next)) units.set(source, unit);
    needed = unread.size > 0 ? undefinedCallees([...units.values()]) : new Set();
  }
}

function includesOthers({ file }: WantedSource, all: readonly WantedSource[]): boolean {
  const text = readIfPresent(file)?.toString("latin1") ?? "";
  const included = [...text.matchAll(/^\s*#\s*include\s*"(?:[^"]*\/)?([^"]*\.c\w*)"/gm)].map(([, name]) => `/${name}`);
  return included.length > 3 && included.every((name) => all.some((other) => other.file.endsWith(name)));
}

function undefinedCallees(units: readonly ReadUnit[]): Set<string> {
  const functions = units.flatMap((unit) => (typeof unit === "string" ? [] : unit.functions));
  const [defined, names] = [new Set(functions.map(({ key }) => key)), new Set<string>()];
  for (const { body } of functions) {
    eachExpression(body, (expr) => {
      const callee = expr.kind === "call" || expr.kind === "function" ? expr.callee : undefined;
      if (callee && callee.declared !== "system" && !defined.has(callee.key)) names.add(callee.name);
    });
  }
  return names;
}

/**
 * One definition for each key. A folder may have one for each platform: the one that is compiled wins, and then the one
 * with the fewest missing headers. If that leaves two, neither is trusted.
 */
function definitionsIn(units: readonly (readonly [WantedSource, SourceUnit])[], certain: readonly WantedSource[]) {
  const best = new Map<string, { definition: Definition; cost: number; isTied: boolean }>();
  for (const [source, { functions, missingHeaders }] of units) {
    const cost = certain.includes(source) ? -1 : missingHeaders.length;
    for (const definition of functions.filter(({ isDamaged }) => !isDamaged)) {
      const known = best.get(definition.key);
      const isSame = known?.definition.at.line === definition.at.line;
      if (!known || cost < known.cost) best.set(definition.key, { definition, cost, isTied: false });
      else if (cost === known.cost && !isSame) known.isTied = true;
    }
  }
  return new Map([...best].flatMap(([key, { definition, isTied }]) => (isTied ? [] : [[key, definition] as const])));
}

function analysed(
  all: ReadonlyMap<WantedSource, ReadUnit>,
  certain: readonly WantedSource[],
  model: Model,
): StudiedBodies {
  const ordered = [...all].sort(([a], [b]) => (a.file < b.file ? -1 : 1));
  const units = ordered.flatMap(([source, unit]) => (typeof unit === "string" ? [] : [[source, unit] as const]));
  const definitions = definitionsIn(units, certain);
  const inline = new Map(
    units.find(([{ file }]) => file === HEADERS)?.[1].functions.map(({ name, key }) => [name, key]),
  );
  const wanted = new Map<string, Definition>();
  for (const declaration of model.functions) {
    const key = keyOf(declaration) ?? "";
    const definition =
      definitions.get(key) ??
      definitions.get(inline.get(declaration.cpp?.role === "function" ? declaration.cpp.simpleName : key) ?? "");
    const hasUnlistedThis = declaration.cpp?.role === "static" || declaration.cpp?.role === "constructor";
    // A source of another version may have other parameters.
    if (definition?.parameters.length === declaration.params.length + Number(hasUnlistedThis))
      wanted.set(declaration.name, definition);
  }
  const facts = gatherFacts(
    new Program(
      definitions,
      units.flatMap(([, { globals }]) => globals),
    ),
    wanted,
  );
  const studied = ordered.filter(([source]) => !certain.includes(source));
  return { facts, found: [...wanted.keys()], warnings: lossesIn(studied, wanted, facts, model) };
}
