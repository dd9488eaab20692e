/** Reads and checks the tables of `pyproject.toml` that ferrule acts on. */
import { join } from "node:path";
import { getStaticTOMLValue, parseTOML } from "toml-eslint-parser";
import { z } from "zod";
import { decodeConfig } from "../config/decode.js";
import { childrenOf, type Entry, itemsOf, parseDocument } from "../config/document.js";
import { nearest } from "../config/nearest.js";
import { FerruleError, type Place } from "../diagnostics/diagnostic.js";
import { badPyproject, noProjectTable } from "../diagnostics/packaging.js";
import { readIfPresent } from "../toolchain/files.js";
import { lines, type ProjectTable, projectKeys, projectTable } from "./project-table.js";

export const backendName = "ferrule.backend";

const toolTable = z.strictObject({ modules: lines.min(1), packages: lines, include: lines, exclude: lines }).partial();

const schema = z.object({ project: projectTable, tool: z.object({ ferrule: toolTable.optional() }).optional() });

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
    badPyproject(placeOf(tree, path), keyText(path), problem, remedy);

  const { data, error } = schema.safeParse(values);
  if (error) {
    const known = [...projectKeys, ...Object.keys(toolTable.shape)];
    const faults = error.issues.flatMap((issue) => {
      if (issue.code === "invalid_key") return at(issue.path, "is not a valid key", issue.issues[0]?.message ?? "");
      if (issue.code !== "unrecognized_keys") {
        const problem: string | undefined = issue.code === "custom" ? issue.params?.problem : undefined;
        return at(issue.path, problem ?? "is missing or not valid", issue.message);
      }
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

/** Such as `project.urls."Bug tracker"` or `project.dependencies[0]`. */
function keyText(path: readonly PropertyKey[]): string {
  const step = (key: PropertyKey) =>
    typeof key === "number" ? `[${key}]` : `.${/^[\w-]+$/.test(String(key)) ? String(key) : JSON.stringify(key)}`;
  return path.map(step).join("").slice(1);
}

/** Of the key, or of the nearest table around it that is there. */
function placeOf(entry: Entry, [key, ...rest]: readonly PropertyKey[]): Place {
  // The tree holds only the last of several `[[tables]]`, so an index says nothing there.
  const items = itemsOf(entry).length > 1 ? itemsOf(entry) : [];
  const child = typeof key === "number" ? items[key] : typeof key === "string" ? childrenOf(entry).get(key) : undefined;
  return child ? placeOf(child, rest) : entry.place;
}
