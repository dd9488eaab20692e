/** A header of plain functions parses as C even if it was written for C++. Only the symbols tell. */
import { hasCppLinkage } from "../diagnostics/inputs.js";
import type { Model } from "../model/declarations.js";
import { NeedsCpp } from "../read/input/needs-cpp.js";
import { readSymbols } from "../toolchain/binaries.js";
import { librariesOf } from "../toolchain/exports.js";
import type { LinkInputs } from "../toolchain/types.js";
import type { Unavailable } from "./availability.js";

/** Throws `NeedsCpp` if no declared function has a C symbol, and one has a C++ symbol. */
export function requireCLinkage(model: Model, unexported: Unavailable, inputs: LinkInputs): void {
  const declared = model.functions.filter(({ origin }) => origin === "library");
  if (declared.length === 0 || !declared.every(({ name }) => unexported.has(`function:${name}`))) return;
  const files = [...inputs.objects, ...librariesOf(inputs).dependencies];
  const symbols = files.flatMap((path) => [...(readSymbols(path)?.defined ?? [])]);
  const prefixes = (name: string) => [`_Z${name.length}${name}`, `__Z${name.length}${name}`, `?${name}@@`];
  const mangled = declared.find(({ name }) =>
    prefixes(name).some((start) => symbols.some((each) => each.startsWith(start))),
  );
  if (mangled) throw new NeedsCpp(hasCppLinkage(mangled.name, mangled.place));
}
