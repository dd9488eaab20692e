import { mkdirSync, mkdtempSync, realpathSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { type Diagnostic, FerruleError } from "../../../src/diagnostics/diagnostic.js";
import type { Model } from "../../../src/model/declarations.js";
import { Lookup } from "../../../src/model/lookup.js";
import { spell, spellPrototype } from "../../../src/model/spelling.js";
import type { Attribute } from "../../../src/model/types.js";
import { type ReadRequest, type ReadResult, readModel } from "../../../src/read/read.js";
import { readerToolchain } from "../support/toolchain.js";

export const toolchain = await readerToolchain();

const root = realpathSync(mkdtempSync(join(tmpdir(), "ferrule-read-")));

/** Writes files into a new folder, and returns the function that gives paths in it. */
export function folderWith(files: Record<string, string | Buffer>): (name?: string) => string {
  const folder = mkdtempSync(join(root, "case-"));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return (name = "") => join(folder, name);
}

export function read(request: Partial<ReadRequest>): ReadResult {
  const nothing = { headers: [], sources: [], includeDirs: [], macros: [], forcedIncludes: [], cflags: [], follow: [] };
  return readModel({ ...toolchain, ...nothing, code: undefined, std: undefined, ...request });
}

export function readHeader(text: string | Buffer, request: Partial<ReadRequest> = {}): Model {
  return read({ headers: [folderWith({ "lib.h": text })("lib.h")], ...request }).model;
}

export function failure(action: () => unknown): readonly Diagnostic[] {
  try {
    action();
  } catch (error) {
    if (error instanceof FerruleError) return error.diagnostics;
    throw error;
  }
  throw new Error("the input was accepted");
}

export function named<T extends { readonly name: string }>(list: readonly T[], name: string): T {
  const found = list.find((each) => each.name === name);
  if (!found) throw new Error(`no ${name} among: ${names(list).join(", ")}`);
  return found;
}

export function names(list: readonly { readonly name: string }[]): string[] {
  return list.map(({ name }) => name);
}

export function prototype(model: Model, name: string): string {
  return spellPrototype(name, named(model.functions, name), new Lookup(model));
}

export function constantType(model: Model, name: string): string {
  return spell(named(model.constants, name).type, new Lookup(model));
}

export function attributeTexts(holder: { readonly attributes: readonly Attribute[] } | undefined): string[] {
  return (holder?.attributes ?? []).map(({ name, args }) => (args.length > 0 ? `${name}(${args.join(", ")})` : name));
}
