/** Windows, with the GCC or Clang of MinGW-w64. */
import { basename } from "node:path";
import { type Libraries, libraryArguments } from "../libraries.js";
import { keepsSymbols } from "../linker.js";
import { findDlls } from "./dlls.js";
import { gnuCompiling, gnuLinkCommand, inAnyOrder, toLinker, writeReferences } from "./gnu.js";
import type { Platform } from "./platform.js";

/** These are about ELF, but for the last: Windows needs the unwind table of every function. */
const meaningless =
  /^-f(PIC|no-plt|no-semantic-interposition|no-gnu-unique|visibility=hidden|no-asynchronous-unwind-tables)$/;
const allowDuplicates = toLinker("--allow-multiple-definition");
/** The same input gives the same bytes. */
const moduleFlags = toLinker("--gc-sections", "--no-insert-timestamp", "--disable-auto-image-base");
/** A machine that has only Python has none of the compiler's DLLs. */
const ownCopies = ["-static-libgcc", "-static-libstdc++"];
const compilerDll = /^lib(stdc\+\+|c\+\+|gcc_s_|unwind)/i;

const libraryFileNames = (name: string) =>
  name.startsWith(":")
    ? [name.slice(1)]
    : [
        `lib${name}.dll.a`,
        `${name}.dll.a`,
        `lib${name}.a`,
        `${name}.lib`,
        `lib${name}.lib`,
        `lib${name}.dll`,
        `${name}.dll`,
      ];
const libraryWords = (libraries: Libraries) => libraryArguments(libraries, inAnyOrder);

export const mingw: Platform = {
  ...gnuCompiling((flags, { language, triple }) => [
    // Before 3.12, Python's headers define this only for Microsoft's compiler.
    ...(/^i\d86/.test(triple) ? [] : ["-DMS_WIN64="]),
    // With a section for each function, a unit may have more than the plain format can count.
    ...(language === "c++" ? ["-Wa,-mbig-obj"] : []),
    ...flags.filter((flag) => !meaningless.test(flag)),
  ]),
  libraryFileNames,
  libraryName: /^lib(.+?)(?:\.dll)?\.a$/,
  libraryWords,
  allowDuplicates,
  searchAtImport: () => [],

  linkCommand(inputs, leading, output) {
    const libraries = [...libraryWords(inputs.libraries), ...(inputs.pythonLibraries ?? [])];
    return gnuLinkCommand(inputs, ["-shared", ...toLinker("--no-demangle"), ...leading], libraries, output);
  },

  probeWords: (workspace, symbols) => [
    ...allowDuplicates,
    // The last two would search all symbols again for each that is missing.
    ...toLinker("--exclude-all-symbols", "--disable-stdcall-fixup", "--disable-auto-import"),
    writeReferences(workspace, symbols),
  ],
  // A DLL's variable has only its slot in the import table, and GCC emulates thread-local ones.
  otherSpellings: (symbol) => [`__imp_${symbol}`, `__emutls_v.${symbol}`, `___emutls_v.${symbol.slice(1)}`],

  planLink: async (inputs) => ({
    flags: [...moduleFlags, ...ownCopies, ...(keepsSymbols(inputs) ? [] : ["-s"])],
    libraryFolders: [],
  }),

  // An exception that a DLL throws needs the same C++ library on both sides.
  relink(inputs, flags, module) {
    if (!inputs.isCpp) return undefined;
    const isShared = findDlls(inputs, module, libraryFileNames).paths.some((path) => compilerDll.test(basename(path)));
    return isShared ? flags.filter((flag) => !ownCopies.includes(flag)) : undefined;
  },

  companions: (inputs, module) => findDlls(inputs, module, libraryFileNames),

  standaloneLinkFlags: (libraries, _, python) => ["-shared", ...ownCopies, ...libraryWords(libraries), ...python],
};
