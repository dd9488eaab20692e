/** ELF, with GNU ld, gold or lld. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { cached } from "../cache.js";
import { readBinary } from "../elf.js";
import { isFile, statIfPresent } from "../files.js";
import { linkTimeFlags } from "../flags.js";
import { type Libraries, libraryArguments, locateLibraries } from "../libraries.js";
import { keepsSymbols } from "../linker.js";
import { linkError } from "../messages.js";
import type { LinkInputs } from "../types.js";
import { symbolsToShare } from "../visibility.js";
import { gnuCompiling, gnuLinkCommand, inAnyOrder, toLinker, writeReferences } from "./gnu.js";
import type { Platform } from "./platform.js";

/** A call to the user's own `step` must not end up in the C library's. */
const moduleFlags = toLinker("-Bsymbolic", "--gc-sections");
const packRelocations = toLinker("-z", "pack-relative-relocs");
const allowDuplicates = toLinker("-z", "muldefs");
/** The runtime uses threads and dlsym, which older C libraries keep apart. */
const implicitLibraries = ["-lm", "-ldl", "-pthread"];

const libraryFileNames = (name: string) => (name.startsWith(":") ? [name.slice(1)] : [`lib${name}.so`, `lib${name}.a`]);
const libraryWords = (libraries: Libraries) => libraryArguments(libraries, inAnyOrder);

/** DT_RPATH, unlike DT_RUNPATH, also serves the libraries' own dependencies. */
function searchAtImport(folders: readonly string[]): string[] {
  return folders.flatMap((folder) => toLinker("--disable-new-dtags", "-rpath", folder));
}

export const linux: Platform = {
  ...gnuCompiling((flags) => [...flags]),
  libraryFileNames,
  libraryName: /^lib(.+)\.so$/,
  libraryWords,
  allowDuplicates,
  searchAtImport,

  linkCommand(inputs, leading, output) {
    const libraries = [...libraryWords(inputs.libraries), ...implicitLibraries];
    return gnuLinkCommand(inputs, ["-shared", ...toLinker("--trace"), ...leading], libraries, output);
  },

  probeWords: (workspace, symbols) => [
    ...toLinker("-z", "defs", "--no-demangle"),
    ...allowDuplicates,
    writeReferences(workspace, symbols, '.section .note.GNU-stack,"",%progbits\n'),
  ],

  async planLink(inputs, isPortable) {
    const { shared, importFolders } = locateLibraries(inputs.libraries, inputs.driver.libraryDirs, libraryFileNames);
    const libraryFolders = isPortable && shared.length === 0 ? [] : importFolders;
    const unfindable = shared.filter((path) => !isFoundBySoname(path, importFolders));
    const flags = [
      ...moduleFlags,
      ...(inputs.isCpp ? toLinker("--no-demangle") : []),
      ...(keepsSymbols(inputs) ? [] : ["-s"]),
      ...(!isPortable && (await canPackRelocations(inputs)) ? packRelocations : []),
      ...searchAtImport(libraryFolders),
      ...(await Promise.all(unfindable.map((library) => loadByPath(inputs, library)))).flat(),
    ];
    return { flags, libraryFolders };
  },

  relink({ workspace, isCpp }, flags, module, opened) {
    if (!isCpp) return undefined;
    const script = workspace.newPath("exports.map");
    const names = symbolsToShare(module, opened).map((name) => `"${name}";\n`);
    writeFileSync(script, `{ global: PyInit_*;\n${names.join("")}local: *; };\n`);
    return [...toLinker("--version-script", script), ...flags];
  },

  importCheckFlags: (plan) => [...searchAtImport(plan.libraryFolders), ...toLinker("--no-allow-shlib-undefined")],

  standaloneLinkFlags: (libraries, importFolders) => [
    "-shared",
    ...moduleFlags,
    ...searchAtImport(importFolders),
    ...libraryWords(libraries),
    ...implicitLibraries,
  ],
};

function isFoundBySoname(path: string, folders: readonly string[]): boolean {
  const soname = readBinary(path)?.soname;
  if (soname === undefined) return true;
  const found = folders.map((folder) => statIfPresent(join(folder, soname))).find(Boolean);
  const wanted = statIfPresent(path);
  return found?.ino === wanted?.ino && found?.dev === wanted?.dev;
}

/**
 * Links an empty library whose soname is the real one's path, so that the module asks for that path first. Once
 * loaded, the real library answers to its own soname too.
 */
async function loadByPath(inputs: LinkInputs, library: string): Promise<string[]> {
  const { ok, stderr, output } = await linkEmptyLibrary(inputs, ["-nostdlib", ...toLinker("-soname", library)]);
  if (!ok) throw linkError(stderr);
  return [...toLinker("--push-state", "--no-as-needed"), output, ...toLinker("--pop-state")];
}

const firstGlibcWithPackedRelocations = 36;

async function canPackRelocations(inputs: LinkInputs): Promise<boolean> {
  const { driver } = inputs;
  if ((driver.glibcMinor ?? 0) < firstGlibcWithPackedRelocations) return false;
  const choice = [...inputs.cflags, ...inputs.libraries.flags.flat()].filter((flag) => /^-(fuse-ld=|B.)/.test(flag));
  const { value } = await cached("linker", [driver.dependencies.filter(isFile), driver.command, choice], async () => {
    const flags = [...choice, ...packRelocations, ...toLinker("--fatal-warnings")];
    return { value: (await linkEmptyLibrary(inputs, flags)).ok, dependencies: driver.dependencies };
  });
  return value;
}

async function linkEmptyLibrary({ workspace, driver, cflags }: LinkInputs, flags: readonly string[]) {
  const source = workspace.newPath("empty.c");
  const output = `${source}.so`;
  writeFileSync(source, "");
  const words = [...linkTimeFlags(cflags), "-shared", ...flags, "-w", "-x", "c", source, "-o", output];
  return { ...(await workspace.run([...driver.command, ...words])), output };
}
