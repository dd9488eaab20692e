import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { readCompileFlags } from "../../../src/project/compile-settings.js";
import { parseDepfile } from "../../../src/toolchain/headers.js";
import { readRuntimeFile, runtimeFolder } from "../../../src/toolchain/installation.js";
import {
  compilerErrors,
  duplicatedSymbols,
  missingLibraries,
  undefinedSymbols,
} from "../../../src/toolchain/messages.js";
import { platforms } from "../../../src/toolchain/platforms/index.js";
import { macosPlatform } from "../../../src/toolchain/platforms/macos.js";
import { msvcFlags } from "../../../src/toolchain/platforms/msvc-flags.js";
import type { PlatformName } from "../../../src/toolchain/platforms/platform.js";
import { buildsFor, targetFlags } from "../../../src/toolchain/platforms/targets.js";
import type { Compiler, LinkInputs } from "../../../src/toolchain/types.js";
import { splitWords, withPlainBackslashes } from "../../../src/toolchain/words.js";
import { Workspace } from "../../../src/toolchain/workspace.js";
import { useSandbox } from "./sandbox.js";

const { path, write } = useSandbox();

function compiler(platform: PlatformName, program: string): Compiler {
  const folders = { includeDirs: [], frameworkDirs: [], libraryDirs: [], dependencies: [] };
  return { platform, language: "c", command: [program], triple: "x86_64", gnuVersion: "", glibcMinor: 0, ...folders };
}

async function linkLine(platform: PlatformName, program: string, objects: string[], pythonLibraries: string[] = []) {
  const workspace = new Workspace();
  const libraries = { files: [], names: ["z", "m"], folders: ["/opt/z"], flags: [] };
  const inputs: LinkInputs = {
    workspace,
    driver: compiler(platform, program),
    cflags: [],
    objects,
    libraries,
    pythonLibraries,
  };
  const { flags } = await platforms[platform].planLink(inputs, false);
  const command = platforms[platform].linkCommand(inputs, flags, "out");
  workspace.close();
  return command.filter((word) => word !== "-Xlinker" && !word.includes(".ferrule-")).join(" ");
}

test("macOS links a bundle, and leaves Python to the loader", async () => {
  expect(await linkLine("macos", "cc", ["a.o"])).toBe(
    "cc -bundle --no-demangle -t -undefined dynamic_lookup -dead_strip -headerpad_max_install_names -S -x " +
      "-rpath /opt/z a.o -L/opt/z -lz -lm -o out",
  );
});

test("MinGW links Python's import library, and the compiler's libraries statically", async () => {
  const line = await linkLine("mingw", "gcc", ["a.o"], ["/py/python312.lib"]);
  expect(line).toMatch(/^gcc -shared .* -static-libgcc -static-libstdc\+\+ .* a\.o .* \/py\/python312\.lib -o out$/);
});

test("cl.exe gets the objects, and link.exe all that follows -link", async () => {
  expect(await linkLine("msvc", "cl.exe", ["a.obj"], ["/py/python312.lib"])).toBe(
    "cl.exe -nologo -MD -LD -Feout a.obj -link -incremental:no -manifest:no -opt:ref -opt:noicf -Brepro " +
      "-libpath:/opt/z z.lib /py/python312.lib -libpath:/py kernel32.lib user32.lib advapi32.lib shell32.lib",
  );
});

test.each([
  ["-I inc -iquote q -isystem s -DA=1 -UB -include f.h", "-Iinc -Iq -external:Is -DA=1 -UB -FIf.h"],
  ["-O1 -fPIC -fno-plt -Wextra -march=native -ffunction-sections -g -O0", "-Gy -Z7 -Od"],
  ["-Wall -Werror /W4 -fp:strict /arch:AVX2", "-WX /W4 -fp:strict /arch:AVX2"],
])("cl.exe gets %s as %s", (given, expected) => {
  expect(msvcFlags(given.split(" "), "c").slice(msvcFlags([], "c").length)).toEqual(expected.split(" "));
});

test("cl.exe gets one standard, and lets exceptions through C functions", () => {
  const chosen = (...flags: string[]) => msvcFlags(flags, "c++").filter((word) => /^-(std|EH)/.test(word));
  expect([chosen("-std=gnu++14"), chosen("-std=c++20")]).toEqual([
    ["-std:c++17", "-EHs"],
    ["-EHs", "-std:c++20"],
  ]);
});

test("cl.exe lists what it has read as JSON", () => {
  const object = path("a.obj");
  const command = platforms.msvc.compileCommand({
    compiler: compiler("msvc", "cl.exe"),
    flags: [],
    source: "a.c",
    object,
  });
  expect(command.slice(-5)).toEqual(["-sourceDependencies", `${object}.json`, "-c", `-Fo${object}`, "-Tca.c"]);
  write("a.obj.json", JSON.stringify({ Version: "1.2", Data: { Source: "c:\\a.c", Includes: ["c:\\é.h"] } }));
  expect(platforms.msvc.filesRead(object)).toEqual(["c:\\a.c", "c:\\é.h"]);
});

test("the errors of cl.exe lead back to the generated line", () => {
  const stdout = [
    "m_module.cpp",
    "C:\\Program Files (x86)\\box.h(7,3): error C2065: 'x': undeclared identifier",
    "m_module.cpp(40,12): note: see reference to function template instantiation 'void f<int>(void)' being compiled",
  ].join("\n");
  expect(compilerErrors(platforms.msvc.messagesOf({ ok: false, stdout, stderr: "" }))).toEqual([
    {
      complaint: "'x': undeclared identifier [C2065]",
      places: [
        { file: "C:\\Program Files (x86)\\box.h", line: 7, column: 3 },
        { file: "m_module.cpp", line: 40, column: 12 },
      ],
    },
  ]);
  expect(platforms.msvc.messagesOf({ ok: true, stdout: "a.c\n", stderr: "" })).toBe("");
});

test.each([
  [undefinedSymbols, 'Undefined symbols for architecture arm64:\n  "_f", referenced from:\n      _g in a.o', "_f"],
  [undefinedSymbols, "ld: Undefined symbols:\n  _f, referenced from:\n      _g in a.o", "_f"],
  [undefinedSymbols, "LINK : error LNK2001: unresolved external symbol f", "f"],
  [
    undefinedSymbols,
    'a.obj : error LNK2019: unresolved external symbol f referenced in function "int g(void)" (?g@@YAHXZ)',
    "f",
  ],
  [
    undefinedSymbols,
    'a.obj : error LNK2019: unresolved external symbol "int f(int)" (?f@@YAHH@Z) referenced in function g',
    "?f@@YAHH@Z",
  ],
  [duplicatedSymbols, "duplicate symbol '_f' in:\n    a.o\n    b.o", "_f"],
  [duplicatedSymbols, 'b.obj : error LNK2005: "int f(int)" (?f@@YAHH@Z) already defined in a.obj', "?f@@YAHH@Z"],
  [missingLibraries, "ld: library 'z' not found", "z"],
  [missingLibraries, "ld: library not found for -lz", "z"],
  [missingLibraries, "LINK : fatal error LNK1181: cannot open input file 'z.lib'", "z"],
])("%o reads %s", (read, output, name) => {
  expect(read(output)).toEqual([name]);
});

test.each([
  ["macosx-10.9-universal2", undefined, "macosx-11.0-arm64"],
  ["macosx-14.0-arm64", undefined, "macosx-14.0-arm64"],
  ["macosx-10.9-universal2", "13.3", "macosx-14.0-arm64"],
])("a Python for %s with the deployment target %s gets %s", (own, target, expected) => {
  expect(macosPlatform(own, "arm64", target)).toBe(expected);
  expect(targetFlags(expected)).toEqual(["-arch", "arm64", `-mmacosx-version-min=${expected.split("-")[1]}`]);
});

test("a compiler has to agree with Python in system and processor", () => {
  const mingw = { platform: "mingw", triple: "x86_64-w64-mingw32" } as const;
  const verdicts = ["win-amd64", "win32", "win-arm64", "linux-x86_64"].map((python) => buildsFor(mingw, python));
  expect(verdicts).toEqual([true, false, false, false]);
});

test("what is written on Windows keeps its backslashes", () => {
  const text = String.raw`C:\tools\cc.exe "-IC:\a b\c" 'D:\e' /DA=\"b\"`;
  const words = splitWords(withPlainBackslashes(text), "CC");
  expect(words).toEqual(["C:\\tools\\cc.exe", "-IC:\\a b\\c", "D:\\e", '/DA="b"']);
  expect(readCompileFlags(words.slice(3), "/").macros).toEqual([{ kind: "define", name: "A", value: '"b"' }]);
  expect(parseDepfile("object: /a.c \\\r\n /b.h\r\n")).toEqual(["/a.c", "/b.h"]);
});

test("outside its platform layer, the runtime uses no extension of GCC that MSVC has no stand-in for", () => {
  const standIns = readRuntimeFile("platform/msvc.h").match(/(?<=^#define )__\w+/gm) ?? [];
  // MSVC has the first two itself, and the others are behind a test of the compiler.
  const known = new Set([...standIns, "__builtin_addressof", "__typeof__", "__builtin_free", "__asm__", "__int128"]);
  const files = readdirSync(runtimeFolder, { recursive: true, encoding: "utf8" }).filter(
    (name) => /\.(c|h|hpp)$/.test(name) && !/^(platform|embed)\/|^api\/compiler\.h$/.test(name),
  );
  const extension =
    /\b__(builtin_\w+|atomic_\w+|sync_\w+|attribute__|typeof__|alignof__|auto_type|asm__|int128)\b|\bgnu::|\bpthread_\w+/g;
  const found = files.flatMap((name) =>
    (readRuntimeFile(name).match(extension) ?? []).filter((word) => !known.has(word)).map((word) => `${name}: ${word}`),
  );
  expect(found).toEqual([]);
});
