/** Picks out of the C compiler's flags those that change what a header means. */
import { resolve } from "node:path";

export interface ReadingFlags {
  readonly quoteDirs: readonly string[];
  readonly includeDirs: readonly string[];
  readonly systemDirs: readonly string[];
  readonly lateDirs: readonly string[];
  /** Macros, dialect and layout, as Clang takes them. */
  readonly others: readonly string[];
  /** `-m` flags, of which Clang may not know every one. */
  readonly machine: readonly string[];
}

const WITH_VALUE = /^(-I|-D|-U|-F|-iframework|-iquote|-isystem|-idirafter|-include|-imacros)(.*)$/s;
const DIALECT =
  /^-(ansi|pthread|trigraphs|std=(c|gnu|iso9899:)\d\w*|O([0-3sgz]|fast)?|f(no-)?(short-enums|short-wchar|(un)?signed-char|pack-struct(=\d+)?|ms-extensions|gnu89-inline|fast-math|finite-math-only|math-errno|asm|dollars-in-identifiers)|fopenmp|ffreestanding)$/;
/** Their value is a separate word, which must not be taken for a flag. */
const IGNORED_WITH_VALUE = /^-(X\w+|-param|mllvm|x|o|MF|MT|MQ)$/;

export function readingFlags(cflags: readonly string[]): ReadingFlags {
  const folders: Record<string, string[]> = { "-iquote": [], "-I": [], "-isystem": [], "-idirafter": [] };
  const others: string[] = [];
  const machine: string[] = [];
  const words = cflags.flatMap((flag) => (flag.startsWith("-Wp,") ? flag.split(",").slice(1) : [flag]));
  for (let at = 0; at < words.length; at++) {
    const word = words[at] ?? "";
    const [, option, joined] = WITH_VALUE.exec(word) ?? [];
    if (option !== undefined) {
      const value = joined || words[++at];
      // Fortified headers declare the same functions, but for Clang as overloads that GCC never sees.
      if (value === undefined || value.startsWith("_FORTIFY_SOURCE")) continue;
      const list = folders[option];
      if (list) list.push(resolve(value));
      else others.push(option, value);
    } else if (IGNORED_WITH_VALUE.test(word)) at++;
    else if (DIALECT.test(word)) others.push(word);
    else if (word.startsWith("-m")) machine.push(word);
  }
  const of = (option: string): string[] => folders[option] ?? [];
  const [quoteDirs, includeDirs, systemDirs, lateDirs] = [of("-iquote"), of("-I"), of("-isystem"), of("-idirafter")];
  return { quoteDirs, includeDirs, systemDirs, lateDirs, others, machine };
}
