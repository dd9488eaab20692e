/** Prints the C header. */
import { generatedMarker } from "../emit/source.js";
import { Writer } from "../emit/writer.js";
import { writeDoc } from "./comments.js";
import { declare, type NamedValue, namedParts, ownedPointers, pointerTo } from "./forms.js";
import { type Export, type ExportedClass, type Interface, statuses, statusSymbol } from "./plan.js";

export const banner = `/* ${generatedMarker} embed. Edit the Python file, and not this. */`;

export function prototypeOf({ symbol, parameters, results }: Export): string {
  const all = [
    ...namedParts(parameters).map(({ name, part }) => declare(part.given, name)),
    ...namedParts(results).map(({ name, part }) => declare(pointerTo(part.owned), name)),
  ];
  const line = `int ${symbol}(${all.join(", ") || "void"})`;
  return line.length < 120 ? line : `int ${symbol}(\n    ${all.join(",\n    ")})`;
}

export function printHeader(plan: Interface): string {
  const { name } = plan;
  const out = new Writer();
  const guard = `FERRULE_EMBED_${name}_H`;
  out.line(banner);
  writeDoc(
    out,
    plan.doc,
    "Any thread may call, and the first call starts Python. A function returns 0 or an error, and gives its result\n" +
      "through its last parameters, which are zero after an error. Text is UTF-8, and arrays are in C order.",
  );
  out.line(`#ifndef ${guard}\n#define ${guard}\n\n#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n`);
  out.line('#ifdef __cplusplus\nextern "C" {\n#endif\n');
  const values = Object.entries(statuses).map(([status, meaning], value, all) => {
    return `${statusSymbol(name, status)} = ${value}${value < all.length - 1 ? "," : ""} /**< ${meaning} */`;
  });
  out.block("enum", () => out.line(values.join("\n")), "};");
  out.gap();
  writeDoc(
    out,
    "The traceback of this thread's last call, or \"\" if it succeeded. It lasts until the thread's next error.",
  );
  out.line(`const char *${name}_last_error(void);\n`);
  writeDoc(out, "Frees a result, with all that it points to but handles, which are released singly. NULL is allowed.");
  out.line(`void ${name}_release(const void *result);`);

  for (const each of plan.classes) writeClass(out, each);
  for (const { name: struct, doc, namedValues, releaser } of plan.structs) {
    out.gap();
    writeDoc(out, doc);
    out.block(`typedef struct ${struct}`, () => writeMembers(out, namedValues, "given"), `} ${struct};`);
    if (!releaser) continue;
    out.gap();
    writeDoc(out, "Releases what the members of a result point to, and zeroes it.");
    out.line(`void ${releaser}(${struct} *result);`);
  }
  for (const each of plan.exports) {
    out.gap();
    writeDoc(out, each.source.doc, notesOn(each, plan).join("\n"));
    out.line(`${prototypeOf(each)};`);
  }
  out.gap();
  writeDoc(out, plan.skipped.map((each) => `Not exported: ${each.name}, since ${each.reason}.`).join("\n"));
  out.gap();
  out.line("#ifdef __cplusplus\n}\n#endif\n\n#endif");
  return out.finish().text;
}

export function writeMembers(out: Writer, namedValues: readonly NamedValue[], use: "given" | "owned"): void {
  for (const { name, part } of namedParts(namedValues)) out.line(`${declare(part[use], name)};`);
}

function writeClass(out: Writer, { cls, symbol, constants }: ExportedClass): void {
  if (cls.kind === "struct") return;
  out.gap();
  if (cls.kind === "handle") {
    writeDoc(out, cls.doc, cls.whyNoStruct ? `This is a handle and not a struct: ${cls.whyNoStruct}.` : "");
    out.line(`typedef struct ${symbol} ${symbol};`);
    return;
  }
  writeDoc(out, cls.doc);
  out.line(`typedef int32_t ${symbol};`);
  const lines = constants.map((each) => `${each.symbol} = ${each.value}`).join(",\n");
  if (lines) out.block("enum", () => out.line(lines), "};");
}

/** What the prototype does not show. */
function notesOn({ source, parameters, results }: Export, plan: Interface): string[] {
  const isOptional = ({ form }: NamedValue) => form.kind === "NULLABLE" || form.kind === "INDIRECT";
  const optional = [...parameters, ...results].filter(isOptional).map(({ names }) => names[0]);
  const defaults = source.defaults.map(({ name, text, whyFixed }) => `${name}=${text}${whyFixed ? " (always)" : ""}`);
  const releases = results.flatMap((namedValue) => {
    const { kind, struct } =
      namedValue.form.type.kind === "optional" ? (namedValue.form.item ?? namedValue.form) : namedValue.form;
    if (struct) return struct.releaser ? `${struct.releaser}(${namedValue.names[0]})` : [];
    return kind === "HANDLE" || ownedPointers(namedValue).length > 0
      ? `${plan.name}_release(*${namedValue.names[0]})`
      : [];
  });
  const ranks = [...parameters, ...results].flatMap(({ form: { type }, names }) =>
    type.kind === "array" && type.rank ? `${names[1]} is ${type.rank}.` : [],
  );
  return [
    ...ranks,
    optional.length > 0 && `NULL stands for None in: ${optional.join(", ")}.`,
    defaults.length > 0 && `Defaults in Python: ${defaults.join(", ")}.`,
    releases.length > 0 && `Afterwards: ${releases.join(", ")}.`,
  ].filter((note) => note !== false);
}
