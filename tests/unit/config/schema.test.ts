import { expect, test } from "vitest";
import { jsonSchema } from "../../../src/config/schema.js";

test("ferrule.schema.json is current (regenerate it with `npx vitest run -u tests/unit/config/schema`)", async () => {
  await expect(`${JSON.stringify(jsonSchema(), null, 2)}\n`).toMatchFileSnapshot("../../../ferrule.schema.json");
});

test("an editor has a description for every key, and refuses unknown ones", () => {
  const tables: { properties: Record<string, object>; additionalProperties?: unknown }[] = [];
  JSON.stringify(jsonSchema(), (_, node) => {
    if (node?.properties) tables.push(node);
    return node;
  });
  const keys = tables.flatMap(({ properties }) => Object.entries(properties));
  expect(keys.length).toBeGreaterThan(50);
  expect(keys.filter(([, schema]) => !("description" in schema)).map(([key]) => key)).toEqual([]);
  expect(tables.filter(({ additionalProperties }) => additionalProperties !== false)).toEqual([]);
});
