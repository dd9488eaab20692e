import { expect, test } from "vitest";
import { linkTimeFlags, runtimeFlags, searchPathFlags } from "../../../src/toolchain/flags.js";
import { parseDepfile } from "../../../src/toolchain/headers.js";

const words = (text: string) => text.split(" ");

test("the runtime takes optimisation, warning, sanitizer and machine flags", () => {
  const flags = words("-O3 -g -Wall -Werror -fsanitize=address -fno-omit-frame-pointer -march=native --sysroot /sdk");
  expect(runtimeFlags(flags)).toEqual(flags);
});

test("the runtime takes nothing that changes meaning or layout", () => {
  const flags =
    "-DX -I inc -std=c89 -include -Wx.h -fshort-enums -fpack-struct -mms-bitfields -ffast-math -Wp,-DY -Ofast";
  expect(runtimeFlags(words(flags))).toEqual(["-O3"]);
});

test("fast math stays out of the link", () => {
  expect(linkTimeFlags(words("-Ofast -ffast-math -fopenmp -Werror -Wl,-z,now"))).toEqual(
    words("-O3 -fopenmp -Wl,-z,now"),
  );
});

test("a flag's separate argument stays with it", () => {
  expect(searchPathFlags(words("-O2 -isystem -odd -Xlinker -Bsymbolic"))).toEqual(["-isystem", "-odd"]);
});

test("a depfile's escapes are undone", () => {
  const text = "object: /a/b.c /with\\ space/c\\#.h \\\n /cost$$/d:e.h local.h\n\n/a/b.c:\n";
  expect(parseDepfile(text)).toEqual(["/a/b.c", "/with space/c#.h", "/cost$/d:e.h", `${process.cwd()}/local.h`]);
});
