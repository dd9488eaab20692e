/** The program behind ferrule's Python functions. It reads one request as JSON, and prints one answer. */
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { type Diagnostic, FerruleError } from "../diagnostics/diagnostic.js";
import { formatDiagnostic } from "../diagnostics/print.js";
import type { WheelResult } from "../packaging/wheels.js";
import type { Options } from "../project/options.js";
import { writeOutputs } from "../toolchain/output.js";
import { countsText } from "./terminal.js";

type Request = { readonly out: string } & (
  | { readonly hook: "wheel" | "editable" | "load"; readonly options: Options }
  | { readonly hook: "sdist" | "metadata" }
  | { readonly hook: "own-wheel"; readonly platform: string }
  | { readonly hook: "own-sdist"; readonly checkout: string; readonly sources: readonly string[] }
);

interface Answer {
  /** Of the file or folder that was made, or of the module. */
  readonly name: string;
  readonly path?: string;
  readonly warnings?: readonly Diagnostic[];
}

function wheelAnswer({ wheelPath, modules, warnings }: WheelResult): Answer {
  for (const { name, counts } of modules) process.stderr.write(`${name}: ${countsText(counts)}\n`);
  return { name: basename(wheelPath), warnings };
}

async function writeMetadata(out: string): Promise<Answer> {
  const { readPyproject } = await import("../packaging/pyproject.js");
  const { configuredNames, describeDistribution } = await import("../packaging/distribution.js");
  const { distInfoName } = await import("../packaging/wheel-file.js");
  const pyproject = readPyproject(process.cwd());
  const { metadata } = describeDistribution(pyproject, configuredNames(pyproject));
  const name = distInfoName(metadata);
  const files = metadata.members.map((file) => ({ ...file, path: join(out, name, file.path), isUnmarked: true }));
  writeOutputs(out, files);
  return { name };
}

async function answer(request: Request): Promise<Answer> {
  const { out } = request;
  switch (request.hook) {
    case "load":
      return (await import("../packaging/load.js")).buildIntoCache(request.options);
    case "metadata":
      return writeMetadata(out);
    case "wheel":
      return wheelAnswer(await (await import("../packaging/wheels.js")).buildWheel(out, request.options));
    case "editable":
      return wheelAnswer(await (await import("../packaging/wheels.js")).buildEditable(out, request.options));
    case "sdist": {
      const { sdistPath, warnings } = await (await import("../packaging/sdist.js")).buildSdist(out);
      return { name: basename(sdistPath), warnings };
    }
    case "own-wheel":
      return { name: basename((await import("../packaging/own-package.js")).buildOwnWheel(out, request.platform)) };
    case "own-sdist": {
      const { buildOwnSdist } = await import("../packaging/own-package.js");
      return { name: basename(buildOwnSdist(out, request.checkout, request.sources)) };
    }
  }
}

try {
  const { warnings = [], ...rest } = await answer(JSON.parse(readFileSync(0, "utf8")));
  process.stdout.write(JSON.stringify({ ...rest, warnings: warnings.map(formatDiagnostic) }));
} catch (error) {
  if (!(error instanceof FerruleError)) throw error;
  process.stdout.write(JSON.stringify({ error: error.diagnostics.map(formatDiagnostic).join("") }));
}
