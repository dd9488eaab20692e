/** Prints the library's C source: the tables of runtime/embed/embed.h, and a small function for each export. */
import { longString } from "../emit/c/text.js";
import { Writer } from "../emit/writer.js";
import { cString } from "../mappings/c-text.js";
import { digest } from "../toolchain/files.js";
import type { Recipe } from "./description.js";
import { declare, type Form, type NamedValue, namedParts, ownedPointers } from "./forms.js";
import { prototypeOf, writeMembers } from "./header.js";
import type { Export, Interface } from "./plan.js";

/** What `frl_embedding` holds. */
export interface Embedding {
  readonly python: string;
  readonly loader: string;
  readonly file: string;
  readonly folder: string;
  readonly pythonPath: readonly string[];
  readonly packageFolders: readonly string[];
}

const lines = (recipe: Recipe | undefined) => (recipe?.length ? cString(recipe.join("\n")) : "NULL");

/** The entry that the TypeScript module calls. Its name changes with the interface, so a stale module cannot load. */
export function numberedEntry({ name, exports, structs }: Interface): string {
  const layouts = structs.map(({ namedValues }) => namedParts(namedValues));
  return `${name}_call_${digest(JSON.stringify([exports.map(prototypeOf), layouts])).slice(0, 12)}`;
}

export function printSource(plan: Interface, header: string, embedding: Embedding): string {
  const out = new Writer();
  // The header's text, since its name could be that of a system header.
  out.line(`#pragma GCC visibility push(default)\n${header}#pragma GCC visibility pop\n`);
  const { python, loader, file, folder, pythonPath, packageFolders } = embedding;
  const texts = [python, loader, file, folder, pythonPath.join("\n"), packageFolders.join("\n")];
  const literals = texts.map((text) => (text ? longString(text) : '""'));
  out.block("const frl_embedding frl_this_embedding =", () => out.line(literals.join(",\n")), "};");
  out.gap();
  for (const form of plan.forms) writeForm(out, form);
  for (const [number, each] of plan.exports.entries()) writeExport(out, each, number);

  out.gap();
  out.block(`const char *${plan.name}_last_error(void)`, () => out.line("return frl_embed_last_error();"));
  out.block(`void ${plan.name}_release(const void *result)`, () => out.line("frl_embed_release(result);"));
  for (const { name, namedValues, releaser } of plan.structs) {
    if (!releaser) continue;
    out.block(`void ${releaser}(${name} *result)`, () => {
      out.line("if (!result) return;");
      for (const path of namedValues.flatMap(ownedPointers)) out.line(`frl_embed_release(result->${path});`);
      out.line("__builtin_memset(result, 0, sizeof *result);");
    });
  }
  const entry = `FRL_EMBED_EXPORT int ${numberedEntry(plan)}(int number, const void *in, void *out, char **message)`;
  out.line(`${entry};`);
  out.block(entry, () => {
    const table = [...plan.exports.map((_, number) => `&frl_export_${number}`), "NULL"];
    out.line(`static frl_export *const exports[] = {${table.join(", ")}};`);
    out.line("return frl_embed_call_from_afar(exports[number], in, out, message);");
  });
  return out.finish().text;
}

function writeMemberTable(
  out: Writer,
  name: string,
  struct: string,
  namedValues: readonly NamedValue[],
  what: string,
): void {
  const rows = namedValues.map(({ pythonName, form, names }, index) => {
    const label = what === "item" ? `item ${index}` : `${what} '${pythonName}'`;
    return `{${cString(label)}, offsetof(${struct}, ${names[0]}), &frl_form_${form.number}},`;
  });
  out.block(`static const frl_form_member ${name}[] =`, () => out.line(rows.join("\n")), "};");
}

function writeForm(out: Writer, { number, kind, type, parts, item, struct, adapter }: Form): void {
  const members = struct ? `frl_members_${number}` : "NULL";
  if (struct) writeMemberTable(out, members, struct.name, struct.namedValues, type.kind === "tuple" ? "item" : "field");
  const values = [
    `FRL_FORM_${kind}`,
    `sizeof(struct { ${parts.map(({ given }, index) => `${declare(given, `part${index}`)};`).join(" ")} })`,
    item ? `&frl_form_${item.number}` : "NULL",
    members,
    struct?.namedValues.length ?? (type.kind === "array" ? (type.rank ?? 0) : 0),
    lines(adapter),
  ];
  out.line(`static __attribute__((__unused__)) frl_value_form frl_form_${number} = {${values.join(", ")}, NULL};`);
}

function writeExport(out: Writer, each: Export, number: number): void {
  const { symbol, source, parameters, results } = each;
  const [input, output] = [`struct frl_input_${number}`, `struct frl_output_${number}`];
  const hasParameters = parameters.length > 0;
  out.gap();
  if (hasParameters) {
    out.block(input, () => writeMembers(out, parameters, "given"), "};");
    writeMemberTable(out, `frl_parameters_${number}`, input, parameters, "argument");
  }
  let result = results[0] ? `&frl_form_${results[0].form.number}` : "NULL";
  if (results.length > 0) out.block(output, () => writeMembers(out, results, "owned"), "};");
  if (source.result?.kind === "tuple") {
    writeMemberTable(out, `frl_results_${number}`, output, results, "item");
    const values = `FRL_FORM_STRUCT, sizeof(${output}), NULL, frl_results_${number}, ${results.length}, NULL, NULL`;
    out.line(`static frl_value_form frl_tuple_${number} = {${values}};`);
    result = `&frl_tuple_${number}`;
  }
  const keywords = source.parameters.filter(({ isKeyword }) => isKeyword).map(({ name }) => name);
  const table = hasParameters ? `frl_parameters_${number}` : "NULL";
  const values = [cString(symbol), lines(source.recipe), table, parameters.length, lines(keywords), result];
  out.line(`static frl_export frl_export_${number} = {${values.join(", ")}, NULL, NULL};`);

  const outputs = namedParts(results).map(({ name }) => name);
  out.block(prototypeOf(each), () => {
    for (const name of outputs)
      out.line(`if (!${name}) return frl_embed_refuse_null(&frl_export_${number}, ${cString(name)});`);
    if (hasParameters) out.line(`${input} frl_in = {${parameters.flatMap(({ names }) => names).join(", ")}};`);
    if (outputs.length > 0) out.line(`${output} frl_out = {0};`);
    const frames = `${hasParameters ? "&frl_in" : "NULL"}, ${outputs.length > 0 ? "&frl_out" : "NULL"}`;
    out.line(`int frl_status = frl_embed_call(&frl_export_${number}, ${frames});`);
    for (const name of outputs) out.line(`*${name} = frl_out.${name};`);
    out.line("return frl_status;");
  });
}
