/** The inputs and options that the commands share, spelled as a compiler spells them. */
import { type Command, Option } from "commander";
import type { InspectOptions, MacroOption } from "../index.js";
import { withFlagAdvice } from "./compiler-flags.js";
import { showProgress } from "./terminal.js";

interface Parsed {
  readonly I?: string[];
  readonly include?: string[];
  readonly l?: string[];
  readonly L?: string[];
  readonly pkg?: string[];
  readonly cflag?: string[];
  readonly ldflag?: string[];
  readonly x?: "c" | "c++";
  readonly std?: string;
  readonly module?: string;
  readonly only?: string[];
  readonly exclude?: string[];
  readonly read?: string[];
  readonly strict?: boolean;
  readonly python?: string;
  readonly abi3?: boolean;
}

export const collect = (value: string, earlier: string[] = []) => [...earlier, value];

export const outOption = () => new Option("-o, --out <dir>", "write to this folder").default(".");

export const pythonOption = () =>
  new Option("--python <exe>", "the Python to build for (default: the virtual environment's, else python3)");

export const wheelOption = () =>
  new Option("--wheel", "write a wheel, with the metadata and packages of pyproject.toml");

/** Adds them to `command`, and returns the function that reads them once it has been parsed. */
export function addSharedOptions(command: Command): () => InspectOptions {
  // One list for both, because their order matters.
  const macros: MacroOption[] = [];
  command
    .argument("[inputs...]", "headers, sources, libraries or a .toml file (default: ferrule.toml)")
    .option("-I <dir>", "search this folder for headers", collect)
    .option("-D <name[=value]>", "define a macro", (define) => macros.push({ define }))
    .option("-U <name>", "undefine a macro", (undefine) => macros.push({ undefine }))
    .option("--include <file>", "include this file before everything else", collect)
    .option("-l <name>", "link this library", collect)
    .option("-L <dir>", "search this folder for libraries, now and at import", collect)
    .option("--pkg <name>", "take flags from this pkg-config package", collect)
    .option("--cflag <flag>", "a compiler flag; usual ones such as -O3 and -fopenmp also work alone", collect)
    .option("--ldflag <flag>", "a linker flag; -Wl,... also works alone", collect)
    .addOption(new Option("-x <language>", "the language of the headers").choices(["c", "c++"]))
    .option("--std <standard>", "the language standard, such as c11 or c++20")
    .option("-m, --module <name>", "the module's name (default: after the first input)")
    .option("--only <glob>", "bind only the declarations that match", collect)
    .option("--exclude <glob>", "leave out the declarations that match", collect)
    .option("--read <path>", "learn from this source, folder or .gir file, without compiling it", collect)
    .option("--strict", "skip the functions that rest on a guess or are unchecked")
    .addOption(pythonOption())
    .option("--abi3", "build one module for CPython 3.11 and later")
    .configureOutput({ outputError: (message, write) => write(withFlagAdvice(message)) });

  return () => {
    const { I, include, l, L, pkg, cflag, ldflag, x, std, module, only, exclude, read, strict, python, abi3 } =
      command.opts<Parsed>();
    return {
      inputs: command.args,
      includeDirs: I,
      macros,
      forcedIncludes: include,
      libraries: l,
      libraryDirs: L,
      packages: pkg,
      cflags: cflag,
      ldflags: ldflag,
      language: x,
      ...{ std, module, only, exclude, read, strict, python, abi3 },
      onProgress: showProgress,
    };
  };
}
