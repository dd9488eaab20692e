/** Prints the function that walks over the objects that a class owns. */
import type { Holding } from "../../model/cpp.js";
import type { HoldingsPlan } from "../../plan/cpp/plan.js";
import type { Writer } from "../writer.js";

function writeSteps(writer: Writer, value: string, [step, ...rest]: Holding["steps"], typeRef: string): void {
  const further = (inner: string) => () => writeSteps(writer, inner, rest, typeRef);
  const item = `item${rest.length}`;
  if (step === "each") writer.block(`for (auto &${item} : ${value})`, further(item));
  else if (step === "target") writer.block(`if (auto &${item} = ${value})`, further(`*${item}`));
  else if (step === "second") further(`${value}.second`)();
  else writer.line(`if (!frl::count(census, ${typeRef}, ${value})) return;`);
}

/** The fields may be private. C++ lets an explicit instantiation name them all the same. Gives the function's name. */
export function writeHoldings(writer: Writer, symbol: string, spelling: string, { key, fields }: HoldingsPlan): string {
  const [name, opener] = [`ferrule_census_${symbol}`, `ferrule_opener_${symbol}`];
  const declaration = `void ${name}(const void *holder, frl_census *census)`;
  const writeBody = (): void => {
    for (const [index, { steps, typeRef }] of fields.entries())
      writeSteps(writer, `static_cast<const ${spelling} *>(holder)->*field${index}`, steps, typeRef);
  };
  writer.own(name, key);
  writer.owned(key, () => {
    writer.line(`${declaration};`);
    writer.block(
      `template <${fields.map((_, index) => `auto field${index}`).join(", ")}> struct ${opener}`,
      () => {
        // GCC cannot deduce `auto` from these parameters inside the friend itself.
        writer.block("static void walk(const void *holder, frl_census *census)", writeBody);
        writer.block(`friend ${declaration}`, () => writer.line("walk(holder, census);"));
      },
      "};",
    );
    writer.line(`template struct ${opener}<${fields.map(({ field }) => `&${spelling}::${field}`).join(", ")}>;`);
  });
  return name;
}
