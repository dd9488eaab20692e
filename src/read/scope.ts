/** Decides which files are the library's own. */
import { basename, dirname, isAbsolute } from "node:path";
import picomatch from "picomatch";
import { type Position, realPathOf, type SourceFile } from "../clang/files.js";
import { CursorKind } from "../clang/kinds.js";
import { BUILT_INS_FILE } from "../clang/unit.js";
import { type SearchPath, within, withSlashes } from "./input/search-path.js";
import type { Survey } from "./input/survey.js";
import { isPartOfPlatformHeader, isPlatformHeader } from "./input/system-headers.js";
import { isInMainFile, sourceLine } from "./places.js";

interface Inclusion {
  readonly from: Position;
  readonly file: SourceFile;
  readonly isQuoted: boolean;
}

/** `libpng16/png.h` gives `png16`; `zlib.h` gives `zlib`. */
function stem(systemName: string): string {
  return (systemName.split(/[/.]/)[0] ?? "").toLowerCase().replace(/^lib(?=...)/, "");
}

function sharesPrefix(a: string, b: string): boolean {
  const length = Math.min(3, a.length, b.length);
  return a === b || (length >= 2 && a.slice(0, length) === b.slice(0, length));
}

/** Whether a file that one of the library's own includes is the library's too. `named` are the inputs. */
function isSameLibrary({ from, file, isQuoted }: Inclusion, named: readonly string[], search: SearchPath): boolean {
  const includer = search.systemName(from.file.path);
  const included = search.systemName(file.path);
  if (search.isPython(file.path)) return search.isPython(from.file.path);
  if (included === undefined) {
    const isLocal = (path: string): boolean => search.systemName(path) === undefined;
    return isQuoted || named.some((path) => isLocal(path) && within(dirname(path), file.path) !== undefined);
  }
  if (includer === undefined) return false;
  const isPlatform = (name: string, { path }: SourceFile): boolean => isPlatformHeader(name) || search.isBuiltIn(path);
  if (isPlatform(included, file)) {
    if (!isPlatform(includer, from.file)) return false;
    // `poll.h` only includes `sys/poll.h`, and a compiler's `limits.h` the C library's.
    if (basename(includer) === basename(included)) return true;
    return (isQuoted && dirname(includer) === dirname(included)) || isPartOfPlatformHeader(includer, included);
  }
  const namedStems = named.flatMap((path) => search.systemName(path) ?? []).map(stem);
  return isQuoted || namedStems.some((other) => sharesPrefix(other, stem(included)));
}

export class Scope {
  /** Every file that was read. */
  readonly files: readonly SourceFile[];
  readonly ownFiles: readonly SourceFile[];
  /** The `follow` patterns that matched no file. */
  readonly unusedGlobs: readonly string[];
  readonly isForWindows: boolean;
  /** What `windows.h` includes, directly or not, and that itself. */
  private readonly windowsFiles: ReadonlySet<string>;
  private readonly own = new Set<string>();
  private readonly sources: ReadonlySet<string>;
  private readonly forced: ReadonlySet<string>;
  private readonly platformFiles = new Map<string, boolean>();

  constructor(
    private readonly survey: Survey,
    follow: readonly string[],
  ) {
    const { inputs, search, places } = survey;
    const inclusions = inclusionsOf(survey);
    this.files = [...new Map(inclusions.map(({ file }) => [file.realPath, file])).values()];
    this.isForWindows = search.isForWindows;
    this.windowsFiles = this.isForWindows ? filesOfWindows(inclusions, search) : new Set();
    this.sources = new Set(inputs.sources.map(({ path }) => realPathOf(path)));
    this.forced = new Set(inputs.forced.map(({ path }) => realPathOf(path)));

    const followed = follow.map((glob) => this.files.filter(matcher(glob)));
    this.unusedGlobs = follow.filter((_, at) => followed[at]?.length === 0);
    const named = [...inputs.headers, ...inputs.sources];
    for (const { path } of [...named, ...followed.flat()]) this.own.add(realPathOf(path));
    // By its line, since Clang may resolve a name to its own built-in header where the compiler has another.
    const namedLines = new Set<unknown>(named.map(({ line }) => line));
    for (const { from, file } of inclusions) if (namedLines.has(places.stepAt(from))) this.own.add(file.realPath);

    // Its parts have unrelated names.
    if (named.some(({ path }) => isWindowsHeader(path, search))) {
      for (const { path, realPath } of this.files) {
        const isOfC = search.isBuiltIn(path) || isPlatformHeader(search.systemName(path) ?? "");
        if (this.windowsFiles.has(realPath) && !isOfC) this.own.add(realPath);
      }
    }

    const namedPaths = named.map(({ path }) => path);
    for (let known = -1; known !== this.own.size; ) {
      known = this.own.size;
      for (const inclusion of inclusions) {
        const { realPath } = inclusion.file;
        if (this.own.has(realPath) || this.forced.has(realPath) || !this.isOwn(inclusion.from)) continue;
        if (isSameLibrary(inclusion, namedPaths, search)) this.own.add(realPath);
      }
    }
    this.ownFiles = this.files.filter(({ realPath }) => this.own.has(realPath));
  }

  isOwn(position: Position | undefined): boolean {
    if (!position) return false;
    if (isInMainFile(position)) return this.survey.places.stepAt(position)?.kind === "code";
    return this.own.has(position.file.realPath);
  }

  /** In a source file itself, as opposed to a header. */
  isInSource(position: Position | undefined): boolean {
    return position !== undefined && this.sources.has(position.file.realPath);
  }

  /** From `-D` or `--include`. */
  isImposed(position: Position | undefined): boolean {
    if (!position) return false;
    return this.survey.places.stepAt(position)?.kind === "define" || this.forced.has(position.file.realPath);
  }

  /** From the compiler, the C library, the kernel or Python. */
  isPlatform(position: Position | undefined): boolean {
    if (!position) return true;
    const { path } = position.file;
    let isPlatform = this.platformFiles.get(path);
    if (isPlatform === undefined) {
      const { search } = this.survey;
      isPlatform =
        search.isBuiltIn(path) ||
        search.isPython(path) ||
        isPlatformHeader(search.systemName(path) ?? "") ||
        this.windowsFiles.has(position.file.realPath);
      this.platformFiles.set(path, isPlatform);
    }
    return isPlatform;
  }

  /** From one of the compiler's system folders. */
  isInstalled(position: Position | undefined): boolean {
    return position !== undefined && this.survey.search.systemName(position.file.path) !== undefined;
  }

  /** From a compiler's own header, which the real compile replaces with another. */
  isBuiltIn(position: Position | undefined): boolean {
    return position === undefined || this.survey.search.isBuiltIn(position.file.path);
  }
}

function inclusionsOf({ unit }: Survey): Inclusion[] {
  return unit.topLevel.flatMap((cursor) => {
    if (cursor.kind !== CursorKind.Inclusion) return [];
    const { position: from, includedFile: file } = cursor;
    return from && file && file.path !== BUILT_INS_FILE
      ? [{ from, file, isQuoted: /include\w*\s*"/.test(sourceLine(from)) }]
      : [];
  });
}

function isWindowsHeader(path: string, search: SearchPath): boolean {
  return search.isForWindows && search.systemName(path)?.toLowerCase() === "windows.h";
}

function filesOfWindows(inclusions: readonly Inclusion[], search: SearchPath): Set<string> {
  const files = new Set(inclusions.flatMap(({ file }) => (isWindowsHeader(file.path, search) ? file.realPath : [])));
  for (const includer of files)
    for (const { from, file } of inclusions) if (from.file.realPath === includer) files.add(file.realPath);
  return files;
}

/** A relative pattern may start at any folder of the path. */
function matcher(glob: string): (file: SourceFile) => boolean {
  const matches = picomatch(isAbsolute(glob) ? withSlashes(glob) : `**/${glob.replace(/^\.\//, "")}`, { dot: true });
  return ({ path, realPath }) => matches(withSlashes(path)) || matches(withSlashes(realPath));
}
