import { expect, test } from "vitest";
import { planModule } from "../../../src/plan/module.js";
import { annotateWith, readHeader } from "../infer/header.js";

const model = await readHeader(`
  struct box;
  int plain(struct box *box, const char *text);
  int subject(struct box *box, const char *text, int size);
  const int *peek(struct box *box, const char *text);
`);

/** The variables that get the quick conversion, and those whose span some other step looks into. */
function spansOf(name: string, settings: string) {
  const annotations = annotateWith(model, `[function.${name}]\n${settings}`);
  const options = { name: "library", only: [name], exclude: [], unavailable: new Map() };
  const [plan] = planModule(model, annotations, options).functions;
  const code = JSON.stringify([plan?.body.steps, plan?.returns]).replace(/frl_data\(&\w+\)/g, "");
  const light = [...code.matchAll(/_data\([^&]*&(\w+)/g)].map(([, variable]) => variable);
  const inspected = plan?.body.spans.filter((span) => code.split(new RegExp(`&${span}\\b`)).length > 2);
  return { light, inspected };
}

test.each([
  ["plain", "", ["box", "text"], []],
  ["subject", 'params.text.shape = ["size"]', ["box"], ["text"]],
  ["subject", 'params.text.kept-by = "box"', [], ["box", "text"]],
  ["plain", "params.box.consumed = true", [], ["box", "text"]],
  ["plain", `params.text.default = '"none"'`, ["box"], ["text"]],
  ["peek", "", [], ["box", "text"]],
])("%s with `%s` fills in only the spans that it looks into", (name, settings, light, inspected) => {
  expect(spansOf(name, settings)).toEqual({ light, inspected });
});
