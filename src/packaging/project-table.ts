/** The schema of `[project]`: what the specifications of pyproject.toml, core metadata and entry points allow. */
import { z } from "zod";
import { checkLicence } from "./licences.js";
import { checkPythonVersions, checkRequirement } from "./requirements.js";
import { namePattern, normalName } from "./versions.js";

/** What ends a line for Python's `str.splitlines`, and NUL. Any of them could start another field of the metadata. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: those are what it looks for
export const lineBreak = /[\0\n-\r\x1c-\x1e\x85\u2028\u2029]/;

/** One line of text. `check` gives a remedy if the text is not valid. */
function checked(check: (text: string) => string | undefined) {
  return z.string().superRefine((text, context) => {
    const message = lineBreak.test(text) ? "it must be one line" : check(text);
    if (message)
      context.addIssue({ code: "custom", message, params: { problem: `cannot be ${JSON.stringify(text)}` } });
  });
}

const matching = (pattern: RegExp, remedy: string) => checked((text) => (pattern.test(text) ? undefined : remedy));
const line = checked(() => undefined);
export const lines = z.array(line);
const name = matching(namePattern, "use ASCII letters and digits, with . _ or - only between them");
const requirements = z.array(checked(checkRequirement));
const fileOrText = { file: line.optional(), text: z.string().optional() };

const contentType = checked((text) => {
  const [type = "", ...parameters] = text.replace(/;\s*$/, "").split(";");
  if (!/^text\/(plain|x-rst|markdown)$/i.test(type.trim())) return 'use "text/markdown", "text/x-rst" or "text/plain"';
  for (const parameter of parameters) {
    const [, key, , value = ""] = /^\s*([\w.-]+)\s*=\s*("?)([\w.+-]+)\2\s*$/.exec(parameter) ?? [];
    if (key === undefined) return 'write each parameter as in "text/markdown; variant=GFM"';
    if (/^charset$/i.test(key) && !/^utf-8$/i.test(value)) return "leave the charset out, and save the text as UTF-8";
    if (/^variant$/i.test(key) && /markdown/i.test(type) && !/^(GFM|CommonMark)$/.test(value))
      return "use variant=GFM or variant=CommonMark";
  }
  return undefined;
});

const licenceGlob = matching(
  /^(?!\/|.*\.\.)([\p{L}\p{N}_. /*?-]|\[[\p{L}\p{N}_. -]+\])+$/u,
  'give a path inside the project, with / between folders and only *, ?, ** and [] as wildcards, such as "licences/*.txt"',
);

const email = matching(/^("[^"]*"|[^\s@<>(),;:"]+)@[^\s@<>(),;"]+$/, 'give one address, such as "ann@example.org"');
const people = z.array(
  z
    .strictObject({ name: line.optional(), email: z.union([z.literal(""), email]).optional() })
    .refine((person) => person.name || person.email, "give it a `name`, an `email` or both"),
);

const urls = z.record(
  matching(/^[^,]{1,32}$/u, "give the link a label of at most 32 characters, with no comma"),
  checked((text) => (URL.canParse(text) ? undefined : 'give a whole URL, such as "https://example.org/docs"')),
);

const identifier = String.raw`[\p{XID_Start}_]\p{XID_Continue}*`;
const dotted = String.raw`${identifier}(\.${identifier})*`;
const reference = (attribute: string) =>
  new RegExp(String.raw`^\s*[\p{XID_Continue}]+(\.\p{XID_Continue}+)*\s*${attribute}\s*(\[[\w\s,.-]*\])?\s*$`, "u");
const scripts = z.record(
  matching(/^(?![\s[#;]|\.+$)[^=/\\]*[^=/\\\s]$/, 'name the command as a file, without = / or \\, such as "my-tool"'),
  matching(reference(String.raw`:\s*${dotted}`), 'name a function, as in "package.module:main"'),
);
const entryPoints = z.record(
  matching(/^[\w-]+(\.[\w-]+)*$/, 'name the group with words and dots, such as "my_app.plugins"'),
  z.record(
    matching(
      /^(?![\s[#;])[^=]*[^=\s]$/,
      "use a name that has no =, and no space at either end, and starts with none of [ # ;",
    ),
    matching(reference(String.raw`(:\s*${dotted})?`), 'name a module or an object, as in "package.module:Plugin"'),
  ),
);

const keywords = `False None True and as assert async await break class continue def del elif else except finally for
  from global if import in is lambda nonlocal not or pass raise return try while with yield`.split(/\s+/);
const importNamePattern = new RegExp(String.raw`^${dotted}\s*(;\s*private)?$`, "u");
const moduleOf = (importName: string) => importName.replace(/\s*(;.*)?$/, "");
const importNames = z.array(
  checked((text) => {
    const parts = moduleOf(text).split(".");
    if (importNamePattern.test(text) && !parts.some((part) => keywords.includes(part))) return undefined;
    return 'give a name that `import` takes, such as "my_package" or "_speedups; private"';
  }),
);

const fields = z
  .strictObject({
    version: line,
    description: line,
    readme: z.union([line, z.strictObject({ ...fileOrText, "content-type": contentType, charset: line.optional() })], {
      error: "give a file's name, or a table with `content-type` and either `file` or `text`",
    }),
    "requires-python": checked(checkPythonVersions),
    license: z.union([checked(checkLicence), z.strictObject(fileOrText)], {
      error: 'give an SPDX expression, such as "MIT"',
    }),
    "license-files": z.array(licenceGlob),
    authors: people,
    maintainers: people,
    keywords: lines,
    classifiers: z.array(matching(/\S :: \S/, 'write a classifier such as "Programming Language :: C"')),
    urls,
    scripts,
    "gui-scripts": scripts,
    "entry-points": entryPoints,
    dependencies: requirements,
    "optional-dependencies": z.record(name, requirements),
    "import-names": importNames,
    "import-namespaces": importNames,
    dynamic: z.array(z.literal("version", { error: "ferrule can work out only `version`; state the rest" })),
  })
  .partial()
  .extend({ name });

export type ProjectTable = z.infer<typeof fields>;

export const projectKeys = Object.keys(fields.shape);

/** With the rules that span several keys. */
export const projectTable = fields.superRefine((project, context) => {
  const refuse = (path: PropertyKey[], problem: string, message: string) =>
    context.addIssue({ code: "custom", path, message, params: { problem } });

  if (typeof project.license === "object" && project["license-files"])
    refuse(["license"], "cannot be a table beside `license-files`", 'give an SPDX expression, such as "MIT"');

  const extras = Object.keys(project["optional-dependencies"] ?? {});
  for (const extra of extras) {
    const first = extras.find((other) => normalName(other) === normalName(extra));
    if (first !== extra) refuse(["optional-dependencies", extra], `is the same extra as "${first}"`, "merge the two");
  }

  const exclusive = (project["import-names"] ?? []).map(moduleOf);
  for (const [index, shared] of (project["import-namespaces"] ?? []).entries()) {
    if (exclusive.includes(moduleOf(shared)))
      refuse(["import-namespaces", index], "is also under `import-names`", "remove one of the two");
  }

  for (const command of Object.keys(project["gui-scripts"] ?? {})) {
    if (Object.hasOwn(project.scripts ?? {}, command))
      refuse(["gui-scripts", command], "is also under `scripts`", "give each command its own name");
  }
});
