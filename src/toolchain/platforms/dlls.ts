/**
 * The DLLs that a module needs and Windows lacks. A module cannot name a folder to search, and Python ignores PATH,
 * but it does look beside the module.
 */
import { basename, delimiter, dirname, join } from "node:path";
import { dllNotFound } from "../../diagnostics/toolchain.js";
import { importedDlls } from "../coff.js";
import { isWithin, listFolder, readIfPresent } from "../files.js";
import { isWindowsHost } from "../host.js";
import { locateLibraries } from "../libraries.js";
import type { LinkInputs } from "../types.js";
import type { Companions } from "./platform.js";

/** Windows or Python has these, although a copy may lie on PATH or beside a library. */
const supplied = /^(api-ms-|ext-ms-|python\d*(_d)?\.dll|vcruntime\d+(_\d)?\.dll|ucrtbase\.dll|msvcrt\.dll)/i;

function searchedFolders({ driver, libraries }: LinkInputs, linked: readonly string[]): string[] {
  const homes = [...linked.map((path) => dirname(path)), ...libraries.folders, ...driver.libraryDirs];
  const onPath = isWindowsHost ? (process.env.PATH ?? "").split(delimiter).filter(Boolean) : [];
  const folders = [...homes.flatMap((folder) => [folder, join(folder, "..", "bin")]), ...onPath];
  return [...new Set(folders)].filter((folder) => !isSystemFolder(folder));
}

function isSystemFolder(folder: string): boolean {
  const root = process.env.SystemRoot;
  return root !== undefined && isWithin(root.toLowerCase(), join(folder, "file").toLowerCase());
}

/** Follows imports from `module`. One that is in none of the folders is taken to be part of Windows. */
export function findDlls(inputs: LinkInputs, module: string, fileNames: (name: string) => string[]): Companions {
  const { linked } = locateLibraries(inputs.libraries, inputs.driver.libraryDirs, fileNames);
  const folders = searchedFolders(inputs, linked);
  const system = isWindowsHost ? listFolder(join(process.env.SystemRoot ?? "", "System32")) : [];
  const inSystem = new Set(system.map((path) => basename(path).toLowerCase()));
  // Names have no case, and the first folder wins. A file that was named outright comes before all.
  const candidates = [...linked, ...folders.flatMap(listFolder)].reverse();
  const byName = new Map(candidates.map((path) => [basename(path).toLowerCase(), path]));
  const isUsers = (path: string) => !inputs.driver.libraryDirs.includes(dirname(path));
  const ownFolders = new Set(linked.filter(isUsers).map((path) => dirname(path)));

  const files = new Set([module]);
  const absent = new Set<string>();
  for (const file of files) {
    for (const name of importedDlls(file).filter((each) => !supplied.test(each))) {
      const path = byName.get(name.toLowerCase());
      if (inSystem.has(name.toLowerCase()) && !(path && ownFolders.has(dirname(path)))) continue;
      if (path) files.add(path);
      else absent.add(name);
    }
  }

  const importLibraries = linked.filter((path) => isUsers(path) && !/\.dll$/i.test(path));
  const lacking = [...absent].flatMap((name) => {
    const library = importLibraries.find((path) => readIfPresent(path)?.includes(`${name}\0`));
    return library ? [{ name, library }] : [];
  });
  const paths = [...files].slice(1);
  return {
    paths,
    warnings: lacking.map(({ name, library }) => dllNotFound(name, library)),
    dependencies: [...paths, ...lacking.flatMap(({ name }) => folders.map((folder) => join(folder, name)))],
  };
}
