/** Supplies what a header uses without including it. */
import type { ClangMessage } from "../../clang/unit.js";
import type { PreambleLine } from "../../model/preamble.js";
import { type Places, sourceLine } from "../places.js";
import { tokenize } from "../text/tokens.js";

const PYTHON = "Python.h";
const WINDOWS = "windows.h";

const PROVIDERS: readonly (readonly [header: string, names: RegExp])[] = [
  [PYTHON, /^(Py[A-Z_]\w*|PyObject_HEAD)$/],
  ["stddef.h", /^(size_t|ptrdiff_t|wchar_t|max_align_t|NULL|offsetof)$/],
  ["stdint.h", /^(u?int(_least|_fast)?(8|16|32|64|ptr|max)_t|U?INT(8|16|32|64)_(MIN|MAX|C)|SIZE_MAX)$/],
  ["stdbool.h", /^(bool|true|false)$/],
  ["stdarg.h", /^va_list$/],
  ["stdio.h", /^(FILE|fpos_t|EOF|stdin|stdout|stderr|BUFSIZ)$/],
  ["limits.h", /^((U?(CHAR|SHRT|INT|LONG|LLONG))_(MIN|MAX)|CHAR_BIT|PATH_MAX)$/],
  ["sys/types.h", /^(ssize_t|off_t|mode_t|pid_t|uid_t|gid_t|dev_t|ino_t|u_(char|short|int|long))$/],
  ["time.h", /^(time_t|clock_t)$/],
  ["wchar.h", /^(wint_t|mbstate_t)$/],
  ["setjmp.h", /^jmp_buf$/],
  [
    WINDOWS,
    /^(WINAPI|APIENTRY|CALLBACK|DECLARE_HANDLE|HRESULT|(L?P)?(BOOL|BYTE|D?WORD|HANDLE|U?LONG|UINT|VOID|WCHAR)|L?PC?[WT]?STR|HWND|HMODULE)$/,
  ],
];

function providerOf(name: string): string | undefined {
  return PROVIDERS.find(([, names]) => names.test(name))?.[0];
}

/** The name that a message is about. Where Clang does not say which it missed, all those on the line. */
function suspects({ text, position }: ClangMessage): string[] {
  const [, named] = /(?:unknown type name|undeclared identifier) '(\w+)'/.exec(text) ?? [];
  if (named !== undefined) return [named];
  const mayHideName = /parameter list without types|type specifier missing|expected /.test(text);
  return mayHideName && position ? tokenize(sourceLine(position)) : [];
}

export class Prelude {
  private readonly headers = new Set<string>();
  private readonly tags = new Map<string, PreambleLine>();

  constructor(private readonly isForWindows: boolean) {}

  /** `Python.h` sets feature macros, so it goes before every other header. */
  get python(): PreambleLine[] {
    return this.headers.has(PYTHON) ? [{ kind: "include", path: PYTHON, style: "angle" }] : [];
  }

  get standard(): PreambleLine[] {
    const needed = PROVIDERS.map(([header]) => header).filter((name) => name !== PYTHON && this.headers.has(name));
    return [...needed.map((path) => ({ kind: "include", path, style: "angle" }) as const), ...this.tags.values()];
  }

  /** Adds what the messages show to be missing, and says whether there was anything. */
  learnFrom(messages: readonly ClangMessage[], places: Places): boolean {
    const before = this.headers.size + this.tags.size;
    // One header at a time: later errors often only follow from the first.
    const missing = messages
      .flatMap(suspects)
      .map(providerOf)
      .filter((name) => name !== WINDOWS || this.isForWindows);
    const header = missing.find((name) => name !== undefined && !this.headers.has(name));
    if (header !== undefined) this.headers.add(header);
    else {
      for (const { text, position } of messages) {
        // A tag that first appears among parameters is a type that no caller could name.
        const [, tag] = /^declaration of '((?:struct|union) \w+)' will not be visible/.exec(text) ?? [];
        if (tag && position) this.tags.set(tag, { kind: "code", text: `${tag};`, place: places.of(position) });
      }
    }
    return this.headers.size + this.tags.size > before;
  }
}
