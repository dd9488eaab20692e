import type { Command } from "commander";
import { displayPath } from "../diagnostics/print.js";
import { type EmbedOptions, embed } from "../index.js";
import { collect, outOption, pythonOption } from "./options.js";
import { printDiagnostics, printLines, showProgress } from "./terminal.js";

export function addEmbed(program: Command): void {
  program
    .command("embed")
    .description("write a C header and a shared library that call a Python file's functions")
    .argument("<file>", "an annotated Python file, or a package's folder")
    .option("-m, --module <name>", "what the files and C names start with (default: after the file)")
    .option("--only <glob>", "export only the functions and classes that match", collect)
    .option("--exclude <glob>", "leave out the functions and classes that match", collect)
    .option("--typescript", "also write a TypeScript module that calls the library")
    .addOption(pythonOption())
    .addOption(outOption())
    .action(async (input: string, options: Omit<EmbedOptions, "input">) => {
      const result = await embed({ ...options, input, onProgress: showProgress });
      const paths = [result.headerPath, result.libraryPath, result.typescriptPath, result.libpythonPath];
      printDiagnostics(result.warnings);
      printLines([
        `${result.name}: ${result.exported.length} exported, ${result.skipped.length} skipped`,
        `wrote ${paths.flatMap((path) => (path ? displayPath(path) : [])).join(", ")}`,
      ]);
    });
}
