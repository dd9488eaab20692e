/** Compiles one translation unit to an object, or takes that from the cache. */
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, dirname, resolve } from "node:path";
import { type Cacheable, cached, environmentKey } from "./cache.js";
import { objectEnvironment } from "./environment.js";
import { digest, isFile } from "./files.js";
import { argumentsOf, linkTimeFlags, responseFiles } from "./flags.js";
import { withShadows } from "./headers.js";
import { platformOf } from "./platforms/index.js";
import type { Command, Finished } from "./process.js";
import type { Compiler } from "./types.js";
import type { Workspace } from "./workspace.js";

export interface Unit {
  readonly compiler: Compiler;
  readonly flags: readonly string[];
  /** An absolute path, or generated text with the name by which messages call it. */
  readonly source: string | { readonly name: string; readonly text: string };
  /** Nothing in it is relative to the current folder, so every project can share the object. */
  readonly isShared?: boolean;
  /** It has so many functions that GCC should make their code on all cores. */
  readonly isLarge?: boolean;
}

interface Verdict {
  readonly ok: boolean;
  /** Errors or warnings. */
  readonly messages: string;
}

export interface Compiled extends Verdict {
  readonly object: string;
  readonly dependencies: readonly string[];
  readonly isVolatile: boolean;
}

export async function compile(workspace: Workspace, unit: Unit): Promise<Compiled> {
  const { compiler, flags, source, isShared } = unit;
  const name = typeof source === "string" ? basename(source) : source.name;
  // GCC hands the bare name to its own helpers, where a leading @ would mean a file of options.
  const object = workspace.newPath(`${name.replace(/^@/, "_")}.${compiler.platform === "msvc" ? "obj" : "o"}`);
  const key = [
    // What PATH and CPATH lead to, and not their text: entering a virtual environment must not recompile the runtime.
    [compiler.command, compiler.dependencies.filter(isFile), compiler.includeDirs],
    platformOf(compiler).spell(flags, compiler),
    typeof source === "string" ? source : [source.name, digest(source.text)],
    isShared ? undefined : process.cwd(),
    environmentKey(objectEnvironment),
  ];
  const result = await cached("object", key, () => runCompiler(workspace, unit, object));
  if (result.wasCached) writeFileSync(object, result.payload);
  return { ...result.value, object, dependencies: result.dependencies, isVolatile: result.isVolatile ?? false };
}

/** The compiler's messages if it rejects the unit. It makes no code, which is most of the time of one that passes. */
export async function errorsIn(workspace: Workspace, { compiler, flags, source }: Unit): Promise<string | undefined> {
  const path = typeof source === "string" ? source : workspace.newPath(source.name);
  if (typeof source !== "string") writeFileSync(path, source.text);
  const platform = platformOf(compiler);
  const finished = await workspace.run(platform.compileCommand({ compiler, flags, source: path }));
  return finished.ok ? undefined : workspace.withoutOwnFolders(platform.messagesOf(finished));
}

/**
 * GCC's link-time optimiser divides one unit among processes, and joins their output to an ordinary object. Unlike
 * several units, that leaves one copy of whatever the headers define. Undefined if it does not work here.
 */
async function compileOnAllCores(
  workspace: Workspace,
  { compiler, flags }: Unit,
  command: Command,
  object: string,
): Promise<Finished | undefined> {
  const intermediate = `${object}.lto`;
  const parsed = await workspace.run([...command, "-flto"]);
  if (!parsed.ok) return parsed;
  renameSync(object, intermediate);
  const joining = [`-flto=${availableParallelism()}`, "-r", "-nostdlib", "-flinker-output=nolto-rel", "-w"];
  const joined = await workspace.run([
    ...compiler.command,
    ...linkTimeFlags(flags),
    ...joining,
    intermediate,
    "-o",
    object,
  ]);
  return joined.ok ? parsed : undefined;
}

async function runCompiler(workspace: Workspace, unit: Unit, object: string): Promise<Cacheable<Verdict>> {
  const { compiler, flags, source } = unit;
  const path = typeof source === "string" ? source : workspace.newPath(source.name);
  if (typeof source !== "string") writeFileSync(path, source.text);
  // The temporary folder's name must not reach the module.
  const reproducibly = workspace.holds(path) ? [`-ffile-prefix-map=${dirname(path)}=.`] : [];
  const platform = platformOf(compiler);
  const command = platform.compileCommand({ compiler, flags: [...flags, ...reproducibly], source: path, object });
  const canSpread = unit.isLarge && compiler.platform === "linux";
  const spread = canSpread ? await compileOnAllCores(workspace, unit, command, object) : undefined;
  const finished = spread ?? (await workspace.run(command));
  const { ok } = finished;
  const value = { ok, messages: workspace.withoutOwnFolders(platform.messagesOf(finished)) };
  // A failure's cause is as likely a file that is missing as one that was read.
  if (!ok) return { value, dependencies: [], isVolatile: true };

  const read = platform.filesRead(object);
  const files = (read ?? []).filter((file) => !workspace.holds(file));
  const folders = (...names: string[]) => names.flatMap((name) => argumentsOf(flags, name)).map((dir) => resolve(dir));
  const search = {
    user: folders("-iquote", "-I"),
    system: [...folders("-isystem"), ...compiler.includeDirs, ...folders("-idirafter")],
  };
  return {
    value,
    payload: readFileSync(object),
    dependencies: [
      ...withShadows(files, search),
      ...responseFiles(flags).map((file) => resolve(file)),
      ...compiler.dependencies,
    ],
    isVolatile: read === undefined || !files.every(isFile),
  };
}
