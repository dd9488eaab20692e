/** A Python for Windows on another system. It is described from its files, so building for it needs no emulator. */
import { basename, dirname, join, resolve } from "node:path";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { windowsPythonIncomplete } from "../diagnostics/toolchain.js";
import { imagePlatform, importedDlls } from "./coff.js";
import { listFolder, readIfPresent } from "./files.js";
import type { Python } from "./types.js";

/** The modules that are compiled into the interpreter, and so have no file. */
const builtInModules = `array atexit audioop binascii builtins cmath errno faulthandler gc itertools marshal math mmap
  msvcrt nt sys time winreg zlib`.split(/\s+/);

/** Windows names have no case, and archives differ in theirs. */
function entryOf(folder: string, name: string): string {
  return listFolder(folder).find((path) => basename(path).toLowerCase() === name) ?? join(folder, name);
}

/** Undefined if the file is no Windows program. */
export function describeWindowsPython(path: string): Python | undefined {
  const executable = resolve(path);
  const platform = /\.exe$/i.test(executable) ? imagePlatform(executable) : undefined;
  if (platform === undefined) return undefined;

  const home = dirname(executable);
  const include = entryOf(home, "include");
  const versions = readIfPresent(join(include, "patchlevel.h"))?.toString();
  if (versions === undefined) throw new FerruleError(windowsPythonIncomplete(executable));
  const part = (name: string) => Number(new RegExp(`^#define PY_${name}_VERSION\\s+(\\d+)`, "m").exec(versions)?.[1]);
  const version = [part("MAJOR"), part("MINOR"), part("MICRO")] as const;
  const files = ["lib", "dlls"].flatMap((folder) => listFolder(entryOf(home, folder)));
  const names = files.flatMap((file) => /^(\w+)(\.pyd?)?$/.exec(basename(file))?.[1] ?? []);
  return {
    executable,
    implementation: "CPython",
    version,
    isFreeThreaded: importedDlls(executable).some((name) => /^python\d+t\.dll$/i.test(name)),
    includeDirs: [include],
    libraryDir: entryOf(home, "libs"),
    extensionSuffix: `.cp${version[0]}${version[1]}-${platform.replace("-", "_")}.pyd`,
    platform,
    standardModules: [...new Set([...builtInModules, ...names])].filter((name) => name !== "test").sort(),
    isForeign: true,
  };
}
