/** Reads compiler flags well enough to decide which tool should see each one. */

/** A flag, with its argument if that is a separate word. */
export type Flag = readonly [name: string, argument?: string];

const takesArgument = new Set(
  [
    "-I -D -U -L -l -B -T -u -x -z -o -MF -MT -MQ",
    "-include -imacros -iquote -isystem -idirafter -iframework -F -framework -isysroot -arch -target -mllvm",
    "-Xlinker -Xassembler -Xpreprocessor -Xclang --param --sysroot --std",
  ].flatMap((names) => names.split(" ")),
);

export function parseFlags(words: readonly string[]): Flag[] {
  const flags: Flag[] = [];
  const remaining = words.values();
  for (const word of remaining) {
    const argument = takesArgument.has(word) ? remaining.next().value : undefined;
    flags.push(argument === undefined ? [word] : [word, argument]);
  }
  return flags;
}

export function flagWords(flags: readonly Flag[]): string[] {
  return flags.flat().filter((word) => word !== undefined);
}

/** The `X` of `-IX` or `-I X`, if the flag is `name`. */
export function argumentOf([word, argument]: Flag, name: string): string | undefined {
  if (word === name) return argument;
  return word.startsWith(name) && argument === undefined ? word.slice(name.length) : undefined;
}

export function argumentsOf(words: readonly string[], name: string): string[] {
  return parseFlags(words).flatMap((flag) => argumentOf(flag, name) ?? []);
}

function select(words: readonly string[], keep: (name: string) => boolean): string[] {
  return flagWords(parseFlags(words).filter(([name]) => keep(name)));
}

const choosesTarget = /^(--sysroot|-isysroot|--target|-target|-arch|-B|--gcc-toolchain|-m32$|-m64$|-mx32$)/;
const optimisesOrWarns = /^(-O|-g|-W(?![lap],)|-w$|-pedantic|-m|--coverage|--param)/;
const instruments = /^-f(no-)?(sanitize|omit-frame-pointer|stack-|cf-protection|lto|profile-|\w+-prefix-map|analyzer)/;
const changesLayout = /^-m(no-)?(ms-bitfields|align-double)/;
const fastMath = /^-f(fast-math|unsafe-math-optimizations)$/;

function withoutFastMath(words: readonly string[]): string[] {
  return select(words, (name) => !fastMath.test(name)).map((word) => (word === "-Ofast" ? "-O3" : word));
}

/** Those that move the compiler's own search paths. */
export function searchPathFlags(cflags: readonly string[]): string[] {
  return select(cflags, (name) => choosesTarget.test(name) || /^-(isystem|idirafter|nostdinc)/.test(name));
}

/** The runtime shares structs with Python and with other modules, so nothing may change its meaning or layout. */
export function runtimeFlags(cflags: readonly string[]): string[] {
  const isHarmless = (name: string) =>
    [choosesTarget, optimisesOrWarns, instruments].some((kind) => kind.test(name)) && !changesLayout.test(name);
  return withoutFastMath(select(cflags, isHarmless));
}

/** Linking with fast math would add start-up code that changes floating point for the whole interpreter. */
export function linkTimeFlags(cflags: readonly string[]): string[] {
  return withoutFastMath(select(cflags, (name) => !/^-(x|W(?!l,)|pedantic|M)/.test(name)));
}

/** Compiler flags that stand for a library too, which a link by another build system has to be told of. */
export function librariesAmong(cflags: readonly string[]): string[] {
  return select(cflags, (name) =>
    /^-(f(no-)?(openmp(=|$)|sanitize=)|fprofile-(arcs|generate)|-coverage$|stdlib=)/.test(name),
  );
}

export function wantsSymbols(flags: readonly string[]): boolean {
  return flags.some((flag) => /^(-g(?!0)|-fsanitize=|-pg$|--coverage)/.test(flag));
}

/** The `@FILE` words, from which the compiler reads more flags. */
export function responseFiles(flags: readonly string[]): string[] {
  return flags.filter((flag) => flag.startsWith("@")).map((flag) => flag.slice(1));
}
