/** Sorts the files that a command names into their kinds. */
import { isAbsolute, resolve } from "node:path";
import { FerruleError, type Place } from "../diagnostics/diagnostic.js";
import { inputIsFolder, inputNotFound, noInputs, severalConfigs, unknownInput } from "../diagnostics/inputs.js";
import { isFile, statIfPresent } from "../toolchain/files.js";
import { sharedLibraryName } from "../toolchain/libraries.js";

export type InputKind = "header" | "source" | "library" | "config";

export interface Input {
  readonly kind: InputKind;
  /** Absolute, so that no tool can take it for an option; or, for a header, a name to find on the include path. */
  readonly path: string;
}

const cppHeaderName = /\.(hpp|hh|hxx|h\+\+|H|tpp|ipp)$/;
const cppSourceName = /\.(cc|cpp|cxx|c\+\+|C)$/;
const kindsByName: readonly (readonly [RegExp, InputKind])[] = [
  [/\.(h|inc|inl|def)$/, "header"],
  [cppHeaderName, "header"],
  [/\.c$/, "source"],
  [cppSourceName, "source"],
  [/\.(a|o|lib|obj|tbd)$/, "library"],
  [sharedLibraryName, "library"],
  [/\.toml$/, "config"],
];

export function isCppHeader(path: string): boolean {
  return cppHeaderName.test(path);
}

export function isCppSource(path: string): boolean {
  return cppSourceName.test(path);
}

export function kindOf(path: string): InputKind | undefined {
  return kindsByName.find(([pattern]) => pattern.test(path))?.[1];
}

export function classifyInputs(given: readonly string[]): Input[] {
  if (given.length === 0 && !isFile("ferrule.toml")) throw new FerruleError(noInputs());
  const inputs = (given.length === 0 ? ["ferrule.toml"] : given).map((path) => {
    if (statIfPresent(path)?.isDirectory()) throw new FerruleError(inputIsFolder(path));
    const kind = kindOf(path);
    if (!kind) throw new FerruleError(unknownInput(path));
    return locate(kind, path);
  });
  const configs = new Set(inputs.filter(({ kind }) => kind === "config").map(({ path }) => path));
  if (configs.size > 1) throw new FerruleError(severalConfigs([...configs]));
  return inputs;
}

/** `place` is where a configuration file names it. */
export function locate(kind: InputKind, path: string, place?: Place): Input {
  if (isFile(path)) return { kind, path: resolve(path) };
  if (kind === "header" && !isAbsolute(path) && !/^\.\.?[/\\]/.test(path)) return { kind, path };
  throw new FerruleError(inputNotFound(kind, path, place));
}
