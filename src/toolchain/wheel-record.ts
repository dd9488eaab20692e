/** Compares an installed wheel with the list of sizes and hashes that came with it. */
import { createHash } from "node:crypto";
import { join } from "node:path";
import { listFolder, readIfPresent, statIfPresent } from "./files.js";

/** Sizes are quick enough to check on every use, and hashes are not. With no list, nothing is known to be wrong. */
export function isWheelDamaged(folder: string, matters: RegExp, depth: "sizes" | "hashes"): boolean {
  const metadata = listFolder(folder).find((path) => path.endsWith(".dist-info"));
  const record = (metadata && readIfPresent(join(metadata, "RECORD"))?.toString()) ?? "";
  return [...record.matchAll(/^([^,"\n]+),sha256=([\w-]+),(\d+)\r?$/gm)].some(([, name = "", hash, size = ""]) => {
    if (!matters.test(name)) return false;
    const path = join(folder, name);
    if (statIfPresent(path)?.size !== BigInt(size)) return true;
    return (
      depth === "hashes" &&
      createHash("sha256")
        .update(readIfPresent(path) ?? "")
        .digest("base64url") !== hash
    );
  });
}
