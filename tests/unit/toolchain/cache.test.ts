import { readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { cached } from "../../../src/toolchain/cache.js";
import { listFolder } from "../../../src/toolchain/files.js";
import { settle, useSandbox } from "./sandbox.js";

const { path, write } = useSandbox();
const payload = Buffer.from([0, 10, 255, 10]);

async function isReused(dependencies: string[] = [], key = "key"): Promise<boolean> {
  await settle();
  return (await cached("test", key, async () => ({ value: "a\nb", payload, dependencies }))).wasCached;
}

const entries = () => listFolder(path("cache/entries")).filter((entry) => entry.includes("/test-"));

test("an entry gives back its value and payload, under its own key only", async () => {
  await isReused();
  const again = await cached("test", "key", () => Promise.reject(new Error("computed again")));
  expect([again.value, again.payload]).toEqual(["a\nb", payload]);
  expect(await isReused([], "other")).toBe(false);
});

describe("a dependency", () => {
  test("that is rewritten with the same text keeps the entry", async () => {
    await isReused([write("a.h", "one")]);
    write("a.h", "one");
    expect(await isReused()).toBe(true);
  });

  test("that changes is noticed even if its size and time are kept", async () => {
    const file = write("a.h", "one");
    utimesSync(file, 1000, 1000);
    await isReused([file]);
    write("a.h", "two");
    utimesSync(file, 1000, 1000);
    expect(await isReused()).toBe(false);
  });

  test("that changes between two entries is recorded anew", async () => {
    await isReused([write("a.h", "one")], "first");
    await isReused([write("a.h", "two")], "second");
    write("a.h", "one");
    expect([await isReused([], "first"), await isReused([], "second")]).toEqual([true, false]);
  });

  test("that vanishes is noticed", async () => {
    await isReused([write("a.h")]);
    rmSync(path("a.h"));
    expect(await isReused()).toBe(false);
  });

  test.each(["new.h", "deep/er/new.h"])("that appears as %s is noticed", async (name) => {
    await isReused([path(name)]);
    expect(await isReused()).toBe(true);
    write(name);
    expect(await isReused()).toBe(false);
  });

  test("that changes during the work keeps the result out of the cache", async () => {
    await cached("test", "key", async () => ({ value: 1, dependencies: [write("a.h", "edited")] }));
    expect(entries()).toEqual([]);
  });
});

test.each<[string, (bytes: Buffer) => Buffer | string]>([
  ["empty", () => ""],
  ["cut short", (bytes) => bytes.subarray(0, -1)],
  ["altered", (bytes) => Buffer.concat([bytes.subarray(0, -1), Buffer.from("x")])],
  ["something else", () => "hello\nworld\n"],
])("an entry that is %s is made again", async (_, damage) => {
  await isReused();
  expect(entries()).toHaveLength(1);
  for (const entry of entries()) writeFileSync(entry, damage(readFileSync(entry)));
  expect([await isReused(), await isReused()]).toEqual([false, true]);
});

test("a cache that cannot be written only costs time", async () => {
  vi.stubEnv("FERRULE_CACHE_DIR", `${write("a-file")}/cache`);
  expect([await isReused(), await isReused()]).toEqual([false, false]);
});

test("entries that go unused are pruned, and use keeps one", async () => {
  await isReused([], "idle");
  await isReused([], "used");
  for (const entry of listFolder(path("cache/entries"))) utimesSync(entry, 1000, 1000);
  await isReused([], "used");
  await isReused([], "new");
  expect(entries().map((entry) => statSync(entry).mtimeMs > 1e9)).toEqual([true, true]);
  expect([await isReused([], "used"), await isReused([], "idle")]).toEqual([true, false]);
});
