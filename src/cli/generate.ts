import type { Command } from "commander";
import { type GenerateOptions, generate } from "../index.js";
import { addSharedOptions, outOption } from "./options.js";
import { printDiagnostics, printLines, printWritten } from "./terminal.js";

export function addGenerate(program: Command): void {
  const command = program
    .command("generate")
    .description("write C or C++ source and the stub, for another build system");
  const sharedOptions = addSharedOptions(command);
  command
    .addOption(outOption())
    .option("--depfile <file>", "write a Makefile rule with the files that the source depends on")
    .option("--flags-file <file>", "write the source's compiler flags, for @FILE")
    .option("--keep-undefined", "also bind what nothing given here defines, since the build links more")
    .option("--separate-runtime", "write the runtime of a C module as a file of its own, as for C++")
    .option("--json", "print the paths and flags as JSON");
  command.action(
    async (
      _inputs,
      { out, depfile, flagsFile, keepUndefined, separateRuntime, json }: GenerateOptions & { json?: boolean },
    ) => {
      const options = { ...sharedOptions(), out, depfile, flagsFile, keepUndefined, separateRuntime };
      const [result, { join }] = await Promise.all([generate(options), import("shlex")]);
      if (json) {
        const { warnings, ...rest } = result;
        printDiagnostics(warnings);
        return printLines([JSON.stringify(rest, null, 2)]);
      }
      printWritten(result, [result.sourcePath, result.runtimePath ?? [], result.stubPath].flat());
      const { cflags, sources, sourceCflags, ldflags, runtimeCflags = [] } = result.recipe;
      const parts = {
        cflags,
        "cflags for the runtime": runtimeCflags,
        sources,
        "cflags for those sources": sourceCflags,
        ldflags,
      };
      printLines(
        Object.entries(parts).flatMap(([label, words]) => (words.length > 0 ? `${label}: ${join(words)}` : [])),
      );
    },
  );
}
