/** Where headers are looked for, by Clang and by the C compiler alike. */
import { statSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import { realPathOf } from "../../clang/files.js";
import { BUILT_INS_FILE } from "../../clang/unit.js";
import { isForWindows, type ReadRequest } from "../request.js";
import type { ReadingFlags } from "./flags.js";

/** As an `#include` or a pattern has it, on Windows too. */
export function withSlashes(path: string): string {
  return path.replaceAll(sep, "/");
}

/** `path` relative to `folder`, if it is inside. */
export function within(folder: string, path: string): string | undefined {
  const prefix = folder.endsWith(sep) ? folder : folder + sep;
  return path.startsWith(prefix) ? withSlashes(path.slice(prefix.length)) : undefined;
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A compiler's own folder holds `stdarg.h` and no C library. */
function isPrivateFolder(folder: string): boolean {
  return isFile(join(folder, "stdarg.h")) && !isFile(join(folder, "stdio.h"));
}

/** Clang's `stdatomic.h` defers to any later one unless it is freestanding. This stands in for that later one. */
function backToClangAtomics(resourceInclude: string): string {
  return `#include <stddef.h>
#include <stdint.h>
#undef __CLANG_STDATOMIC_H
#pragma push_macro("__STDC_HOSTED__")
#undef __STDC_HOSTED__
#define __STDC_HOSTED__ 0
#include "${withSlashes(resourceInclude)}/stdatomic.h"
#pragma pop_macro("__STDC_HOSTED__")`;
}

export class SearchPath {
  /** What `#include <name>` searches in the real compile, in order. */
  readonly folders: readonly string[];
  /** The same search as Clang's arguments. */
  readonly args: readonly string[];
  /** What Clang has to read in place of some files, by their paths. */
  readonly overlays: readonly (readonly [path: string, text: string])[];
  readonly isForWindows: boolean;
  private readonly systemRoots: readonly string[];
  private readonly builtInFolders: readonly string[];
  private readonly pythonFolders: readonly string[];

  constructor(request: ReadRequest, flags: ReadingFlags) {
    this.isForWindows = isForWindows(request);
    const absolute = (folders: readonly string[]): string[] => folders.map((folder) => resolve(folder));
    const compilerFolders = absolute(request.compiler.includeDirs);
    const privateFolders = compilerFolders.filter(isPrivateFolder);
    const { resourceInclude } = request.libclang;
    const clangFolders = resourceInclude === undefined ? [] : [resolve(resourceInclude)];
    // A compiler ignores -I for a folder that it searches anyway.
    const user = absolute([...request.includeDirs, ...flags.includeDirs]).filter((f) => !compilerFolders.includes(f));
    this.pythonFolders = absolute(request.pythonIncludeDirs);
    this.systemRoots = compilerFolders.filter((folder) => !privateFolders.includes(folder));
    const cppFolders = compilerFolders.filter((folder) => /\/c\+\+(\/|$)/.test(withSlashes(folder)));
    this.builtInFolders = [...clangFolders, ...privateFolders, ...cppFolders];
    const early = [...flags.systemDirs, ...(request.pythonComesFirst ? this.pythonFolders : [])];
    const last = [...flags.lateDirs, ...(request.pythonComesFirst ? [] : this.pythonFolders)];
    this.folders = [...new Set([...user, ...early, ...compilerFolders, ...last])];

    // GCC's intrinsics and atomics do not parse in Clang, so its folder only supplies what Clang lacks (omp.h).
    const replacesPrivate = clangFolders.length > 0;
    const atomics = privateFolders.map((folder) => join(folder, "stdatomic.h")).filter(isFile);
    this.overlays = clangFolders.flatMap((own) =>
      atomics
        .filter((path) => realPathOf(path) !== realPathOf(join(own, "stdatomic.h")))
        .map((path) => [path, backToClangAtomics(own)] as const),
    );
    // The C++ library comes first, since its headers wrap C's of the same name.
    const system = replacesPrivate
      ? [...new Set([...cppFolders, ...clangFolders, ...this.systemRoots])]
      : compilerFolders;
    const late = [...(replacesPrivate ? privateFolders : []), ...last];
    const each = (option: string, folders: readonly string[]): string[] => folders.flatMap((f) => [option, f]);
    this.args = [
      "-nostdinc",
      ...each("-iquote", flags.quoteDirs),
      ...each("-I", user),
      ...each("-isystem", [...early, ...system]),
      ...each("-idirafter", late),
    ];
  }

  /** The file that `#include <name>` gives. */
  find(name: string): string | undefined {
    return this.folders.map((folder) => join(folder, name)).find(isFile);
  }

  /** Every name that `path` has relative to a searched folder, shortest first. */
  namesOf(path: string): string[] {
    const names = this.folders.flatMap((folder) => within(folder, path) ?? []);
    return names.sort((a, b) => a.length - b.length);
  }

  /** The names for which `#include <name>` gives this very file. */
  reachableNames(path: string): string[] {
    const real = realPathOf(path);
    return this.namesOf(path).filter((name) => realPathOf(this.find(name) ?? "") === real);
  }

  /** For an installed header, its name under the nearest system folder. */
  systemName(path: string): string | undefined {
    const names = [...this.builtInFolders, ...this.systemRoots].flatMap((root) => within(root, path) ?? []);
    return names.sort((a, b) => a.length - b.length)[0];
  }

  /** One of a compiler's own headers, whose contents differ between Clang and GCC. */
  isBuiltIn(path: string): boolean {
    return path === BUILT_INS_FILE || this.builtInFolders.some((folder) => within(folder, path) !== undefined);
  }

  isPython(path: string): boolean {
    if (this.pythonFolders.some((folder) => within(folder, path) !== undefined)) return true;
    // Debian keeps pyconfig.h in a second folder of the same name.
    return /^python\d[^/]*\//.test(this.systemName(path) ?? "");
  }
}
