/** An object file or shared library, in whichever format it has. Each function gives undefined for any other file. */
import { readCoff } from "./coff.js";
import { type Binary, readBinary } from "./elf.js";
import { readMachO } from "./mach-o.js";
import { readSections, type SectionGraph } from "./sections.js";

export function readGraph(path: string): SectionGraph | undefined {
  return readSections(path) ?? readCoff(path) ?? readMachO(path);
}

export function readSymbols(path: string): Pick<Binary, "defined" | "required"> | undefined {
  const elf = readBinary(path);
  if (elf) return elf;
  const symbols = (readCoff(path) ?? readMachO(path))?.symbols.filter(({ binding }) => binding !== "local");
  return (
    symbols && {
      defined: new Set(symbols.filter(({ section }) => section !== 0).map(({ name }) => name)),
      required: symbols.filter(({ section, binding }) => section === 0 && binding === "global").map(({ name }) => name),
    }
  );
}
