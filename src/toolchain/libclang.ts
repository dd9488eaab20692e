/** Finds the libclang that reads headers, and Clang's built-in headers that go with it. */
import { realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { builtinHeadersMissing, libclangNotAt, libclangUnavailable } from "../diagnostics/toolchain.js";
import { NeedsCpp } from "../read/input/needs-cpp.js";
import { cacheFolder } from "./cache.js";
import { discard, isFile, isWithin, listFolder } from "./files.js";
import { host } from "./host.js";
import { installPackage } from "./pip.js";
import { findPython } from "./python.js";
import type { Python } from "./types.js";
import { isWheelDamaged } from "./wheel-record.js";

export interface Libclang {
  readonly library: string;
  /** The folder of `stddef.h` and the other headers that belong to this Clang. */
  readonly resourceInclude: string;
}

const { libclangFileName, systemLibraryRoots } = host;
const pinned = { name: "libclang-ng", version: "22.1.4.2" };
const usedFiles = /^clang\/native\/(libclang|resource\/)/;
const oldestSystemVersion = 19;

/** `FERRULE_LIBCLANG`, else the pinned wheel (installed on first use), else the system's. */
export async function findLibclang(python: Python, announce = toStandardError): Promise<Libclang> {
  const chosen = process.env.FERRULE_LIBCLANG;
  if (chosen) return chosenLibclang(resolve(chosen));

  const folder = pinnedFolder();
  const native = join(folder, "clang", "native");
  const intact = () => (isWheelDamaged(folder, usedFiles, "sizes") ? undefined : libclangIn(native));
  const installed = intact();
  if (installed) return installed;

  const requirement = `${pinned.name}==${pinned.version}`;
  announce(`installing ${requirement} into ${folder} (only this once)`);
  const installer = python.isForeign ? await findPython(host.pythonNames[0]) : python;
  const failure = await installPackage(requirement, folder, installer, () => intact() !== undefined);
  const fresh = intact();
  if (fresh) return fresh;

  const system = systemLibclang();
  if (!system) throw new FerruleError(libclangUnavailable(requirement, oldestSystemVersion, failure));
  announce(`could not install ${requirement}; using ${system.library}`);
  return system;
}

/** If `work` fails and the pinned copy turns out to be damaged, installs that afresh and tries once more. */
export async function withLibclang<T>(python: Python, work: (libclang: Libclang) => Promise<T>): Promise<T> {
  const libclang = await findLibclang(python);
  try {
    return await work(libclang);
  } catch (error) {
    const folder = pinnedFolder();
    const isSuspect = isWithin(folder, libclang.library) && !(error instanceof NeedsCpp);
    if (!isSuspect || !isWheelDamaged(folder, usedFiles, "hashes")) throw error;
    discard(libclang.library);
    return work(await findLibclang(python));
  }
}

/** Its files never change, so nothing needs to watch them. */
export function pinnedFolder(): string {
  return join(cacheFolder(), `${pinned.name}-${pinned.version}-${process.arch}`);
}

function toStandardError(message: string): void {
  process.stderr.write(`ferrule: ${message}\n`);
}

function chosenLibclang(path: string): Libclang {
  const library = isFile(path) ? path : librariesIn(path)[0];
  if (!library) throw new FerruleError(libclangNotAt(path));
  const resourceInclude = builtinHeaders(library);
  if (!resourceInclude) throw new FerruleError(builtinHeadersMissing(library));
  return { library, resourceInclude };
}

function librariesIn(folder: string): string[] {
  return listFolder(folder).filter((path) => libclangFileName.test(basename(path)) && isFile(path));
}

function libclangIn(folder: string): Libclang | undefined {
  for (const library of librariesIn(folder)) {
    const resourceInclude = builtinHeaders(library);
    if (resourceInclude) return { library, resourceInclude };
  }
  return undefined;
}

/** In a wheel they are in `resource/`; in an LLVM installation, in `clang/VERSION/` near the library. */
function builtinHeaders(library: string): string | undefined {
  const real = realpathSync(library);
  const major = /libclang(?:-|\.so\.)(\d\d+)/.exec(basename(real))?.[1];
  const folders = [dirname(library), dirname(real), join(dirname(real), "..", "lib")];
  const versioned = [...folders, ...(major ? systemLibraryRoots : [])]
    .flatMap((folder) => listFolder(join(folder, "clang")))
    .filter((folder) => major === undefined || basename(folder).split(".")[0] === major);
  return [...folders.map((folder) => join(folder, "resource")), ...versioned]
    .map((folder) => join(folder, "include"))
    .find((folder) => isFile(join(folder, "stddef.h")));
}

function systemLibclang(): Libclang | undefined {
  const installations = systemLibraryRoots.flatMap(listFolder).filter((path) => basename(path).startsWith("llvm"));
  const folders = [...installations.flatMap((path) => [join(path, "lib"), join(path, "lib64")]), ...systemLibraryRoots];
  const version = ({ resourceInclude }: Libclang) => Number.parseInt(basename(dirname(resourceInclude)), 10);
  return folders
    .flatMap((folder) => libclangIn(folder) ?? [])
    .filter((found) => version(found) >= oldestSystemVersion)
    .sort((a, b) => version(b) - version(a))[0];
}

const isCompilersOwn = (folder: string) =>
  isFile(join(folder, "stddef.h")) && isFile(join(folder, "stdarg.h")) && !isFile(join(folder, "stdio.h"));

/** Clang's arguments for a compiler's search list. Clang's built-in headers take the place of the compiler's. */
export function systemFolderArgs(folders: readonly string[], { resourceInclude }: Libclang): string[] {
  const replaced = folders.map((folder) => (isCompilersOwn(folder) ? resourceInclude : folder));
  return [
    ...[...new Set([...replaced, resourceInclude])].flatMap((folder) => ["-isystem", folder]),
    ...folders.filter(isCompilersOwn).flatMap((folder) => ["-idirafter", folder]),
  ];
}
