import { delimiter, resolve } from "node:path";
import { FerruleError } from "../diagnostics/diagnostic.js";
import { packageNotFound, pkgConfigNotFound } from "../diagnostics/toolchain.js";
import { isFile, readIfPresent } from "./files.js";
import { packageLike } from "./lookalikes.js";
import { executableDependencies, findExecutable, run } from "./process.js";
import { splitWords } from "./words.js";

export interface PackageFlags {
  readonly cflags: readonly string[];
  readonly libs: readonly string[];
  readonly dependencies: readonly string[];
}

export async function packageFlags(packages: readonly string[]): Promise<PackageFlags> {
  if (packages.length === 0) return { cflags: [], libs: [], dependencies: [] };
  const name = process.env.PKG_CONFIG || "pkg-config";
  const program = findExecutable(name);
  if (!program) throw new FerruleError(pkgConfigNotFound(name));

  const ask = (question: string, about: readonly string[]) => run([program, question, "--", ...about]);
  const [cflags, libs, builtIn] = await Promise.all([
    ask("--cflags", packages),
    ask("--libs", packages),
    ask("--variable=pc_path", ["pkg-config"]),
  ]);
  const { PKG_CONFIG_PATH = "", PKG_CONFIG_LIBDIR = builtIn.stdout.trim() } = process.env;
  const folders = [PKG_CONFIG_PATH, PKG_CONFIG_LIBDIR].flatMap((path) => path.split(delimiter)).filter(Boolean);
  if (!cflags.ok || !libs.ok) {
    const answers = await Promise.all(packages.map(async (each) => ({ each, ...(await ask("--libs", [each])) })));
    const { each = packages.join(" "), stderr = cflags.stderr } = answers.find(({ ok }) => !ok) ?? {};
    const isAbsent = !descriptionFiles([each], folders).some(isFile);
    throw new FerruleError(packageNotFound(each, lastLine(stderr), isAbsent ? packageLike(each, folders) : undefined));
  }

  return {
    cflags: splitWords(cflags.stdout, "the output of pkg-config"),
    libs: splitWords(libs.stdout, "the output of pkg-config"),
    dependencies: [...executableDependencies(name), ...descriptionFiles(packages, folders)],
  };
}

/** The lines before it are advice that the diagnostic gives in fewer words. */
function lastLine(text: string): string {
  return text.trim().split("\n").at(-1) ?? "";
}

/** Every place where a .pc file of these packages, or of those that they require, is or could be. */
function descriptionFiles(packages: readonly string[], folders: readonly string[]): string[] {
  const names = new Set(packages.flatMap(packageNames));
  const paths: string[] = [];
  for (const name of names) {
    const candidates = name.endsWith(".pc") ? [resolve(name)] : folders.map((folder) => resolve(folder, `${name}.pc`));
    paths.push(...candidates);
    const text = candidates.map(readIfPresent).find(Boolean)?.toString() ?? "";
    for (const [, list = ""] of text.matchAll(/^Requires(?:\.private)?:(.*)$/gm)) {
      for (const required of packageNames(list)) names.add(required);
    }
  }
  return paths;
}

/** `glib-2.0 >= 2.50, zlib` names two. */
function packageNames(list: string): string[] {
  return list.replace(/[<>=!]+\s*[^\s,]+/g, "").match(/[^\s,]+/g) ?? [];
}
