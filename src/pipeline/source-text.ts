/** The user's own files as text, for what no parse shows: code that the compiler ignores or skips. */
import { isWithin, readIfPresent } from "../toolchain/files.js";
import { pinnedFolder } from "../toolchain/libclang.js";
import type { Job } from "./job.js";

/** By path, one character for each byte. Of installed headers, only those that are inputs count. */
export function ownTexts({ project, tools }: Job, paths: readonly string[]): Map<string, string> {
  const compilers = [tools.compiler, ...(tools.cppCompiler ? [tools.cppCompiler] : [])];
  const installed = [
    pinnedFolder(),
    ...tools.python.includeDirs,
    ...compilers.flatMap(({ includeDirs }) => includeDirs),
  ];
  const programs = new Set(compilers.flatMap(({ dependencies }) => dependencies));
  const isInput = (path: string) => project.headers.some((name) => path === name || path.endsWith(`/${name}`));
  const isOwn = (path: string) =>
    isInput(path) || !(programs.has(path) || installed.some((folder) => isWithin(folder, path)));
  return new Map(
    [...new Set(paths)].filter(isOwn).map((path) => [path, readIfPresent(path)?.toString("latin1") ?? ""]),
  );
}

/** Every line keeps its number. */
export function withoutComments(text: string): string {
  return text.replace(/"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g, (piece) =>
    piece.startsWith("/") ? piece.replace(/[^\n]+/g, " ") : piece,
  );
}
