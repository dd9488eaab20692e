/** From the `[project]` table to core metadata. */
import { extname, join, resolve } from "node:path";
import { isFile, listFolder, readIfPresent } from "../toolchain/files.js";
import type { Member } from "./archives.js";
import { normalLicence } from "./licences.js";
import { lineBreak, type ProjectTable } from "./project-table.js";
import type { Pyproject } from "./pyproject.js";
import { filesMatching, isInside, memberFrom, pathFrom } from "./tree.js";
import { importNameOf, normalName, normalVersion } from "./versions.js";

export interface Metadata {
  /** `name-version`, as the names of archives and folders have it. */
  readonly stem: string;
  /** The text of METADATA and PKG-INFO. */
  readonly text: string;
  /** What the `.dist-info` folder holds, less WHEEL and RECORD. */
  readonly members: readonly Member[];
  /** The project's files that went into it. */
  readonly sources: readonly string[];
}

type Field = readonly [name: string, value: string | undefined];

interface Text {
  readonly text: string;
  readonly file?: string;
}

const readmeTypes: Readonly<Record<string, string>> = {
  ".md": "text/markdown",
  ".rst": "text/x-rst",
  ".txt": "text/plain",
  "": "text/plain",
};
const usualLicenceName = /^(LICEN[CS]E|COPYING|NOTICE|AUTHORS)/;

/** `dynamicVersion` serves if the table leaves the version open. */
export function projectMetadata(pyproject: Pyproject, dynamicVersion?: string): Metadata {
  const { project, root } = pyproject;
  const version = versionOf(pyproject, dynamicVersion);
  const readme = readmeOf(pyproject);
  const licence = typeof project.license === "object" ? textOf(pyproject, "license", project.license) : undefined;
  const licenceFiles = licenceFilesOf(pyproject);
  requirePlainPaths(pyproject, licenceFiles);
  const each = (name: string, values: readonly string[] = []) => values.map((value): Field => [name, value]);
  const importNames = project["import-names"]?.length === 0 ? [""] : project["import-names"];
  const fields: Field[] = [
    ["Metadata-Version", importNames || project["import-namespaces"] ? "2.5" : "2.4"],
    ["Name", project.name],
    ["Version", version],
    ["Summary", project.description],
    ["Keywords", project.keywords?.join(",") || undefined],
    ...peopleFields("Author", project.authors),
    ...peopleFields("Maintainer", project.maintainers),
    // An indented line continues a field.
    ["License", licence?.text.trim().replace(/\r\n?|\n/g, "\n        ")],
    ["License-Expression", typeof project.license === "string" ? normalLicence(project.license) : undefined],
    ...each("License-File", licenceFiles),
    ...each("Classifier", project.classifiers),
    ...Object.entries(project.urls ?? {}).map(([label, url]): Field => ["Project-URL", `${label}, ${url}`]),
    ["Requires-Python", project["requires-python"]],
    ...each("Requires-Dist", project.dependencies),
    ...Object.entries(project["optional-dependencies"] ?? {}).flatMap(extraFields),
    ...each("Import-Name", importNames),
    ...each("Import-Namespace", project["import-namespaces"]),
    ["Description-Content-Type", readme?.type],
  ];
  const header = fields.flatMap(([name, value]) => (value === undefined ? [] : `${name}: ${value}\n`)).join("");
  const text = readme ? `${header}\n${readme.text}` : header;
  const entryPoints = entryPointsText(pyproject);
  return {
    stem: `${importNameOf(project.name)}-${version}`,
    text,
    members: [
      { path: "METADATA", content: text },
      ...(entryPoints ? [{ path: "entry_points.txt", content: entryPoints }] : []),
      ...licenceFiles.map((file) => memberFrom(join(root, file), `licenses/${file}`)),
    ],
    sources: [readme?.file ?? [], licence?.file ?? [], licenceFiles].flat(),
  };
}

function versionOf({ project, fault }: Pyproject, dynamicVersion: string | undefined): string {
  const isDynamic = project.dynamic?.includes("version");
  if (isDynamic && project.version !== undefined) {
    throw fault("project.version", "is also listed under `dynamic`", "remove one of the two");
  }
  const written = isDynamic ? dynamicVersion : project.version;
  if (written === undefined) {
    const remedy = isDynamic ? 'set `__version__ = "1.0"` in the package\'s __init__.py' : 'add `version = "1.0"`';
    throw fault(isDynamic ? "project.dynamic" : "project", "gives no version", remedy);
  }
  const version = normalVersion(written);
  if (version) return version;
  throw fault("project.version", `cannot be "${written}"`, 'write a version such as "1.0", "2.1rc1" or "3.0.dev2"');
}

function textOf(
  { root, fault }: Pyproject,
  key: string,
  { file, text, charset = "UTF-8" }: Partial<Record<"file" | "text" | "charset", string | undefined>>,
): Text {
  if (text !== undefined && file === undefined) return { text };
  if (text !== undefined || file === undefined) {
    throw fault(`project.${key}`, "needs either `file` or `text`", "give exactly one of them");
  }
  const content = readIfPresent(resolve(root, file));
  if (!content) throw fault(`project.${key}`, `names "${file}", which cannot be read`, "check its path and spelling");
  try {
    return {
      text: new TextDecoder(charset, { fatal: true }).decode(content),
      file: pathFrom(root, resolve(root, file)),
    };
  } catch {
    throw fault(`project.${key}`, `names "${file}", which cannot be read as ${charset}`, "save it as UTF-8");
  }
}

function readmeOf(pyproject: Pyproject): (Text & { readonly type: string }) | undefined {
  const { readme } = pyproject.project;
  if (readme === undefined) return undefined;
  if (typeof readme === "object") return { ...textOf(pyproject, "readme", readme), type: readme["content-type"] };
  const type = readmeTypes[extname(readme).toLowerCase()];
  if (type) return { ...textOf(pyproject, "readme", { file: readme }), type };
  const remedy = `write { file = "${readme}", content-type = "text/plain" }, or another type`;
  throw pyproject.fault("project.readme", "has an extension that does not tell its type", remedy);
}

function licenceFilesOf({ root, project, fault }: Pyproject): string[] {
  const globs = project["license-files"];
  if (!globs) {
    const files = listFolder(root).filter(isFile);
    return files.map((path) => pathFrom(root, path)).filter((name) => usualLicenceName.test(name));
  }
  const files = globs.flatMap((glob) => {
    const found = isInside(root, resolve(root, glob)) ? filesMatching(root, glob) : [];
    if (found.length > 0) return found;
    throw fault("project.license-files", `has "${glob}", which matches no file in the project`, "correct or remove it");
  });
  return [...new Set(files)];
}

function requirePlainPaths({ fault }: Pyproject, licenceFiles: readonly string[]): void {
  const odd = licenceFiles.find((path) => lineBreak.test(path) || /\.\.|[*\\]/.test(path));
  if (odd === undefined) return;
  const problem = `takes in ${JSON.stringify(odd)}, which is a name that the metadata cannot hold`;
  throw fault("project.license-files", problem, "rename the file, or list the others under `license-files`");
}

function peopleFields(role: string, people: ProjectTable["authors"] = []): Field[] {
  const quoted = (name: string) => (/[()<>[\]:;@\\,."]/.test(name) ? `"${name.replace(/["\\]/g, "\\$&")}"` : name);
  const names = people.flatMap(({ name, email }) => (name && !email ? name : []));
  const addresses = people.flatMap(({ name, email }) => (!email ? [] : name ? `${quoted(name)} <${email}>` : email));
  return [
    [role, names.join(", ") || undefined],
    [`${role}-email`, addresses.join(", ") || undefined],
  ];
}

function extraFields([name, requirements]: [string, string[]]): Field[] {
  const condition = `extra == "${normalName(name)}"`;
  const conditional = requirements.map((requirement): Field => {
    // A URL may hold a semicolon, so after one the marker starts with a space.
    const separator = /^[^;]*@/.test(requirement) ? /\s;/ : /;/;
    const [wanted = "", ...marker] = requirement.split(separator);
    const own = marker.length > 0 ? `(${marker.join(";").trim()}) and ` : "";
    return ["Requires-Dist", `${wanted.trim()} ; ${own}${condition}`];
  });
  return [["Provides-Extra", normalName(name)], ...conditional];
}

function entryPointsText({ project, fault }: Pyproject): string {
  const commands = { console_scripts: project.scripts, gui_scripts: project["gui-scripts"] };
  const misplaced = Object.keys(commands).find((group) => project["entry-points"]?.[group]);
  if (misplaced) {
    const remedy = "use [project.scripts] or [project.gui-scripts]";
    throw fault(`project.entry-points.${misplaced}`, "is not allowed", remedy);
  }
  return Object.entries({ ...commands, ...project["entry-points"] })
    .flatMap(([group, entries = {}]) => {
      const lines = Object.entries(entries).map(([name, target]) => `${name} = ${target}\n`);
      return lines.length > 0 ? `[${group}]\n${lines.join("")}` : [];
    })
    .join("\n");
}
