/** What differs between operating systems. Only Linux builds modules so far. */
import { homedir } from "node:os";
import { isAbsolute, join } from "node:path";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { unsupportedPlatform } from "../diagnostics/toolchain.js";

export function requireSupportedPlatform(): void {
  if (process.platform !== "linux") throw new FerruleError(unsupportedPlatform(process.platform));
}

export function userCacheFolder(): string {
  const configured = process.env.XDG_CACHE_HOME;
  if (configured && isAbsolute(configured)) return configured;
  return process.platform === "darwin" ? join(homedir(), "Library", "Caches") : join(homedir(), ".cache");
}

export const sharedLibraryName = /\.so(\.\d+)*$/;

/** The files that `-lNAME` looks for in each folder, in order. */
export function libraryFileNames(name: string): string[] {
  return name.startsWith(":") ? [name.slice(1)] : [`lib${name}.so`, `lib${name}.a`];
}

export const libclangFileName = /^libclang(-\d+)?\.so(\.\d+)*$/;

/** Folders that hold a system libclang, or one folder for each installed LLVM. */
export const systemLibraryRoots = ["/usr/lib", "/usr/lib64", "/usr/local/lib"];

/** `-Xlinker` passes its word whole, where `-Wl,` would split a path at its commas. */
export function toLinker(...words: readonly string[]): string[] {
  return words.flatMap((word) => ["-Xlinker", word]);
}

/** Assembly for an exported table of the addresses of these symbols. */
export function assemblyReferences(symbols: readonly string[]): string {
  const table = symbols.map((symbol) => `.dc.a ${JSON.stringify(symbol)}\n`).join("");
  return `.section .note.GNU-stack,"",%progbits\n.data\n.globl ferrule_references\nferrule_references:\n${table}`;
}

export const linkFlags = {
  shared: ["-shared"],
  /** A call to the user's own `step` must not end up in the C library's. */
  module: toLinker("-Bsymbolic", "--gc-sections"),
  strip: ["-s"],
  packRelocations: toLinker("-z", "pack-relative-relocs"),
  fatalWarnings: toLinker("--fatal-warnings"),
  reportUndefined: toLinker("-z", "defs", "--no-demangle"),
  mangledNames: toLinker("--no-demangle"),
  reportUndefinedInLibraries: toLinker("--no-allow-shlib-undefined"),
  allowDuplicates: toLinker("-z", "muldefs"),
  listInputs: toLinker("--trace"),
  /** The runtime uses threads and dlsym, which older C libraries keep apart. */
  implicitLibraries: ["-lm", "-ldl", "-pthread"],
  /** DT_RPATH, unlike DT_RUNPATH, also serves the libraries' own dependencies. */
  searchAtImport: (folder: string) => toLinker("--disable-new-dtags", "-rpath", folder),
  inAnyOrder: (libraries: readonly string[]) => [
    ...toLinker("--start-group"),
    ...libraries,
    ...toLinker("--end-group"),
  ],
  soname: (name: string) => toLinker("-soname", name),
  alwaysNeeded: (file: string) => [...toLinker("--push-state", "--no-as-needed"), file, ...toLinker("--pop-state")],
};
