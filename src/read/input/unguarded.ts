/** Headers with no include guard, which can be read only once. */
import { realPathOf, type SourceFile } from "../../clang/files.js";
import { CursorKind } from "../../clang/kinds.js";
import type { Unit } from "../../clang/unit.js";
import type { IncludedInput } from "./preamble.js";

function hasGuard({ bytes }: SourceFile): boolean {
  const code = bytes.replace(/\/\/.*|\/\*[\s\S]*?\*\//g, " ");
  const guard = /^\s*#\s*if(?:ndef\s+|\s*!\s*defined[\s(]*)(\w+)[\s)]*#\s*define\s+\1\b/;
  return guard.test(code) || /^\s*#\s*pragma\s+once\b/m.test(code);
}

/** The real paths of the files with no guard that more than one directive includes. */
export function filesReadTwice(unit: Unit): Set<string> {
  const [seen, repeated] = [new Set<string>(), new Set<string>()];
  for (const cursor of unit.topLevel) {
    const file = cursor.kind === CursorKind.Inclusion ? cursor.includedFile : undefined;
    if (!file) continue;
    if (seen.has(file.realPath) && !hasGuard(file)) repeated.add(file.realPath);
    seen.add(file.realPath);
  }
  return repeated;
}

/** The inputs that need no line in the preamble, since another file includes them. */
export function includedElsewhere(unit: Unit, inputs: readonly IncludedInput[]): IncludedInput[] {
  const repeated = filesReadTwice(unit);
  return inputs.filter(({ path }) => repeated.has(realPathOf(path)));
}
