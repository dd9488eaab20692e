/** The examples at the end of each `--help`, and its colours. */
import type { Command } from "commander";
import { paintFor } from "./colour.js";

type Example = readonly [command: string, purpose: string];

const examples: Readonly<Record<string, readonly Example[]>> = {
  ferrule: [
    ["build zlib.h -lz", "bind an installed library"],
    ["build geo.h geo.c", "bind your own code"],
    ["inspect geo.h geo.c", "see what was inferred"],
    ["embed model.py", "call Python from C"],
    ["check extension.c", "find leaks and crashes"],
  ],
  build: [
    ["build geo.h geo.c", "your own code"],
    ["build zlib.h -lz", "an installed library"],
    ["build png.h --pkg libpng", "with flags from pkg-config"],
    ["build shapes.hpp -L lib -lshapes", "C++"],
    ["build --wheel --abi3 -o dist", "a wheel of ./ferrule.toml"],
  ],
  generate: [
    ["generate geo.h -o gen", "source, stub and flags"],
    ["generate geo.h --depfile geo.d", "for make or Ninja"],
  ],
  inspect: [
    ["inspect zlib.h -lz", "every declaration"],
    ["inspect zlib.h -lz --only 'gz*'", "some of them"],
  ],
  init: [["init geo.h geo.c", "then: pip install ."]],
  embed: [
    ["embed model.py", "model.h and libmodel.so"],
    ["embed model.py --typescript", "and a module for Node"],
  ],
  check: [
    ["check extension.c -I include", "with a compiler's options"],
    ["check -p build src/*.c", "with a build's own flags"],
    ["check extension.c --format sarif", "for code scanning"],
  ],
};

function examplesText(list: readonly Example[]): string {
  const paint = paintFor(process.stdout);
  const width = Math.max(...list.map(([command]) => command.length));
  const lines = list.map(
    ([command, purpose]) => `  ferrule ${command.padEnd(width)}  ${paint("faint", `# ${purpose}`)}`,
  );
  return ["", paint("strong", "Examples:"), ...lines].join("\n");
}

/** For a program that has all its commands. */
export function completeHelp(program: Command): void {
  const paint = paintFor(process.stdout);
  const styleTerm = (text: string) => paint("advice", text);
  for (const command of [program, ...program.commands]) {
    const list = examples[command.name()];
    if (list) command.addHelpText("after", () => examplesText(list));
    command.configureHelp({
      styleTitle: (text) => paint("strong", text),
      styleOptionTerm: styleTerm,
      styleArgumentTerm: styleTerm,
      styleSubcommandTerm: styleTerm,
      subcommandTerm: (each) => each.name(),
    });
  }
}
