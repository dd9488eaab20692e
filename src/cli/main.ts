#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { FerruleError } from "../index.js";
import { ferruleVersion } from "../toolchain/installation.js";
import { addBuild } from "./build.js";
import { addCheck } from "./check.js";
import { addCmake } from "./cmake.js";
import { withCompilerFlags } from "./compiler-flags.js";
import { addEmbed } from "./embed.js";
import { addGenerate } from "./generate.js";
import { completeHelp } from "./help.js";
import { addInit } from "./init.js";
import { addInspect } from "./inspect.js";
import { printBug, printDiagnostics } from "./terminal.js";

const exitStatus = { done: 0, failed: 1, wrongUsage: 2 };

for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    // A reader such as `head` has seen enough, which is no failure.
    if (error.code !== "EPIPE") process.exitCode = exitStatus.failed;
  });
}

const program = new Command("ferrule")
  .description("Turns unmodified C and C++ headers into fast, typed Python modules.")
  .version(ferruleVersion())
  .showHelpAfterError("(add --help for the usage)")
  .exitOverride();
addBuild(program);
addGenerate(program);
addInspect(program);
addInit(program);
addEmbed(program);
addCheck(program);
addCmake(program);
completeHelp(program);

try {
  await program.parseAsync(withCompilerFlags(program, process.argv));
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? exitStatus.done : exitStatus.wrongUsage;
  } else {
    if (error instanceof FerruleError) printDiagnostics(error.diagnostics);
    else printBug(error);
    process.exitCode = exitStatus.failed;
  }
}
