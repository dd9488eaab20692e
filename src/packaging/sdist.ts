/** Source distributions. */
import { isAbsolute, join } from "node:path";
import { loadConfig } from "../config/load.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { outsideProject } from "../diagnostics/packaging.js";
import { isFile } from "../toolchain/files.js";
import { writeOutputs } from "../toolchain/output.js";
import { run } from "../toolchain/process.js";
import { sortedByPath, tarGz } from "./archives.js";
import { configPaths, configuredNames, describeDistribution } from "./distribution.js";
import type { Metadata } from "./metadata.js";
import { type Pyproject, readPyproject } from "./pyproject.js";
import { filesMatching, filesUnder, isInside, isLitter, matcher, memberFrom, pathFrom } from "./tree.js";

const outputNames = /^(build|dist|wheelhouse|PKG-INFO)$|\.whl$/;

/** `files` are relative to `root`. Returns the archive's path. */
export function writeSdist(folder: string, metadata: Metadata, root: string, files: readonly string[]): string {
  const { stem, text } = metadata;
  const members = [...new Set(files)].map((file) => memberFrom(join(root, file), `${stem}/${file}`));
  const path = join(folder, `${stem}.tar.gz`);
  const content = tarGz(sortedByPath([...members, { path: `${stem}/PKG-INFO`, content: text }]));
  writeOutputs(folder, [{ path, content, isUnmarked: true }]);
  return path;
}

/** Takes the whole folder, since a header that this machine does not read may be needed on another. */
export async function buildSdist(out: string): Promise<{ sdistPath: string; warnings: Diagnostic[] }> {
  const root = process.cwd();
  const pyproject = readPyproject(root);
  const { metadata, files } = describeDistribution(pyproject, configuredNames(pyproject));
  const [isExcluded, isIgnored] = [matcher(pyproject.tool.exclude), await gitIgnored(root)];
  const isLeftOut = (path: string) =>
    outputNames.test(path) || join(root, path) === out || isIgnored(path) || isExcluded(path) || isLitter(root, path);

  const named = [...configuredPaths(pyproject), ...files.map(({ source }) => source)];
  const needed = [...named, ...metadata.sources.map((path) => join(root, path))];
  const contents = [
    "pyproject.toml",
    ...needed.filter((path) => isInside(root, path) && isFile(path)).map((path) => pathFrom(root, path)),
    ...(pyproject.tool.include ?? []).flatMap((glob) => filesMatching(root, glob)),
    ...filesUnder(root, "", isLeftOut),
  ];
  const outside = needed.filter((path) => !isInside(root, path) && !/^\/(usr|opt|lib\d*)\//.test(path));
  return {
    sdistPath: writeSdist(out, metadata, root, contents),
    warnings: outside.length > 0 ? [outsideProject(outside)] : [],
  };
}

function configuredPaths(pyproject: Pyproject): string[] {
  return configPaths(pyproject).flatMap((path) => {
    const { headers, sources, libraries, includeDirs, read } = loadConfig(path).module;
    return [path, ...headers, ...sources, ...libraries, ...includeDirs, ...read].filter(isAbsolute);
  });
}

/** Nothing is, outside a repository or in a folder that its repository ignores whole. */
async function gitIgnored(root: string): Promise<(path: string) => boolean> {
  const listing = ["ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory"];
  const { ok, stdout } = await run(["git", "-C", root, ...listing]);
  const ignored = new Set(ok ? stdout.split("\0").map((path) => path.replace(/\/$/, "")) : []);
  return (path) => !ignored.has("pyproject.toml") && ignored.has(path);
}
