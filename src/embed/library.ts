/** Compiles and links the shared library. */
import { readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Diagnostic, FerruleError } from "../diagnostics/diagnostic.js";
import { noSharedLibpython } from "../diagnostics/embedding.js";
import { compilerWarned, linkFailed, runtimeFailed } from "../diagnostics/toolchain.js";
import { compile, type Unit } from "../toolchain/compile.js";
import { isClang } from "../toolchain/cpp-flags.js";
import { isFile } from "../toolchain/files.js";
import { linkTimeFlags, runtimeFlags, wantsSymbols } from "../toolchain/flags.js";
import { runtimeFolder } from "../toolchain/installation.js";
import type { Compiler, Python } from "../toolchain/types.js";
import type { Workspace } from "../toolchain/workspace.js";
import type { LibpythonHints } from "./description.js";

export interface Builder {
  readonly workspace: Workspace;
  readonly compiler: Compiler;
  readonly python: Python;
  readonly cflags: readonly string[];
  readonly ldflags: readonly string[];
  readonly warnings: Diagnostic[];
}

export interface Libpython {
  readonly path: string;
  /** ferrule has made it, and it has to go beside the library. */
  readonly isMade: boolean;
}

const toLinker = (...words: string[]) => words.flatMap((word) => ["-Xlinker", word]);
const sharedLibrary = (soname: string) => ["-shared", ...toLinker("-soname", soname)];
const systemLibraries = ["-lm", "-ldl", "-pthread"];

async function compileOwn({ workspace, compiler, cflags, warnings }: Builder, source: Unit["source"], more: string[]) {
  const userFlags = runtimeFlags(cflags);
  const flags = [
    ...["-O2", "-std=gnu11", "-fPIC", "-fvisibility=hidden", "-fno-plt", "-fno-strict-aliasing"],
    ...["-ffunction-sections", "-fdata-sections", `-ffile-prefix-map=${runtimeFolder}=ferrule`, ...more, ...userFlags],
  ];
  const isShared = !userFlags.some((flag) => flag.includes("/"));
  const { ok, messages, object } = await compile(workspace, { compiler, flags, source, isShared });
  if (!ok) throw new FerruleError(runtimeFailed(messages));
  if (messages) warnings.push(compilerWarned("ferrule's runtime", messages));
  return object;
}

export function compileRuntime(builder: Builder): Promise<string> {
  // Most of the modules' runtime is then dropped before it is optimised, and not after.
  const pruning = isClang(builder.compiler) ? [] : ["-fwhole-program"];
  const includes = builder.python.includeDirs.flatMap((folder) => ["-isystem", folder]);
  return compileOwn(builder, join(runtimeFolder, "embed", "embed.c"), [...pruning, ...includes]);
}

export function compileSource(builder: Builder, name: string, text: string): Promise<string> {
  return compileOwn(builder, { name, text }, ["-include", join(runtimeFolder, "embed", "embed.h")]);
}

/** A static one is not linked in, since two embedded libraries in a process have to share one Python. */
export async function findLibpython(
  builder: Builder,
  { name, folders, dependencies }: LibpythonHints,
): Promise<Libpython> {
  const find = (...suffixes: string[]) =>
    folders.flatMap((folder) => suffixes.map((suffix) => join(folder, `lib${name}${suffix}`))).find(isFile);
  const shared = find(".so.1.0", ".so");
  if (shared) return { path: realpathSync(shared), isMade: false };

  const archive = find("-pic.a") ?? find(".a");
  const soname = `lib${name}.so.1.0`;
  const path = builder.workspace.newPath(soname);
  if (!archive) throw new FerruleError(noSharedLibpython(builder.python.executable, name));
  const { ok, stderr } = await builder.workspace.run([
    ...builder.compiler.command,
    ...[...sharedLibrary(soname), ...toLinker("-z", "defs"), "-o", path],
    ...[...toLinker("--whole-archive"), archive, ...toLinker("--no-whole-archive")],
    ...[...dependencies, ...systemLibraries],
  ]);
  if (ok) return { path, isMade: true };
  throw new FerruleError(noSharedLibpython(builder.python.executable, name, stderr.split("\n", 3).join("\n")));
}

export async function linkLibrary(builder: Builder, soname: string, objects: readonly string[], libpython: Libpython) {
  const { workspace, compiler, cflags, ldflags } = builder;
  const output = workspace.newPath(soname);
  const searched = libpython.isMade ? ["$ORIGIN"] : ["$ORIGIN", dirname(libpython.path)];
  const { ok, stderr } = await workspace.run([
    ...compiler.command,
    ...[...linkTimeFlags(cflags), ...sharedLibrary(soname), ...toLinker("-Bsymbolic", "--gc-sections")],
    // Python cannot be unloaded, and holds pointers into this library.
    ...toLinker("-z", "nodelete"),
    ...(wantsSymbols([...cflags, ...ldflags]) ? [] : ["-s"]),
    ...[...ldflags, ...toLinker("--disable-new-dtags", "-rpath", searched.join(":"))],
    ...[...objects, libpython.path, ...systemLibraries, "-o", output],
  ]);
  if (!ok) throw new FerruleError(linkFailed(stderr));
  return readFileSync(output);
}
