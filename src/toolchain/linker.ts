/** Runs the linker over the user's objects and libraries, for the export probe and for the module alike. */
import { isAbsolute, resolve } from "node:path";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { libraryNotFound, linkFailed, notPositionIndependent } from "../diagnostics/toolchain.js";
import type { Compiler } from "./compiler.js";
import { isFile } from "./files.js";
import { linkTimeFlags, responseFiles } from "./flags.js";
import { type Libraries, libraryArguments } from "./libraries.js";
import { missingLibraries } from "./messages.js";
import { linkFlags } from "./platform.js";
import type { Workspace } from "./workspace.js";

export interface LinkInputs {
  readonly workspace: Workspace;
  /** The C++ compiler if any source is C++, since that brings its standard library. */
  readonly driver: Compiler;
  readonly cflags: readonly string[];
  /** The user's compiled sources. */
  readonly objects: readonly string[];
  readonly libraries: Libraries;
  /** The module's own unit is C++. */
  readonly isCpp?: boolean;
}

export interface LinkAttempt {
  readonly ok: boolean;
  readonly messages: string;
  /** The files that the linker opened. */
  readonly dependencies: readonly string[];
}

/** `leading` are flags, objects or sources that go before the user's. */
export async function runLinker(inputs: LinkInputs, leading: readonly string[], output: string): Promise<LinkAttempt> {
  const { workspace, driver, cflags, objects, libraries } = inputs;
  const { ok, stdout, stderr } = await workspace.run([
    ...driver.command,
    ...linkFlags.shared,
    ...linkFlags.listInputs,
    ...leading,
    ...linkTimeFlags(cflags),
    ...objects,
    ...libraryArguments(libraries),
    ...linkFlags.implicitLibraries,
    ...["-o", output],
  ]);
  const opened = [...stdout.split("\n").flatMap(tracedFile), ...responseFiles(libraries.flags.flat())];
  const dependencies = opened.map((path) => (isAbsolute(path) ? path : resolve(path)));
  return { ok, messages: stderr, dependencies: dependencies.filter((path) => !workspace.holds(path)) };
}

/** Linkers write `PATH`, `PATH(member.o)`, `(PATH)member.o` or `-lz (PATH)`. */
function tracedFile(line: string): string[] {
  const spellings = [line, line.replace(/\([^()]*\)$/, ""), /\((.*)\)/.exec(line)?.[1] ?? ""];
  return spellings.filter(isFile).slice(0, 1);
}

export function linkError(messages: string): FerruleError {
  const missing = missingLibraries(messages);
  if (missing.length > 0) return new FerruleError(...missing.map(libraryNotFound));
  const detail = messages.replace(/^.*(ld returned \d+ exit status|linker command failed).*\n?/m, "");
  return new FerruleError(/recompile with -fPIC/.test(messages) ? notPositionIndependent(detail) : linkFailed(detail));
}
