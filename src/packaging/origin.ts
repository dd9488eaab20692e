/** Where this ferrule came from. It is in no registry, so a requirement has to point at that place. */
import { basename, dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { listFolder, readIfPresent, statIfPresent } from "../toolchain/files.js";
import { packageFolder } from "../toolchain/installation.js";

/** What pip and uv record in `direct_url.json`. */
interface DirectUrl {
  readonly url: string;
  readonly subdirectory?: string;
  readonly vcs_info?: { readonly vcs: string; readonly commit_id: string };
}

/** pip can install from any installed copy's own folder, which serves when nothing better is on record. */
export function ferruleRequirement(): string {
  const url = [pipOrigin(), npmOrigin()].find((each) => each !== undefined && isStillThere(each));
  // pip 23 refuses a requirement whose `git+file:` URL has no host.
  return `ferrule @ ${url?.replace("+file:///", "+file://localhost/") ?? pathToFileURL(packageFolder).href}`;
}

function readJson<T>(path: string): T | undefined {
  try {
    return JSON.parse(readIfPresent(path)?.toString() ?? "");
  } catch {
    return undefined;
  }
}

function pipOrigin(): string | undefined {
  const distInfo = listFolder(dirname(packageFolder)).find((path) => /^ferrule-.*\.dist-info$/.test(basename(path)));
  const direct = distInfo === undefined ? undefined : readJson<DirectUrl>(join(distInfo, "direct_url.json"));
  if (!direct) return undefined;
  const { url, vcs_info: vcs, subdirectory } = direct;
  return (vcs ? `${vcs.vcs}+${url}@${vcs.commit_id}` : url) + (subdirectory ? `#subdirectory=${subdirectory}` : "");
}

function npmOrigin(): string | undefined {
  type Lock = { packages?: Record<string, { resolved?: string }> };
  const lock = readJson<Lock>(join(dirname(packageFolder), ".package-lock.json"));
  const resolved = lock?.packages?.[`node_modules/${basename(packageFolder)}`]?.resolved ?? "";
  // A password must not get into a file that will be committed.
  const bare = resolved.replace(/^(git\+https?:\/\/)[^/]*@/, "$1").replaceAll(" ", "%20");
  return /^git\+\w+:\/\/.*#\w+$/.test(bare) ? bare.replace(/#(\w+)$/, "@$1") : undefined;
}

function isStillThere(url: string): boolean {
  const local = url.replace(/#.*/, "").replace(/^\w+\+(file:.*)@\w+$/, "$1");
  return !local.startsWith("file:///") || statIfPresent(fileURLToPath(local)) !== undefined;
}
