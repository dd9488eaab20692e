/**
 * What users build on, one fact a line. A change that only adds lines is compatible: record it with
 * `npx vitest run -u tests/unit/compatibility`. A line that goes or changes breaks somebody's program.
 */
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect, test } from "vitest";
import { jsonSchema } from "../../../src/config/schema.js";
import { libraryApi } from "./library-api.js";

const root = resolve(import.meta.dirname, "../../..");
const scratch = mkdtempSync(join(tmpdir(), "ferrule-pinned-"));
afterAll(() => rmSync(scratch, { recursive: true }));

const ferrule = (...args: string[]) =>
  execFileSync(process.execPath, [join(root, "dist/cli/main.js"), ...args], { cwd: root, encoding: "utf8" });

/** The first assertion holds under `-u` too, so that recording a change cannot drop a line. */
async function pinned(lines: readonly string[], name: string): Promise<void> {
  const recorded = readFileSync(join(import.meta.dirname, "pinned", name), "utf8");
  const lost = recorded.split("\n").filter((line) => line !== "" && !lines.includes(line));
  expect(lost, `these lines of ${name} are released`).toEqual([]);
  await expect(lines.map((line) => `${line}\n`).join("")).toMatchFileSnapshot(`pinned/${name}`);
}

function termsUnder(heading: string, help: string): string[] {
  const section = help.split("\n\n").find((part) => part.startsWith(`${heading}:`)) ?? "";
  return [...section.matchAll(/^ {2}(\S+(?: \S+)*)/gm)].map(([, term = ""]) => term);
}

test("the commands and their options", async () => {
  const lines = termsUnder("Commands", ferrule("--help")).flatMap((command) => [
    command,
    ...(command === "help" ? [] : termsUnder("Options", ferrule(command, "--help"))).map(
      (term) => `${command} ${term}`,
    ),
  ]);
  await pinned(lines, "commands.txt");
});

interface Schema {
  readonly type?: string | string[];
  readonly enum?: readonly unknown[];
  readonly const?: unknown;
  readonly $ref?: string;
  readonly anyOf?: readonly Schema[];
  readonly allOf?: readonly Schema[];
  readonly items?: Schema;
  readonly properties?: Record<string, Schema>;
  readonly definitions?: Record<string, Schema>;
  readonly additionalProperties?: Schema | boolean;
}

function acceptedValues(path: string, schema: Schema): string[] {
  const { properties, additionalProperties: others, items } = schema;
  const below = [
    ...[...(schema.anyOf ?? []), ...(schema.allOf ?? [])].flatMap((each) => acceptedValues(path, each)),
    ...Object.entries(properties ?? {}).flatMap(([key, each]) => acceptedValues(`${path}.${key}`, each)),
    ...(typeof others === "object" ? acceptedValues(`${path}.*`, others) : []),
    ...(items ? acceptedValues(`${path}[]`, items) : []),
  ];
  const values = schema.enum ?? [schema.const ?? schema.$ref?.replace(/.*\//, "") ?? schema.type].flat();
  return below.length > 0 ? below : values.map((value) => `${path} = ${value}`);
}

test("the keys of ferrule.toml", async () => {
  const schema = jsonSchema() as Schema;
  const shared = Object.entries(schema.definitions ?? {}).flatMap(([name, each]) => acceptedValues(name, each));
  await pinned([...acceptedValues("", schema).map((line) => line.slice(1)), ...shared], "configuration.txt");
});

test("the library API", async () => {
  await pinned(libraryApi(join(root, "dist/index.d.ts")), "library.txt");
});

test.each([
  ["geometry.pyi", "examples/geometry/geometry.h"],
  ["stats.pyi", "examples/setuptools/library/stats.h"],
  ["shapes.pyi", "examples/scikit-build-core/library/shapes.hpp"],
])("the stub %s", async (name, header) => {
  ferrule("generate", header, "-DSHAPES_MAX_SIDES=12", "-o", scratch);
  await pinned(readFileSync(join(scratch, name), "utf8").trimEnd().split("\n"), `${name}.txt`);
});
