/** The wheel format. */
import { createHash } from "node:crypto";
import { join } from "node:path";
import { ferruleVersion } from "../toolchain/installation.js";
import { writeOutputs } from "../toolchain/output.js";
import { oldestStableMinor } from "../toolchain/stable-abi.js";
import type { Python } from "../toolchain/types.js";
import { type Member, sortedByPath, zip } from "./archives.js";
import type { Metadata } from "./metadata.js";

export function platformTag(platform: string): string {
  return platform.toLowerCase().replace(/\W/g, "_");
}

/** The platform is the plain one: only auditwheel can tell which manylinux a module meets. */
export function wheelTag({ version, extensionSuffix, platform }: Python, isAbi3: boolean): string {
  if (isAbi3) return `cp3${oldestStableMinor}-abi3-${platformTag(platform)}`;
  const interpreter = `cp${version[0]}${version[1]}`;
  const abiFlags = /^\.cpython-\d+([a-z]*)/.exec(extensionSuffix)?.[1] ?? "";
  return `${interpreter}-${interpreter}${abiFlags}-${platformTag(platform)}`;
}

export const distInfoName = ({ stem }: Metadata) => `${stem}.dist-info`;

/** Returns the wheel's path. */
export function writeWheel(folder: string, metadata: Metadata, tag: string, contents: readonly Member[]): string {
  const about = ["Wheel-Version: 1.0", `Generator: ferrule ${ferruleVersion()}`, "Root-Is-Purelib: false"];
  const distInfo = [...metadata.members, { path: "WHEEL", content: `${about.join("\n")}\nTag: ${tag}\n` }];
  const members = [
    ...sortedByPath(contents),
    ...distInfo.map((member) => ({ ...member, path: `${distInfoName(metadata)}/${member.path}` })),
  ];
  const recordPath = `${distInfoName(metadata)}/RECORD`;
  const record = { path: recordPath, content: `${members.map(recordLine).join("")}${recordPath},,\n` };
  const path = join(folder, `${metadata.stem}-${tag}.whl`);
  writeOutputs(folder, [{ path, content: zip([...members, record]), isUnmarked: true }]);
  return path;
}

function recordLine({ path, content }: Member): string {
  const name = /[",\r\n]/.test(path) ? `"${path.replaceAll('"', '""')}"` : path;
  return `${name},sha256=${createHash("sha256").update(content).digest("base64url")},${Buffer.byteLength(content)}\n`;
}
