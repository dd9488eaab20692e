/** What the user may have meant by a library or package that is not there. */
import { basename } from "node:path";
import { nearest } from "../config/nearest.js";
import { listFolder } from "./files.js";

/** A bare name, or one with only `lib` before it or a version after it, is a far surer guess than a misspelling. */
function likeliest(name: string, candidates: readonly string[]): string | undefined {
  const core = (text: string) => text.toLowerCase().replace(/^lib|\.(so|a)$|-?[\d.]+$/g, "");
  const others = candidates.filter((each) => each !== name);
  const close = others.filter((each) => Math.abs(each.length - name.length) <= 1);
  return others.find((each) => core(each) === core(name)) ?? (name.length > 3 ? nearest(name, close) : undefined);
}

function namesIn(folders: readonly string[], pattern: RegExp): string[] {
  return folders.flatMap(listFolder).flatMap((path) => pattern.exec(basename(path))?.[1] ?? []);
}

export function libraryLike(name: string, folders: readonly string[]): string | undefined {
  return likeliest(name, namesIn(folders, /^lib(.+?)\.(so|dll\.a|a|dylib)$/));
}

export function packageLike(name: string, folders: readonly string[]): string | undefined {
  return likeliest(name, namesIn(folders, /^(.+)\.pc$/));
}
