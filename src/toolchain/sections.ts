/** An ELF file as a graph: its symbols, and the sections that define them and refer to them. */
import { readElf } from "./elf.js";

export interface LinkSymbol {
  readonly name: string;
  /** The index of the section that defines it; 0 if it is undefined, and -1 if it needs no section. */
  readonly section: number;
  readonly binding: "local" | "global" | "weak";
  readonly isData: boolean;
  /** Undefined in a format that does not say. */
  readonly isHidden: boolean | undefined;
}

export interface Section {
  readonly name: string;
  /** It is part of the running program, as debugging information is not. */
  readonly isLoaded: boolean;
  /** What its relocations name. Empty in a shared library. */
  readonly uses: ReadonlySet<LinkSymbol>;
}

export interface SectionGraph {
  readonly sections: readonly Section[];
  /** Of a shared library, only the dynamic ones. */
  readonly symbols: readonly LinkSymbol[];
}

const sectionType = { symbols: 2, addendRelocations: 4, relocations: 9, dynamicSymbols: 11, largeIndexes: 18 };
const [firstReservedIndex, largeIndex] = [0xff00, 0xffff];
const [loadedFlag, dataType, hiddenVisibility, relocatableFile] = [2, 1, 2, 1];
const bindings = ["local", "global", "weak"] as const;

/** Undefined for a file that is not ELF, or is damaged. */
export function readSections(path: string): SectionGraph | undefined {
  return readElf(path, parse);
}

function parse(bytes: Buffer): SectionGraph {
  const [width, isLittle] = [bytes[4] === 1 ? 4 : 8, bytes[5] === 1];
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const u16 = (offset: number) => view.getUint16(offset, isLittle);
  const u32 = (offset: number) => view.getUint32(offset, isLittle);
  const word = (offset: number) => (width === 4 ? u32(offset) : Number(view.getBigUint64(offset, isLittle)));
  const text = (offset: number) => bytes.toString("utf8", offset, bytes.indexOf(0, offset));

  const header = (index: number) => {
    const at = word(24 + 2 * width) + index * u16(34 + 3 * width);
    return {
      ...{ name: u32(at), type: u32(at + 4), flags: word(at + 8) },
      ...{ start: word(at + 8 + 2 * width), size: word(at + 8 + 3 * width), step: word(at + 16 + 5 * width) },
      ...{ link: u32(at + 8 + 4 * width), target: u32(at + 12 + 4 * width) },
    };
  };
  const entries = ({ start, size, step }: ReturnType<typeof header>) =>
    Array.from({ length: size / step }, (_, index) => start + index * step);

  // With a section for each function, the count may outgrow 16 bits. It is then in the first header.
  const headers = Array.from({ length: u16(36 + 3 * width) || header(0).size }, (_, index) => header(index));
  const namesIndex = u16(38 + 3 * width);
  const names = header(namesIndex === largeIndex ? header(0).link : namesIndex).start;
  const ofType = (wanted: number) => headers.find(({ type }) => type === wanted);

  const isObject = u16(16) === relocatableFile;
  const table = ofType(isObject ? sectionType.symbols : sectionType.dynamicSymbols);
  const [strings, largeIndexes] = [header(table?.link ?? 0).start, ofType(sectionType.largeIndexes)?.start ?? 0];
  const symbols = (table ? entries(table) : []).map((at, index): LinkSymbol => {
    const fields = at + (width === 4 ? 12 : 4);
    const [info, home] = [view.getUint8(fields), u16(fields + 2)];
    return {
      name: text(strings + u32(at)),
      section: home === largeIndex ? u32(largeIndexes + 4 * index) : home < firstReservedIndex ? home : -1,
      binding: bindings[info >> 4] ?? "global",
      isData: (info & 15) === dataType,
      isHidden: (view.getUint8(fields + 1) & 3) === hiddenVisibility,
    };
  });

  const sections = headers.map(({ name, flags }) => ({
    name: text(names + name),
    isLoaded: (flags & loadedFlag) !== 0,
    uses: new Set<LinkSymbol>(),
  }));
  for (const relocations of isObject ? headers : []) {
    const user = sections[relocations.target];
    const isList = relocations.type === sectionType.addendRelocations || relocations.type === sectionType.relocations;
    if (!isList || !user?.isLoaded) continue;
    for (const at of entries(relocations)) {
      const symbol = symbols[width === 4 ? u32(at + 4) >>> 8 : u32(at + (isLittle ? 12 : 8))];
      if (symbol) user.uses.add(symbol);
    }
  }
  return { sections, symbols };
}
