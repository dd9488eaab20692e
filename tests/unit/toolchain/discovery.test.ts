import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { findCompiler } from "../../../src/toolchain/compiler.js";
import { listFolder } from "../../../src/toolchain/files.js";
import { findLibclang, pinnedFolder, withLibclang } from "../../../src/toolchain/libclang.js";
import { installPackage } from "../../../src/toolchain/pip.js";
import { findPython, requirePythonHeaders } from "../../../src/toolchain/python.js";
import type { Python } from "../../../src/toolchain/types.js";
import { failure, settle, useSandbox } from "./sandbox.js";

const { path, write } = useSandbox();

const described: Python = {
  executable: "/nowhere/bin/python",
  implementation: "CPython",
  version: [3, 12, 0],
  isFreeThreaded: false,
  includeDirs: ["/nowhere/include"],
  extensionSuffix: ".so",
  platform: "linux-x86_64",
  standardModules: [],
};

const script = (name: string, body: string) => write(name, `#!/bin/sh\n${body}\n`, 0o755);
const fakePython = (name: string, changes: Partial<Python> = {}) =>
  script(name, `echo '${JSON.stringify({ ...described, ...changes })}'`);

describe("Python", () => {
  test("is the requested one, else the virtual environment's", async () => {
    fakePython("venv/bin/python", { version: [3, 10, 1] });
    vi.stubEnv("VIRTUAL_ENV", path("venv"));
    expect((await findPython()).version).toEqual([3, 10, 1]);
    expect((await findPython(fakePython("other"))).version).toEqual([3, 12, 0]);
  });

  test.each<[string, Partial<Python>]>([
    ["Python 3.9", { version: [3, 9, 18] }],
    ["Python 4.0", { version: [4, 0, 0] }],
    ["PyPy", { implementation: "PyPy" }],
    ["free-threaded", { isFreeThreaded: true }],
  ])("is refused if it is %s", async (what, changes) => {
    const diagnostic = await failure(findPython(fakePython("python", changes)));
    expect(diagnostic).toMatchObject({ code: "python-unsupported", cause: expect.stringContaining(what) });
  });

  test("without its headers is refused", () => {
    expect(() => requirePythonHeaders(described)).toThrow(/no Python.h in \/nowhere\/include/);
  });

  test("behind an unknown launcher is asked every time", async () => {
    const launcher = script("python3", 'exec "$CHOSEN"');
    await settle();
    for (const minor of [10, 13]) {
      vi.stubEnv("CHOSEN", fakePython(`real${minor}`, { version: [3, minor, 0] }));
      expect((await findPython(launcher)).version[1]).toBe(minor);
    }
  });

  test("behind a pyenv shim is asked again only when pyenv's choice changes", async () => {
    for (const minor of [10, 13]) fakePython(`real${minor}`, { version: [3, minor, 0] });
    const shim = script("pyenv/shims/python3", 'PYENV_ROOT=x; exec "./real$(cat .python-version)"');
    for (const minor of [10, 13]) {
      write(".python-version", String(minor));
      await settle();
      expect((await findPython(shim)).version[1]).toBe(minor);
    }
    write("real13", "broken");
    expect((await findPython(shim)).version[1]).toBe(13);
  });

  test("does not import a json.py from the current folder", async () => {
    write("json.py", "raise SystemExit(3)");
    expect((await findPython()).standardModules).toContain("zlib");
  });
});

test("the compiler's search path follows the environment", async () => {
  expect((await findCompiler("c")).gnuVersion).toMatch(/^[1-9]\d*\.\d+\.\d+$/);
  vi.stubEnv("CPATH", path("later"));
  expect((await findCompiler("c")).includeDirs).not.toContain(path("later"));
  write("later/a.h");
  expect((await findCompiler("c")).includeDirs).toContain(path("later"));
});

describe("libclang", () => {
  /** Stands in for `python -m pip`, and for the wheel that it would install. */
  const withPip = (): Python => ({
    ...described,
    executable: script(
      "python",
      `while [ $# -gt 0 ] && [ "$1" != --target ]; do shift; done
       [ $# -gt 0 ] || exit 0
       mkdir -p "$2/clang/native/resource/include"
       touch "$2/clang/native/resource/include/stddef.h"
       mkdir "$2/wheel.dist-info"
       printf whole >"$2/clang/native/libclang.so"
       echo clang/native/libclang.so,sha256=${createHash("sha256").update("whole").digest("base64url")},5 >"$2/wheel.dist-info/RECORD"`,
    ),
  });

  test("is installed once, with a notice, even by concurrent runs", async () => {
    const [python, notices] = [withPip(), vi.fn()];
    const [first, second] = await Promise.all([findLibclang(python, notices), findLibclang(python, notices)]);
    expect([existsSync(first.library), second]).toEqual([true, first]);
    expect(notices).toHaveBeenCalledWith(expect.stringContaining("installing libclang-ng=="));
    expect(listFolder(path("cache"))).toEqual([pinnedFolder()]);
    notices.mockClear();
    await findLibclang(described, notices);
    expect(notices).not.toHaveBeenCalled();
  });

  test("is installed again over a damaged copy", async () => {
    write(`${pinnedFolder().slice(path("").length)}/clang/leftover`);
    expect(existsSync((await findLibclang(withPip(), () => {})).library)).toBe(true);
  });

  test.each(["cut", "wrong"])("is installed again when its library has become %j", async (damage) => {
    const python = withPip();
    writeFileSync((await findLibclang(python, () => {})).library, damage);
    const used = await withLibclang(python, async ({ library }) => {
      if (readFileSync(library, "utf8") === "wrong") throw new Error("it crashed");
      return readFileSync(library, "utf8");
    });
    expect(used).toBe("whole");
  });

  test("leaves nothing behind if pip fails, and passes on its words", async () => {
    const executable = script("python", 'case "$*" in *--target*) echo no index >&2; exit 1;; esac');
    const said = await installPackage("wheel==1", path("cache/wheel"), { ...described, executable }, () => false);
    expect([said, listFolder(path("cache"))]).toEqual(["no index\n", []]);
  });

  test("named by FERRULE_LIBCLANG needs the built-in headers of its own version", async () => {
    vi.stubEnv("FERRULE_LIBCLANG", write("llvm/lib/libclang-97.so.1"));
    write("llvm/lib/clang/96/include/stddef.h");
    expect((await failure(findLibclang(described))).code).toBe("libclang-incomplete");
    write("llvm/lib/clang/97/include/stddef.h");
    expect((await findLibclang(described)).resourceInclude).toBe(path("llvm/lib/clang/97/include"));
  });
});
