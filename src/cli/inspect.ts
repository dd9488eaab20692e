import type { Command } from "commander";
import { inspect } from "../index.js";
import { paintFor } from "./colour.js";
import { addSharedOptions, outOption, wheelOption } from "./options.js";
import { printDiagnostics, printLines } from "./terminal.js";

export function addInspect(program: Command): void {
  const command = program.command("inspect").description("show what becomes of each declaration, and why");
  const sharedOptions = addSharedOptions(command);
  command
    .option("--json", "print JSON")
    // Accepted and unused, so that `build` can be changed to `inspect` in any command line.
    .addOption(outOption().hideHelp())
    .addOption(wheelOption().hideHelp())
    .action(async (_inputs, { json }: { json?: boolean }) => {
      const result = await inspect(sharedOptions());
      printDiagnostics(result.warnings);
      // It loads part of the planner, which a cached build should not wait for.
      const { reportJson, reportText } = await import("./inspect-report.js");
      printLines(json ? [reportJson(result)] : reportText(result, paintFor(process.stdout)));
    });
}
