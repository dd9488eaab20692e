/** The little that ferrule needs to know about an object file or shared library. */
import { parseFile } from "./files.js";

export interface Binary {
  /** The name by which whatever links this library will ask for it. */
  readonly soname: string | undefined;
  readonly defined: ReadonlySet<string>;
  /** Undefined and not weak: it cannot be loaded without them. */
  readonly required: readonly string[];
  /** In a shared library that runs code as it loads: its own names that it looks up in the whole process. */
  readonly exposedAtStart: readonly string[];
}

const sectionType = {
  symbols: 2,
  addendRelocations: 4,
  dynamic: 6,
  relocations: 9,
  dynamicSymbols: 11,
  initializers: 14,
  versions: 0x6fffffff,
};
const binding = { local: 0, global: 1 };
const sonameTag = 14;

/** Offsets of the fields that are read, for 32-bit and 64-bit files. */
const layouts = {
  1: { word: 4, table: 32, entrySize: 46, count: 48, start: 16, size: 20, link: 24, symbol: 16, info: 12, home: 14 },
  2: { word: 8, table: 40, entrySize: 58, count: 60, start: 24, size: 32, link: 40, symbol: 24, info: 4, home: 6 },
};

/** Undefined for anything but ELF: an archive, a linker script, bitcode, a damaged file. */
export function readElf<T>(path: string, parser: (bytes: Buffer) => T): T | undefined {
  return parseFile(path, (bytes) => (bytes.toString("latin1", 0, 4) === "\x7fELF" ? parser(bytes) : undefined));
}

export function readBinary(path: string): Binary | undefined {
  return readElf(path, parse);
}

function parse(bytes: Buffer): Binary {
  const at = layouts[bytes[4] === 1 ? 1 : 2];
  const isLittle = bytes[5] === 1;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const u16 = (offset: number) => view.getUint16(offset, isLittle);
  const u32 = (offset: number) => view.getUint32(offset, isLittle);
  const word = (offset: number) => (at.word === 4 ? u32(offset) : Number(view.getBigUint64(offset, isLittle)));

  const header = (index: number) => word(at.table) + index * u16(at.entrySize);
  const headers = Array.from({ length: u16(at.count) }, (_, index) => header(index));
  const ofType = (type: number) => headers.find((section) => u32(section + 4) === type);
  function* entries(section: number | undefined, size: number) {
    if (section === undefined) return;
    const strings = word(header(u32(section + at.link)) + at.start);
    const text = (index: number) => bytes.toString("utf8", strings + index, bytes.indexOf(0, strings + index));
    const start = word(section + at.start);
    for (let offset = start; offset < start + word(section + at.size); offset += size) yield { offset, text };
  }

  const defined = new Set<string>();
  const required: string[] = [];
  const symbols = ofType(sectionType.dynamicSymbols) ?? ofType(sectionType.symbols);
  for (const { offset, text } of entries(symbols, at.symbol)) {
    const bound = view.getUint8(offset + at.info) >> 4;
    if (bound === binding.local) continue;
    if (u16(offset + at.home) !== 0) defined.add(text(u32(offset)));
    else if (bound === binding.global) required.push(text(u32(offset)));
  }
  let soname: string | undefined;
  for (const { offset, text } of entries(ofType(sectionType.dynamic), 2 * at.word)) {
    if (word(offset) === sonameTag) soname = text(word(offset + at.word));
  }

  function exposedNames(table: number): string[] {
    const used = new Set<number>();
    for (const section of headers) {
      const words = { [sectionType.addendRelocations]: 3, [sectionType.relocations]: 2 }[u32(section + 4)];
      for (const { offset } of words ? entries(section, words * at.word) : [])
        used.add(at.word === 4 ? u32(offset + 4) >>> 8 : u32(offset + (isLittle ? 12 : 8)));
    }
    const versions = ofType(sectionType.versions);
    const hasVersion = (index: number) => versions !== undefined && u16(word(versions + at.start) + 2 * index) > 1;
    return [...entries(table, at.symbol)].flatMap(({ offset, text }, index) =>
      used.has(index) && u16(offset + at.home) !== 0 && !hasVersion(index) ? text(u32(offset)) : [],
    );
  }
  // The compiler adds one initializer to every library.
  const [initializers, exported] = [ofType(sectionType.initializers), ofType(sectionType.dynamicSymbols)];
  const runsAtStart = initializers !== undefined && word(initializers + at.size) > at.word;
  return { soname, defined, required, exposedAtStart: runsAtStart && exported ? exposedNames(exported) : [] };
}
