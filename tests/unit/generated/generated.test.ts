/**
 * Pins the source, the stub and the report that each header in `inputs/` gives, so that a review shows what a change
 * did to them. `npm run test:accept` records a change.
 */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { extname, join, parse } from "node:path";
import { expect, test } from "vitest";
import { reportText } from "../../../src/cli/inspect-report.js";
import { parseConfig } from "../../../src/config/load.js";
import { unpainted } from "../../../src/diagnostics/paint.js";
import { emitModule } from "../../../src/emit/c/module.js";
import { emitStub } from "../../../src/emit/stub/module.js";
import { annotate } from "../../../src/infer/annotate.js";
import { planModule } from "../../../src/plan/module.js";
import { readCpp } from "../read/cpp-support.js";
import { read } from "../read/support.js";

const inputs = join(import.meta.dirname, "inputs");
const headers = readdirSync(inputs).filter((file) => extname(file) !== ".toml");

/** The `ffi` class and the helper types after it are the same in every stub, so one header's pin is enough. */
const withoutSharedTail = (stub: string) => stub.replace(/^@final\nclass ffi:.*/ms, "");

test.each(headers)("%s", async (file) => {
  const { name, ext } = parse(file);
  const isCpp = ext === ".hpp";
  const { model } = (isCpp ? readCpp : read)({ headers: [join(inputs, file)] });
  const settings = join(inputs, `${name}.toml`);
  const config = existsSync(settings) ? parseConfig(readFileSync(settings, "utf8"), `${name}.toml`) : undefined;
  const plan = planModule(model, annotate(model, config), { name, only: [], exclude: [], unavailable: new Map() });

  const counts = { bound: 0, unchecked: 0, known: 0, guessed: 0, skipped: 0 };
  const result = { name, counts, warnings: [], declarations: plan.outcomes, wasCached: false };
  const stub = emitStub(plan);
  const outputs = {
    [isCpp ? "cpp" : "c"]: emitModule(plan).text,
    pyi: name === "values" ? stub : withoutSharedTail(stub),
    // The last line has the counts, which the pipeline works out.
    inspect: reportText(result, unpainted).slice(0, -1).join("\n"),
  };
  for (const [kind, text] of Object.entries(outputs)) {
    const portable = text.replaceAll(/[^\s"]*generated\/inputs\//g, "");
    await expect.soft(portable).toMatchFileSnapshot(`expected/${name}.${kind}.txt`);
  }
});
