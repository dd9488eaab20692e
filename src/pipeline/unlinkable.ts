/** Finds the C++ bindings that need a missing symbol by way of inline code, a template, a vtable or typeinfo. */

import { readGraph } from "../toolchain/binaries.js";
import { demangler } from "../toolchain/demangle.js";
import { probeExports } from "../toolchain/exports.js";
import { externalSymbols, ownersNeeding } from "../toolchain/references.js";
import type { LinkInputs } from "../toolchain/types.js";
import { notExported, type Unavailable } from "./availability.js";
import type { Job } from "./job.js";

export async function findUnlinkable(
  job: Job,
  object: string,
  owners: ReadonlyMap<string, string>,
  inputs: LinkInputs,
): Promise<Unavailable> {
  const graph = readGraph(object);
  if (!graph) return new Map();
  const { missing, dependencies } = await probeExports(inputs, externalSymbols(graph));
  job.dependOn(dependencies);
  const readable = await demangler(missing);
  const needs = [...ownersNeeding(graph, missing, owners)];
  return new Map(needs.map(([key, symbols]) => [key, notExported(symbols.map(readable))]));
}
