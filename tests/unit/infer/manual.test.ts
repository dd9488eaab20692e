import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { annotateWith, readHeader } from "./header.js";

/** What the examples assume beyond the prototypes that they show in comments. */
const DECLARATIONS = `#include <stddef.h>
typedef struct Db Db;
typedef struct Table Table;
const char *db_message(Db *db);
int db_poll(Db *db);
void db_close(Db *db);`;

test("the examples of the configuration page apply as they say", async () => {
  const page = readFileSync(new URL("../../../docs/configuration.md", import.meta.url), "utf8");
  const toml = [...page.matchAll(/```toml\n(.*?)```/gs)].map(([, example]) => example).join("\n");
  const prototypes = [...toml.matchAll(/^# (.*\);)$/gm)].map(([, prototype]) => prototype);
  const { functions, warnings } = annotateWith(await readHeader([DECLARATIONS, ...prototypes].join("\n")), toml);

  expect(warnings).toEqual([]);
  expect(functions.get("histogram")?.params[3]?.dir?.value).toBe("out");
  expect(functions.get("db_poll")?.error?.value.message?.text).toBe("db_message(db)");
  expect(functions.get("db_close")?.error).toBeUndefined();
  expect(functions.get("each_row")?.params[1]?.userData?.value).toEqual({ parameter: 2, received: 0 });
}, 120_000);
