/** Starts a project that pip can build. */
import { lstatSync } from "node:fs";
import { join } from "node:path";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { alreadyInitialised, configElsewhere, optionsWithoutInputs, pyprojectKept } from "../diagnostics/packaging.js";
import { runCommand } from "../pipeline/run.js";
import type { Summary } from "../pipeline/stages.js";
import { classifyInputs } from "../project/inputs.js";
import type { Options } from "../project/options.js";
import { isFile } from "../toolchain/files.js";
import { writeOutputs } from "../toolchain/output.js";
import { findPackage } from "./distribution.js";
import { buildsWithFerrule, pyprojectPath } from "./pyproject.js";
import { buildSystemText, moduleTableText, pyprojectText, suggestionsText } from "./starter-files.js";

export interface InitResult extends Summary {
  /** The files that were written. One that was there already is not among them. */
  readonly paths: readonly string[];
}

function exists(path: string): boolean {
  try {
    return Boolean(lstatSync(path));
  } catch {
    return false;
  }
}

/** A package of the same name would hide the module, which therefore goes inside it. */
function nameBesidePackages(root: string, name: string): string {
  const folder = findPackage(root, name);
  return folder && isFile(join(folder, "__init__.py")) ? `${name}._core` : name;
}

export async function init(root: string, options: Options, progress?: (step: string) => void): Promise<InitResult> {
  const [config, pyproject] = [join(root, "ferrule.toml"), pyprojectPath(root)];
  const [hasConfig, hasPyproject] = [exists(config), exists(pyproject)];
  const given = options.inputs?.length || !hasConfig ? options.inputs : [config];
  const inputs = classifyInputs(given ?? []);
  const foreign = inputs.find(({ kind, path }) => kind === "config" && path !== config);
  if (foreign) throw new FerruleError(configElsewhere(foreign.path));
  if (hasConfig) {
    const { inputs: _, python: __, ...settings } = options;
    if (hasPyproject || inputs.some(({ path }) => path !== config)) throw new FerruleError(alreadyInitialised(config));
    if (Object.values(settings).flat().some(Boolean)) throw new FerruleError(optionsWithoutInputs(config));
  }

  const { value } = await runCommand("inspect", { ...options, inputs: given }, progress);
  const name = hasConfig || options.module ? value.name : nameBesidePackages(root, value.name);
  const configText = () => moduleTableText(root, name, inputs, options) + suggestionsText(value.declarations);
  const files = [
    ...(hasConfig ? [] : [{ path: config, content: configText() }]),
    ...(hasPyproject ? [] : [{ path: pyproject, content: pyprojectText(root, name, options.abi3 ?? false) }]),
  ];
  const kept = hasPyproject && !buildsWithFerrule(root) ? [pyprojectKept(pyproject, buildSystemText())] : [];
  writeOutputs(root, files);
  return { name, counts: value.counts, warnings: [...value.warnings, ...kept], paths: files.map(({ path }) => path) };
}
