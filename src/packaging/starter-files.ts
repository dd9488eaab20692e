/** The text of the two files that `init` writes. */
import { isAbsolute, resolve } from "node:path";
import type { Outcome } from "../plan/report.js";
import { forcedInclude } from "../project/compile-settings.js";
import type { Input, InputKind } from "../project/inputs.js";
import type { Options } from "../project/options.js";
import { isFile } from "../toolchain/files.js";
import { describeModule, firstVersion } from "./distribution.js";
import { ferruleRequirement } from "./origin.js";
import { backendName } from "./pyproject.js";
import { isInside, pathFrom } from "./tree.js";
import { projectNameOf } from "./versions.js";

type Value = string | true | readonly string[] | undefined;

/** JSON's escapes are all TOML's too. */
const quoted = (text: string) => JSON.stringify(text).replaceAll("\x7f", "\\u007f");

function table(name: string, values: Readonly<Record<string, Value>>): string {
  const lines = Object.entries(values).flatMap(([key, value]) => {
    if (typeof value === "string") return `${key} = ${quoted(value)}\n`;
    if (value === true) return `${key} = true\n`;
    if (!value?.length) return [];
    const items = value.map(quoted);
    const oneLine = `${key} = [${items.join(", ")}]\n`;
    return oneLine.length <= 100 || items.length === 1
      ? oneLine
      : `${key} = [\n${items.map((item) => `  ${item},\n`).join("")}]\n`;
  });
  return `[${name}]\n${lines.join("")}`;
}

export function moduleTableText(root: string, name: string, inputs: readonly Input[], options: Options): string {
  // What lies outside the project, and was given by its absolute path, does not move with it.
  const given = [options.inputs, options.includeDirs, options.libraryDirs, options.forcedIncludes, options.read].flat();
  const fixed = given.flatMap((path) => (path !== undefined && isAbsolute(path) ? resolve(path) : []));
  const isNear = (path: string) => isInside(root, path) || !fixed.includes(path);
  const fromRoot = (path: string) => (isAbsolute(path) && isNear(path) ? pathFrom(root, path) || "." : path);
  const folders = (paths: readonly string[] = []) => paths.map((path) => fromRoot(resolve(path)));
  const pathsOf = (kind: InputKind) => inputs.filter((input) => input.kind === kind).map(({ path }) => fromRoot(path));

  // The file has no order between definitions and `cflags`, so only the last word on each macro is kept.
  const macroName = (text: string) => text.replace(/\W.*/s, "");
  const macros = (options.macros ?? []).map((macro) => ("define" in macro ? macro : { ...macro, define: undefined }));
  const lasting = [
    ...new Map(macros.map((macro) => [macroName(macro.define ?? macro.undefine), macro.define] as const)),
  ];
  const forced = (options.forcedIncludes ?? []).map((file) => fromRoot(forcedInclude(file, process.cwd())));
  return table("module", {
    name,
    headers: pathsOf("header"),
    sources: pathsOf("source"),
    libraries: [...pathsOf("library"), ...(options.libraries ?? [])],
    packages: options.packages,
    "include-dirs": folders(options.includeDirs),
    "library-dirs": folders(options.libraryDirs),
    defines: lasting.flatMap(([, define]) => define ?? []),
    language: options.language,
    std: options.std,
    abi3: options.abi3 || undefined,
    cflags: [
      ...lasting.flatMap(([macro, define]) => (define === undefined ? `-U${macro}` : [])),
      ...forced.flatMap((file) => ["-include", file]),
      ...(options.cflags ?? []),
    ],
    ldflags: options.ldflags,
    read: folders(options.read),
    strict: options.strict || undefined,
    only: options.only,
    exclude: options.exclude,
  });
}

const suggestionsIntroduction = `
# These functions are unchecked: they can be called, but nothing stops C from overrunning a pointer.
# To check one, uncomment its table and put a C expression for each length: a parameter's name, or "1".
# Add dir = "out" to a parameter that only receives a result.
`;

/** Declarations of one name share a table, which TOML allows only once. */
export function suggestionsText(declarations: readonly Outcome[]): string {
  const tables = new Map<string, { notes: string[]; lines: Set<string> }>();
  for (const { name, signature, reasons } of declarations.filter(({ unchecked }) => unchecked)) {
    const entry = tables.get(name) ?? { notes: [], lines: new Set() };
    tables.set(name, entry);
    entry.notes.push(signature ?? name);
    for (const { text, toml } of reasons.filter((reason) => reason.text.includes(" is unchecked: "))) {
      entry.notes.push(`  ${text}`);
      for (const part of /^(\[.*?\]) (params\..*)$/.exec(toml ?? "")?.slice(1) ?? []) entry.lines.add(part);
    }
  }
  const commented = (lines: Iterable<string>, mark: string) =>
    [...lines].flatMap((line) => line.split("\n")).map((line) => `${mark} ${line.replace(/\p{Cc}/gu, " ")}\n`);
  const blocks = [...tables.values()].map(({ notes, lines }) =>
    ["\n", ...commented(notes, "##"), ...commented(lines, "#")].join(""),
  );
  return blocks.length > 0 ? suggestionsIntroduction + blocks.join("") : "";
}

export function buildSystemText(): string {
  return table("build-system", { requires: [ferruleRequirement()], "build-backend": backendName });
}

export function pyprojectText(root: string, moduleName: string, isAbi3: boolean): string {
  const description = describeModule(moduleName);
  const readme = ["README.md", "README.rst", "README.txt", "README"].find((name) => isFile(resolve(root, name)));
  return [
    "# ferrule is in no package index. Keep the URL, or give another from which every builder can get it.\n",
    buildSystemText(),
    "\n",
    table("project", { name: projectNameOf(moduleName), version: firstVersion, description, readme }),
    readme ? "" : `readme = { text = ${quoted(description)}, content-type = "text/plain" }\n`,
    `requires-python = ">=${isAbi3 ? "3.11" : "3.10"}"\n`,
  ].join("");
}
