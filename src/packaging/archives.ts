/** Zip and tar files whose bytes depend only on the names, contents and executable bits of their members. */
import { gzipSync, type Zippable, zipSync } from "fflate";
import type { FileContent } from "../toolchain/files.js";

/** Its `path` is the name in the archive. */
export type Member = FileContent;

/** Zip knows no year before 1980, and a wheel may be built from what a tar file held. */
const fixedDay = [2020, 1, 2] as const;
const [unix, regularFile] = [3, 0o100000];
const blockSize = 512;

const modeOf = ({ isExecutable }: Member) => (isExecutable ? 0o755 : 0o644);

export function sortedByPath(members: readonly Member[]): Member[] {
  return members.toSorted((a, b) => (a.path < b.path ? -1 : Number(a.path > b.path)));
}

export function zip(members: readonly Member[]): Uint8Array {
  // Zip stores local time, so this is the same in every zone.
  const mtime = new Date(...fixedDay, 12);
  const entries: Zippable = {};
  for (const member of members) {
    const attrs = (regularFile | modeOf(member)) * 0x10000;
    entries[member.path] = [Buffer.from(member.content), { mtime, os: unix, attrs }];
  }
  return zipSync(entries);
}

/** In the pax format, which sdists must have. */
export function tarGz(members: readonly Member[]): Uint8Array {
  const blocks = members.flatMap((member) => {
    const fitsHeader = /^[ -~]{1,100}$/.test(member.path);
    return [
      ...(fitsHeader ? [] : tarEntry("././@PaxHeader", "x", 0o644, paxRecord("path", member.path))),
      ...tarEntry(member.path, "0", modeOf(member), Buffer.from(member.content)),
    ];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(2 * blockSize)]), { mtime: 0 });
}

/** A record starts with its own length, those digits included. */
function paxRecord(key: string, value: string): Buffer {
  const rest = ` ${key}=${value}\n`;
  const size = Buffer.byteLength(rest);
  return Buffer.from(`${size + String(size + String(size).length).length}${rest}`);
}

function tarEntry(name: string, type: "0" | "x", mode: number, content: Buffer): Buffer[] {
  const octal = (value: number, width: number) => `${value.toString(8).padStart(width - 1, "0")}\0`;
  const [owner, group, seconds] = [0, 0, Date.UTC(...fixedDay) / 1000];
  const numbers = [octal(mode, 8), octal(owner, 8), octal(group, 8), octal(content.length, 12), octal(seconds, 12)];
  const header = Buffer.alloc(blockSize);
  header.write(name, 0, 100);
  // The checksum counts its own field as spaces.
  header.write(`${numbers.join("")}${" ".repeat(8)}${type}`, 100);
  header.write("ustar\x0000", 257);
  const checksum = header.reduce((sum, byte) => sum + byte, 0);
  header.write(octal(checksum, 7), 148);
  return [header, content, Buffer.alloc((blockSize - (content.length % blockSize)) % blockSize)];
}
