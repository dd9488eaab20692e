/** Which files a translation unit depends on. */
import { dirname, isAbsolute, join, resolve } from "node:path";
import { isWithin, readIfPresent } from "./files.js";

export interface SearchPath {
  /** The user's folders, in order. */
  readonly user: readonly string[];
  /** The compiler's and Python's, which follow them. */
  readonly system: readonly string[];
}

/** The prerequisites in the Makefile rule that `-MD` writes. */
export function parseDepfile(text: string): string[] {
  const rule = text.replace(/\\\r?\n/g, " ").split(/\r?\n/)[0] ?? "";
  const words = rule.slice(rule.indexOf(":") + 1).match(/(?:\\[ \t#]|[^ \t])+/g) ?? [];
  return (
    words
      .map((word) => word.replace(/\\([ \t#])/g, "$1").replaceAll("$$", "$"))
      // Not normalised: after a symbolic link, `..` is not the folder that the text suggests.
      .map((path) => (isAbsolute(path) ? path : `${process.cwd()}/${path}`))
  );
}

/** The files that were read, and the paths at which a new header would be found instead of one of them. */
export function withShadows(files: readonly string[], search: SearchPath): string[] {
  const paths = files.map((file) => resolve(file));
  const userFiles = paths.filter((path) => !search.system.some((folder) => isWithin(folder, path)));
  // A quoted include looks beside the including file first.
  const besideIncluders = [...new Set(userFiles.map((path) => dirname(path)))];
  const searched = [...search.user, ...search.system];

  const shadows = paths.flatMap((path) =>
    searched.flatMap((folder, position) => {
      if (!isWithin(folder, path)) return [];
      const name = path.slice(folder.length);
      return [...besideIncluders, ...searched.slice(0, position)].map((earlier) => join(earlier, name));
    }),
  );
  const optional = userFiles
    .flatMap(optionalIncludes)
    .flatMap((name) => [...besideIncluders, ...searched].map((folder) => resolve(folder, name)));
  return [...new Set([...files, ...shadows, ...optional])];
}

function optionalIncludes(path: string): string[] {
  const text = readIfPresent(path)?.toString() ?? "";
  return [...text.matchAll(/__has_include\s*\(\s*["<]([^">\n]+)/g)].flatMap((match) => match[1] ?? []);
}
