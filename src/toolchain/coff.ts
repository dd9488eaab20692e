/** The formats of Windows: COFF for objects, and PE for programs and DLLs. */
import { parseFile } from "./files.js";
import type { LinkSymbol, SectionGraph } from "./sections.js";

const processors = new Map([
  [0x8664, "win-amd64"],
  [0xaa64, "win-arm64"],
  [0x14c, "win32"],
]);
const storageClass = { external: 2, weak: 105 };
const sectionFlag = { code: 0x20, discardable: 0x2000000, manyRelocations: 0x1000000 };
const [sectionHeaderSize, relocationSize] = [40, 10];

const textAt = (bytes: Buffer, offset: number) => bytes.toString("utf8", offset, bytes.indexOf(0, offset));

/** An object. A symbol that a DLL is to supply has its plain name. */
export function readCoff(path: string): SectionGraph | undefined {
  return parseFile(path, (bytes) => {
    // The "big" variant counts sections in 32 bits.
    const isBig = bytes.readUInt32LE(0) === 0xffff0000 && bytes.readUInt16LE(4) === 2;
    if (!processors.has(bytes.readUInt16LE(isBig ? 6 : 0))) return undefined;
    return parseObject(bytes, isBig);
  });
}

function parseObject(bytes: Buffer, isBig: boolean): SectionGraph {
  const u32 = (offset: number) => bytes.readUInt32LE(offset);
  const [count, table, symbolCount] = isBig ? [u32(44), u32(48), u32(52)] : [bytes.readUInt16LE(2), u32(8), u32(12)];
  const symbolSize = isBig ? 20 : 18;
  const strings = table + symbolCount * symbolSize;
  const shortName = (offset: number) => bytes.toString("utf8", offset, offset + 8).replace(/\0.*/s, "");
  const headers = Array.from({ length: count }, (_, index) => (isBig ? 56 : 20) + index * sectionHeaderSize);
  const flagsOf = (section: number) => u32((headers[section - 1] ?? 0) + 36);

  const byIndex = new Map<number, LinkSymbol>();
  for (let index = 0; index < symbolCount; index += 1 + bytes.readUInt8(table + (index + 1) * symbolSize - 1)) {
    const at = table + index * symbolSize;
    const home = isBig ? bytes.readInt32LE(at + 12) : bytes.readUInt16LE(at + 12);
    const kind = bytes.readUInt8(at + symbolSize - 2);
    // With no section but a size, it is a common symbol.
    const section = home > count || home < 0 || (home === 0 && u32(at + 8) !== 0) ? -1 : home;
    const name = u32(at) === 0 ? textAt(bytes, strings + u32(at + 4)) : shortName(at);
    byIndex.set(index, {
      name: section === 0 ? name.replace(/^__imp_/, "") : name,
      section,
      binding: kind === storageClass.external ? "global" : kind === storageClass.weak ? "weak" : "local",
      isData: section > 0 && (flagsOf(section) & sectionFlag.code) === 0,
      isHidden: undefined,
    });
  }

  const sections = headers.map((at) => {
    const [name, flags, start] = [shortName(at), u32(at + 36), u32(at + 24)];
    const isLoaded = (flags & sectionFlag.discardable) === 0;
    // A count beyond 16 bits takes the place of the first relocation.
    const [first, end] = flags & sectionFlag.manyRelocations ? [1, u32(start)] : [0, bytes.readUInt16LE(at + 32)];
    const uses = new Set<LinkSymbol>();
    for (let index = first; isLoaded && index < end; index++) {
      const symbol = byIndex.get(u32(start + index * relocationSize + 4));
      if (symbol) uses.add(symbol);
    }
    return { name: /^\/\d+$/.test(name) ? textAt(bytes, strings + Number(name.slice(1))) : name, isLoaded, uses };
  });
  return { sections: [{ name: "", isLoaded: false, uses: new Set() }, ...sections], symbols: [...byIndex.values()] };
}

/** Calls `parser` with the offset of the COFF header, if the file is a program or a DLL. */
function parseImage<T>(path: string, parser: (bytes: Buffer, header: number) => T): T | undefined {
  return parseFile(path, (bytes) => {
    if (bytes.toString("latin1", 0, 2) !== "MZ") return undefined;
    const signature = bytes.readUInt32LE(0x3c);
    return bytes.toString("latin1", signature, signature + 4) === "PE\0\0" ? parser(bytes, signature + 4) : undefined;
  });
}

/** What a program runs on, as Python names it: `win-amd64`. */
export function imagePlatform(path: string): string | undefined {
  return parseImage(path, (bytes, header) => processors.get(bytes.readUInt16LE(header)));
}

/** The DLLs without which a program or DLL cannot be loaded. */
export function importedDlls(path: string): string[] {
  const names = parseImage(path, (bytes, header) => {
    const u32 = (offset: number) => bytes.readUInt32LE(offset);
    const optional = header + 20;
    const first = optional + bytes.readUInt16LE(header + 16);
    const sections = Array.from({ length: bytes.readUInt16LE(header + 2) }, (_, at) => first + at * sectionHeaderSize);
    const offsetOf = (address: number) => {
      const home = sections.findLast((at) => u32(at + 12) <= address);
      return home === undefined ? address : address - u32(home + 12) + u32(home + 20);
    };
    const isWide = bytes.readUInt16LE(optional) === 0x20b;
    const imports = u32(optional + (isWide ? 120 : 104));
    const found: string[] = [];
    for (let at = offsetOf(imports); imports !== 0 && u32(at + 12) !== 0; at += 20) {
      found.push(textAt(bytes, offsetOf(u32(at + 12))));
    }
    return found;
  });
  return names ?? [];
}
