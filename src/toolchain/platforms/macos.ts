/** Mach-O, with Apple's linker or lld. */
import { writeFileSync } from "node:fs";
import { type Libraries, libraryArguments, locateLibraries } from "../libraries.js";
import { keepsSymbols } from "../linker.js";
import { symbolsToShare } from "../visibility.js";
import { gnuCompiling, gnuLinkCommand, toLinker, writeReferences } from "./gnu.js";
import type { Platform } from "./platform.js";

/** These are about ELF. On arm64, frames must have unwind information. */
const meaningless = /^-f(no-plt|no-semantic-interposition|no-gnu-unique|no-asynchronous-unwind-tables)$/;
/** Python's symbols come from the process, since the interpreter may have no library of its own. */
const moduleFlags = toLinker("-undefined", "dynamic_lookup", "-dead_strip");
/** Clang takes this for itself, and then does not ask the linker to demangle. */
const mangledNames = toLinker("--no-demangle");

const libraryFileNames = (name: string) => [`lib${name}.tbd`, `lib${name}.dylib`, `lib${name}.a`];
/** The linker searches all archives again by itself. */
const libraryWords = (libraries: Libraries) => libraryArguments(libraries);
const searchAtImport = (folders: readonly string[]) => folders.flatMap((folder) => toLinker("-rpath", folder));

export const macos: Platform = {
  ...gnuCompiling((flags) => flags.filter((flag) => !meaningless.test(flag))),
  libraryFileNames,
  libraryName: /^lib(.+)\.(?:dylib|tbd)$/,
  libraryWords,
  allowDuplicates: undefined,
  searchAtImport,

  linkCommand(inputs, leading, output) {
    const opening = ["-bundle", ...mangledNames, ...toLinker("-t"), ...leading];
    return gnuLinkCommand(inputs, opening, libraryWords(inputs.libraries), output);
  },

  // Unlike the module's own link, this one leaves nothing to be looked up at import.
  probeWords: (workspace, symbols) => [writeReferences(workspace, symbols)],

  async planLink(inputs, isPortable) {
    const { shared, importFolders } = locateLibraries(inputs.libraries, inputs.driver.libraryDirs, libraryFileNames);
    const libraryFolders = isPortable && shared.length === 0 ? [] : importFolders;
    const flags = [
      ...moduleFlags,
      // delocate rewrites the paths of libraries, and needs room for longer ones.
      ...toLinker("-headerpad_max_install_names"),
      ...(keepsSymbols(inputs) ? [] : toLinker("-S", "-x")),
      ...searchAtImport(libraryFolders),
    ];
    return { flags, libraryFolders };
  },

  relink({ workspace, isCpp }, flags, module, opened) {
    if (!isCpp) return undefined;
    const list = workspace.newPath("exports.list");
    writeFileSync(list, `${["_PyInit_*", ...symbolsToShare(module, opened)].join("\n")}\n`);
    return [...toLinker("-exported_symbols_list", list), ...flags];
  },

  importCheckFlags: () => [],

  standaloneLinkFlags: (libraries, importFolders) => [
    "-bundle",
    ...moduleFlags,
    ...searchAtImport(importFolders),
    ...libraryWords(libraries),
  ],
};

/** The first system that runs on arm64, and it has all of C++17. */
const oldestRelease = 11;

/**
 * What modules are built for, as `macosx-11.0-arm64`. A universal Python's own platform would promise both
 * processors. Wheels can name only a major release, so a later minor one counts as the next.
 */
export function macosPlatform(pythonPlatform: string, machine: string, deploymentTarget: string | undefined): string {
  const [major = 0, minor = 0] = (deploymentTarget || pythonPlatform.split("-")[1] || "").split(".").map(Number);
  return `macosx-${Math.max(oldestRelease, major + Number(minor > 0) || 0)}.0-${machine}`;
}

/** The SDK is the compiler's own choice, or that of SDKROOT or `-isysroot`. */
export function macosTargetFlags(platform: string): string[] {
  const [, release, machine = ""] = platform.split("-");
  return ["-arch", machine, `-mmacosx-version-min=${release}`];
}
