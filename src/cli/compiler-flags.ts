/** Finds a compiler's ordinary flags on ferrule's command line, and spells them as the options that take them. */
import type { Command } from "commander";

/** A compiler spells these long options with one dash, which the parser would take for short ones. */
const longOption = /^-(std=|include$)/;
const forLinker =
  /^-(Wl,.+|Xlinker$|z$|framework$|fuse-ld=.+|static-lib(gcc|stdc\+\+)$|rdynamic$|s$|no(stdlib|defaultlibs)$)/;
const forCompiler = new RegExp(
  `^-(${[
    "O([0-3sgz]|fast)?$",
    "g(\\d?$|gdb|dwarf|line-|split-|z$|no-)",
    "[fW].",
    "(w|ansi|pedantic(-errors)?|pthread|pipe|pg|trigraphs|nostdinc(\\+\\+)?|-coverage|arch|target)$",
    "(isystem|iquote|idirafter|imacros|isysroot|stdlib=|-sysroot|-target=|-param|F|X(assembler|preprocessor|clang)$)",
  ].join("|")})`,
);
const takesNextWord = /^-(isystem|iquote|idirafter|imacros|isysroot|-sysroot|-param|arch|target|F|X\w+|z|framework)$/;

/** `-mNAME` also names the module. These are no identifiers, or are instruction sets that no module is called after. */
const surelyMachine = /^-m(\w+[=-].+|\d+|s?sse[\d.]*a?|avx(\d\w*)?|fma4?|bmi2?|f16c|popcnt|lzcnt|pclmul)$/;

/** `argv` starts with Node and the script. */
export function withCompilerFlags(program: Command, argv: readonly string[]): string[] {
  const options = program.commands.find((command) => command.name() === argv[2])?.options ?? [];
  const takesValue = (word: string) =>
    options.some(({ short, long, required }) => required && (word === short || word === long));
  const takesFlags = takesValue("--cflag");
  const end = argv.includes("--") ? argv.indexOf("--") : argv.length;
  const words = argv.slice(0, end);
  // Where the module has its name already, or the machine is being chosen, `-maes` is a flag too.
  const isMachineMeant = words.some((word) => /^(-m|--module(=.*)?)$/.test(word) || surelyMachine.test(word));

  const spelled: string[] = [];
  const remaining = words.values();
  const next = () => [remaining.next().value ?? []].flat();
  for (const given of remaining) {
    const word = longOption.test(given) ? `-${given}` : given;
    const isMachine = isMachineMeant && /^-m./.test(word);
    const option = forLinker.test(word) ? "--ldflag" : (forCompiler.test(word) || isMachine) && "--cflag";
    if (takesValue(word)) spelled.push(word, ...next());
    else if (!takesFlags || !option) spelled.push(word);
    else spelled.push(...[word, ...(takesNextWord.test(word) ? next() : [])].map((each) => `${option}=${each}`));
  }
  return [...spelled, ...argv.slice(end)];
}

/** Adds to the parser's error for an unknown option, unless it already suggests another. */
export function withFlagAdvice(message: string): string {
  const [, flag] = /^error: unknown option '(.*)'\n$/.exec(message) ?? [];
  if (flag === undefined) return message;
  if (/^-(c|S|E|shared|static|M\w*)$/.test(flag))
    return `${message}ferrule chooses what the compiler makes: leave it out\n`;
  const where = `--cflag=${flag} or --ldflag=${flag}, or put it in \`cflags\` or \`ldflags\` in ferrule.toml`;
  return `${message}if it is for the compiler or the linker, write ${where}\n`;
}
