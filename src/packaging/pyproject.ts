/** Reads and checks the tables of `pyproject.toml` that ferrule acts on. */
import { join } from "node:path";
import { getStaticTOMLValue, parseTOML } from "toml-eslint-parser";
import { z } from "zod";
import { decodeConfig } from "../config/decode.js";
import { childrenOf, type Entry, parseDocument } from "../config/document.js";
import { nearest } from "../config/nearest.js";
import { FerruleError, type Place } from "../diagnostics/diagnostic.js";
import { badPyproject, noProjectTable } from "../diagnostics/packaging.js";
import { readIfPresent } from "../toolchain/files.js";
import { namePattern } from "./versions.js";

export const backendName = "ferrule.backend";

const line = z.string().regex(/^[^\r\n]*$/, "it must be one line");
const lines = z.array(line);
const name = z.string().regex(namePattern, "use ASCII letters and digits, with . _ or - only between them");
const requirement = line.regex(
  /^\s*[a-z0-9]([\w.-]*[a-z0-9])?\s*(\[[\w\s,.-]*\])?\s*($|[;(@<>]|[=!~]=)/i,
  'write a requirement such as "numpy>=1.26"',
);
const people = z.array(z.strictObject({ name: line.optional(), email: line.optional() }));
const entryPoints = z.record(line, line);
const fileOrText = { file: line.optional(), text: z.string().optional() };

const projectTable = z
  .strictObject({
    version: line,
    description: line,
    readme: z.union([line, z.strictObject({ ...fileOrText, "content-type": line, charset: line.optional() })], {
      error: "give a file's name, or a table with `content-type` and either `file` or `text`",
    }),
    "requires-python": line,
    license: z.union([line, z.strictObject(fileOrText)], { error: 'give an SPDX expression, such as "MIT"' }),
    "license-files": lines,
    authors: people,
    maintainers: people,
    keywords: lines,
    classifiers: lines,
    urls: z.record(line, line),
    scripts: entryPoints,
    "gui-scripts": entryPoints,
    "entry-points": z.record(line, entryPoints),
    dependencies: z.array(requirement),
    "optional-dependencies": z.record(name, z.array(requirement)),
    "import-names": lines,
    "import-namespaces": lines,
    dynamic: z.array(z.literal("version", { error: "ferrule can work out only `version`; state the rest" })),
  })
  .partial()
  .extend({ name });

const toolTable = z.strictObject({ modules: lines.min(1), packages: lines, include: lines, exclude: lines }).partial();

const schema = z.object({ project: projectTable, tool: z.object({ ferrule: toolTable.optional() }).optional() });

export type ProjectTable = z.infer<typeof projectTable>;

export interface Pyproject {
  readonly root: string;
  readonly project: ProjectTable;
  readonly tool: z.infer<typeof toolTable>;
  /** An error at a dotted key. */
  fault(key: string, problem: string, remedy: string): FerruleError;
}

export const pyprojectPath = (root: string) => join(root, "pyproject.toml");

function parse(root: string) {
  const file = pyprojectPath(root);
  const text = decodeConfig(readIfPresent(file) ?? Buffer.alloc(0), file);
  // The first has the places and words the syntax errors, but holds no list of tables.
  const tree = parseDocument(text, file);
  const values: { project?: unknown; "build-system"?: { "build-backend"?: unknown } } = Object(
    getStaticTOMLValue(parseTOML(text, { tomlVersion: "1.1" })),
  );
  return { tree, values, backend: values["build-system"]?.["build-backend"] };
}

export function buildsWithFerrule(root: string): boolean {
  return parse(root).backend === backendName;
}

/** The folder has a project, and no other backend builds it. */
export function hasOwnProject(root: string): boolean {
  const { values, backend } = parse(root);
  return backend === backendName || (backend === undefined && values.project !== undefined);
}

export function readPyproject(root: string): Pyproject {
  const { tree, values } = parse(root);
  if (values.project === undefined) throw new FerruleError(noProjectTable(pyprojectPath(root)));
  const at = (path: readonly PropertyKey[], problem: string, remedy: string) =>
    badPyproject(placeOf(tree, path), path.join("."), problem, remedy);

  const { data, error } = schema.safeParse(values);
  if (error) {
    const known = [projectTable, toolTable].flatMap(({ shape }) => Object.keys(shape));
    const faults = error.issues.flatMap((issue) => {
      if (issue.code !== "unrecognized_keys") return at(issue.path, "is missing or not valid", issue.message);
      return issue.keys.map((key) => {
        const meant = nearest(key, known);
        const remedy = meant && meant !== key ? `did you mean \`${meant}\`?` : "remove it";
        return at([...issue.path, key], "is not a known key", remedy);
      });
    });
    throw new FerruleError(...faults);
  }
  const fault = (key: string, problem: string, remedy: string) => new FerruleError(at(key.split("."), problem, remedy));
  return { root, project: data.project, tool: data.tool?.ferrule ?? {}, fault };
}

/** Of the key, or of the nearest table around it that is there. */
function placeOf(entry: Entry, [key, ...rest]: readonly PropertyKey[]): Place {
  const child = typeof key === "string" ? childrenOf(entry).get(key) : undefined;
  return child ? placeOf(child, rest) : entry.place;
}
