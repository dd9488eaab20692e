import { type Command, Option } from "commander";
import { check } from "../index.js";
import { paintFor } from "./colour.js";
import { addSharedOptions } from "./options.js";
import { printDiagnostics, printLines } from "./terminal.js";

const reporters = {
  text: async () => (await import("../check/report/text.js")).reportText,
  json: async () => (await import("../check/report/text.js")).reportJson,
  sarif: async () => (await import("../check/report/sarif.js")).reportSarif,
};

/** Accepted and unused, so that a build's options can be passed as they are. */
const FOR_BUILDING = ["-l", "-L", "--ldflag", "--module", "--only", "--exclude", "--abi3"];

export function addCheck(program: Command): void {
  const command = program.command("check").description("find leaks and crashes in hand-written CPython C API code");
  const sharedOptions = addSharedOptions(command);
  for (const option of command.options) option.hideHelp(FOR_BUILDING.includes(option.long ?? option.short ?? ""));
  for (const argument of command.registeredArguments) argument.description = "C and C++ files (default: all in -p)";
  command
    .option("-p <path>", "take each file's options from this compile_commands.json, or the one in this folder")
    .addOption(new Option("--format <format>", "how to print").choices(Object.keys(reporters)).default("text"))
    .action(async (inputs: string[], { p, format }: { p?: string; format: keyof typeof reporters }) => {
      if (inputs.length === 0 && p === undefined) command.error("error: name the files to check, or give -p");
      const result = await check({ ...sharedOptions(), compileCommands: p });
      printDiagnostics(result.warnings);
      printLines([(await reporters[format]())(result, paintFor(process.stdout))]);
      if (result.findings.length > 0) process.exitCode = 1;
    });
}
