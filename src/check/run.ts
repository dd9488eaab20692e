/** `ferrule check`, from options to findings. */
import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import type { SourceUnit } from "../bodies/syntax/tree.js";
import { doesNotCompile, functionSkipped, headersGuessed } from "../diagnostics/check.js";
import { type Diagnostic, FerruleError } from "../diagnostics/diagnostic.js";
import { parseTooLong, readerOutOfMemory } from "../diagnostics/limits.js";
import { clangCrashed } from "../diagnostics/reading.js";
import { limits } from "../model/limits.js";
import { cleaningUpOnSignals } from "../toolchain/children.js";
import { requireSupportedPlatform } from "../toolchain/host.js";
import { withLibclang } from "../toolchain/libclang.js";
import { findPython, pythonWarnings, requirePythonHeaders } from "../toolchain/python.js";
import { isOutOfMemory, ReaderProcess } from "../toolchain/reader.js";
import { analyse } from "./analyse.js";
import type { Finding } from "./findings.js";
import type { CompileCommand } from "./inputs/compile-commands.js";
import { type CheckOptions, chooseFiles, requestsFor } from "./inputs/requests.js";
import type { SourceAnswer, SourceRequest } from "./read/request.js";
import { SourceLines } from "./report/lines.js";

export interface CheckResult {
  /** In the order of their files and lines, without those that a comment silences. */
  readonly findings: readonly Finding[];
  /** What was not checked, and why. */
  readonly warnings: readonly Diagnostic[];
  readonly counts: { readonly files: number; readonly functions: number };
}

type Reader = ReaderProcess<SourceRequest, SourceAnswer>;

const READER = fileURLToPath(new URL("./read/main.js", import.meta.url));

export async function runCheck(options: CheckOptions): Promise<CheckResult> {
  requireSupportedPlatform();
  const files = chooseFiles(options);
  return cleaningUpOnSignals(async () => {
    // Started at once, so that Node loads it while the toolchain is looked for.
    const spares: Reader[] = [new ReaderProcess(READER)];
    try {
      return await checkFiles(files, options, spares);
    } finally {
      spares.pop()?.close();
    }
  });
}

async function checkFiles(
  files: readonly CompileCommand[],
  options: CheckOptions,
  spares: Reader[],
): Promise<CheckResult> {
  const python = await findPython(options.python);
  requirePythonHeaders(python);
  const units = await withLibclang(python, async (libclang) =>
    readAll(await requestsFor(files, options, python, libclang), spares),
  );
  const warnings = units.flatMap((unit, index) => readingWarnings(unit, files[index]?.file ?? ""));
  const fatal = warnings.filter(({ severity }) => severity === "error");
  if (fatal.length === units.length) throw new FerruleError(...fatal);

  // From 3.13 on, "#" in a format needs no PY_SSIZE_T_CLEAN.
  const { findings, functions, skipped } = analyse(units, python.version[1] < 13);
  const lines = new SourceLines();
  return {
    findings: findings.filter((finding) => !lines.silences(finding)),
    warnings: [
      ...pythonWarnings(python),
      ...warnings.map((each): Diagnostic => ({ ...each, severity: "warning" })),
      ...skipped.map(({ name, reason, at }) => functionSkipped(name, reason, at)),
    ],
    counts: { files: units.length, functions },
  };
}

async function readAll(requests: readonly SourceRequest[], spares: Reader[]): Promise<SourceUnit[]> {
  const units: SourceUnit[] = [];
  const pending = [...requests.entries()];
  const work = async () => {
    try {
      for (let next = pending.shift(); next; next = pending.shift())
        units[next[0]] = await read(next[1], spares.pop() ?? new ReaderProcess(READER));
    } finally {
      pending.length = 0;
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return units;
}

async function read(request: SourceRequest, reader: Reader): Promise<SourceUnit> {
  const answer = await reader.ask(request);
  if (answer.kind === "read") return answer.unit;
  if (answer.kind === "bug") throw answer.error;
  if (answer.kind === "refused") throw new FerruleError(...answer.diagnostics);
  const { file, parseSeconds } = request;
  if (answer.signal === "SIGXCPU") throw new FerruleError(parseTooLong(file, parseSeconds));
  if (isOutOfMemory(answer)) throw new FerruleError(readerOutOfMemory(file, limits.readerBytes));
  if (answer.signal) throw new FerruleError(clangCrashed(file, answer.signal));
  throw new Error(`the reader gave no answer\n${answer.stderr}`);
}

function readingWarnings({ missingHeaders, errors, functions }: SourceUnit, file: string): Diagnostic[] {
  const [missing, error] = [missingHeaders[0], errors[0]];
  const names = [...new Set(missingHeaders.map(({ name }) => name))];
  return [
    ...(missing ? [headersGuessed(names, missing.at ?? { file })] : []),
    ...(error ? [doesNotCompile(error.text, errors.length, error.at ?? { file }, functions.length === 0)] : []),
  ];
}
