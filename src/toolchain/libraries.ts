/** The libraries that a module links: which files they are, and how the loader finds them again at import. */
import { basename, dirname, isAbsolute, join } from "node:path";
import { readBinary } from "./elf.js";
import { isFile, listFolder, readIfPresent } from "./files.js";
import { argumentsOf, parseFlags } from "./flags.js";

export const sharedLibraryName = /\.so(\.\d+)*$|\.dylib$|\.dll$/i;

export interface Libraries {
  /** Absolute paths of shared libraries, archives and objects. */
  readonly files: readonly string[];
  /** As for `-l`. */
  readonly names: readonly string[];
  readonly folders: readonly string[];
  /** From pkg-config, `ldflags` and LDFLAGS: lists whose order matters. They may name more of all three. */
  readonly flags: readonly (readonly string[])[];
}

function everything({ files, names, folders, flags }: Libraries) {
  const words = flags.flat();
  const filesAmongFlags = parseFlags(words).flatMap(([word]) => (isAbsolute(word) ? [word] : []));
  return {
    files: [...files, ...filesAmongFlags],
    names: [...names, ...argumentsOf(words, "-l")],
    folders: [...folders, ...argumentsOf(words, "-L")],
  };
}

export function namesAnyLibrary(libraries: Libraries): boolean {
  const { files, names } = everything(libraries);
  return files.length + names.length > 0 || libraries.flags.flat().includes("-framework");
}

/** The words that follow the objects on a link command. `group` lets several libraries need each other. */
export function libraryArguments(
  { files, names, folders, flags }: Libraries,
  group = (named: string[]) => named,
): string[] {
  const named = [...files, ...names.map((name) => `-l${name}`)];
  const namesLibraries = (list: readonly string[]) =>
    namesAnyLibrary({ files: [], names: [], folders: [], flags: [list] });
  return [
    ...folders.map((folder) => `-L${folder}`),
    // Flags such as --no-as-needed act on what follows them, while a library serves what precedes it.
    ...flags.filter((list) => !namesLibraries(list)).flat(),
    ...(named.length > 1 ? group(named) : named),
    ...flags.filter(namesLibraries).flat(),
  ];
}

export interface LocatedLibraries {
  /** Folders that the loader would not search by itself. */
  readonly importFolders: readonly string[];
  /** Every library's file. */
  readonly linked: readonly string[];
  /** The shared ones from such folders. Without any, the folders hold only archives, or nothing that is used. */
  readonly shared: readonly string[];
  /** The files, and the paths at which another would be taken instead. */
  readonly dependencies: readonly string[];
}

export function locateLibraries(
  libraries: Libraries,
  systemFolders: readonly string[],
  libraryFileNames: (name: string) => string[],
): LocatedLibraries {
  const { files, names, folders } = everything(libraries);
  const searches = names.map((name) => {
    const candidates = [...folders, ...systemFolders].flatMap((folder) =>
      libraryFileNames(name).map((file) => join(folder, file)),
    );
    return candidates.slice(0, candidates.findIndex(isFile) + 1);
  });
  const linked = [...files, ...searches.flatMap((tried) => tried.slice(-1))];
  const shared = linked.filter((path) => sharedLibraryName.test(path) && !isStandardFolder(dirname(path)));
  const importFolders = [...new Set([...folders, ...shared.map((path) => dirname(path))])].filter(
    (folder) => !isStandardFolder(folder) && isSearchable(folder),
  );
  return {
    importFolders,
    linked,
    shared,
    dependencies: [...files, ...searches.flat()],
  };
}

/** LIBRARY_PATH adds to the compiler's folders, so being among those does not show that the loader knows one. */
function isStandardFolder(folder: string): boolean {
  return /^(\/usr)?\/lib(32|64)?(\/[\w.]+-linux-\w+|\/gcc\/.*)?$/.test(folder);
}

/** A search path has no way to escape its separator or its variables. */
function isSearchable(folder: string): boolean {
  return !/:|\$\{?(ORIGIN|LIB|PLATFORM)/.test(folder);
}

/** The `-l` name of an installed library that resembles one of `hints` and defines some of `symbols`. */
export function likelyLibrary(
  hints: readonly string[],
  symbols: readonly string[],
  folders: readonly string[],
  libraryName: RegExp,
): string | undefined {
  const stems = hints.map((hint) => hint.toLowerCase().replace(/^lib|lib$/g, "")).filter(Boolean);
  const candidates = folders
    .flatMap(listFolder)
    .flatMap((path) => {
      const name = libraryName.exec(basename(path))?.[1];
      return name && stems.some((stem) => name.toLowerCase().startsWith(stem)) ? [{ name, path }] : [];
    })
    .sort((a, b) => a.name.length - b.name.length);
  return candidates.slice(0, 8).find(({ path }) => {
    const defined = readBinary(path)?.defined;
    // The other formats list their names as plain text.
    const bytes = defined ? undefined : readIfPresent(path);
    return symbols.some((symbol) => defined?.has(symbol) ?? bytes?.includes(`${symbol}\0`));
  })?.name;
}
