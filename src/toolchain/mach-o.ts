/** The format of macOS. Its linker divides a section at each symbol, so those pieces are the graph's sections. */
import { parseFile } from "./files.js";
import type { LinkSymbol, SectionGraph } from "./sections.js";

const magic = { thin: 0xfeedfacf, universal: 0xcafebabe };
const command = { symbols: 2, segment: 0x19 };
const symbolBits = { debugging: 0xe0, place: 0x0e, inSection: 0x0e, external: 1, weakReference: 0x40 };
const sectionFlag = { code: 0x80000000, debugging: 0x2000000 };
const externalRelocation = 1 << 27;

/** Of a universal file, the first processor's part. */
export function readMachO(path: string): SectionGraph | undefined {
  return parseFile(path, (whole) => {
    const bytes = whole.readUInt32BE(0) === magic.universal ? whole.subarray(whole.readUInt32BE(16)) : whole;
    return bytes.readUInt32LE(0) === magic.thin ? parse(bytes) : undefined;
  });
}

function parse(bytes: Buffer): SectionGraph {
  const u32 = (offset: number) => bytes.readUInt32LE(offset);
  const u64 = (offset: number) => Number(bytes.readBigUInt64LE(offset));
  const times = (count: number, start: number, step: number) =>
    Array.from({ length: count }, (_, at) => start + at * step);

  const headers: number[] = [];
  let [entries, strings]: [number[], number] = [[], 0];
  for (let [left, at] = [u32(16), 32]; left > 0; left--, at += u32(at + 4)) {
    if (u32(at) === command.segment) headers.push(...times(u32(at + 64), at + 72, 80));
    if (u32(at) === command.symbols) [entries, strings] = [times(u32(at + 12), u32(at + 8), 16), u32(at + 16)];
  }

  const typeOf = (entry: number) => bytes.readUInt8(entry + 4);
  const isPlaced = (entry: number) =>
    (typeOf(entry) & (symbolBits.debugging | symbolBits.place)) === symbolBits.inSection;
  const addresses = [...headers.map((at) => u64(at + 32)), ...entries.filter(isPlaced).map((at) => u64(at + 8))];
  const starts = [...new Set(addresses)].sort((a, b) => a - b);
  /** Counted from 1, by bisection. */
  const pieceAt = (address: number) => {
    let [low, high] = [0, starts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((starts[middle] ?? 0) <= address) low = middle + 1;
      else high = middle;
    }
    return low;
  };

  const symbols = entries.map((at): LinkSymbol => {
    const [type, name] = [typeOf(at), strings + u32(at)];
    const isUndefined = (type & (symbolBits.debugging | symbolBits.place)) === 0 && u64(at + 8) === 0;
    const isWeak = isUndefined && (bytes.readUInt16LE(at + 6) & symbolBits.weakReference) !== 0;
    const home = headers[bytes.readUInt8(at + 5) - 1];
    return {
      name: bytes.toString("utf8", name, bytes.indexOf(0, name)),
      section: isPlaced(at) ? pieceAt(u64(at + 8)) : isUndefined ? 0 : -1,
      binding: type & symbolBits.debugging || !(type & symbolBits.external) ? "local" : isWeak ? "weak" : "global",
      isData: home !== undefined && (u32(home + 64) & sectionFlag.code) === 0,
      isHidden: undefined,
    };
  });

  const sections = [0, ...starts].map(() => ({ name: "", isLoaded: true, uses: new Set<LinkSymbol>() }));
  for (const header of headers.filter((at) => (u32(at + 64) & sectionFlag.debugging) === 0)) {
    for (const at of times(u32(header + 60), u32(header + 56), 8)) {
      const symbol = u32(at + 4) & externalRelocation ? symbols[u32(at + 4) & 0xffffff] : undefined;
      if (symbol) sections[pieceAt(u64(header + 32) + u32(at))]?.uses.add(symbol);
    }
  }
  return { sections, symbols };
}
