/**
 * Declarations in place of what missing headers would have given. Clang drops a statement that uses an undeclared
 * name, so each gets one that fits its use and says nothing else.
 */
import { BUILT_INS_FILE, type ClangMessage } from "../../clang/unit.js";

/** The record that stands for every unknown one. Unknown scalars are `__int128` in C, which real code hardly uses. */
export const ANY_RECORD = "ferrule_any";

/** What a caller knows of the API that the source uses, which makes for better guesses. */
export interface StandInHints {
  /** Text to put first, such as an `#include`, once one of `names` turns out to be undeclared. */
  readonly prelude?: { readonly names: RegExp; readonly text: string };
  /** Ignored when a name in capitals is taken for a macro: with `/^gl/`, `glBEGIN` is one. */
  readonly prefix?: RegExp;
  /** Types that often start a declaration. An undeclared word before one is a macro such as `EXPORT`. */
  readonly commonTypes?: readonly string[];
  /** Undeclared types with such names are structs. */
  readonly recordNames?: RegExp;
}

const DECLARATION_STARTS = "static extern const int void char struct unsigned".split(" ");
const NOT_CODE = /\/\*.*?\*\/|\/\/[^\n]*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|^[ \t]*#[ \t]*include[^\n]*/gms;
const UNDECLARED = /^(unknown type name|use of undeclared identifier|no template named) '(\w+)'/;
const INCOMPLETE = /incomplete (?:definition of |element )?type '(?:const )?(struct|enum) (\w+)'/;
/** What follows a name: a member of it or of one of its elements, or any other character. */
const USE = String.raw`\s*((?:\[[^\][]*\])?(?:->|\.)|.)`;
const KEYWORDS = /^(operator|template|new|delete|this|ferrule_any)$/;
const OPERATORS = "+ - * / % & | ^ << >> < > <= >= == != += -= *= /= |= &=".split(" ");

export class StandIns {
  private readonly declarations = new Map<string, string>();
  private needsPrelude = false;
  /** The files that have errors, and their text without comments. */
  private readonly files = new Set<string>();
  private code = "";

  constructor(
    private readonly language: "c" | "c++",
    private readonly hints: StandInHints = {},
  ) {}

  /** Adds stand-ins for what the errors name. False if there is none to add, so that parsing again is useless. */
  learn(errors: readonly ClangMessage[]): boolean {
    const undeclared = errors.flatMap((error) => {
      const [, complaint, name] = UNDECLARED.exec(error.text) ?? [];
      return name === undefined ? [] : [{ name, complaint }];
    });
    if (!this.needsPrelude && undeclared.some(({ name }) => this.hints.prelude?.names.test(name))) {
      this.needsPrelude = true;
      return true;
    }
    const known = this.declarations.size;
    for (const { position } of errors) {
      if (!position || this.files.has(position.file.path) || position.file.path.endsWith(BUILT_INS_FILE)) continue;
      this.files.add(position.file.path);
      this.code += position.file.bytes.replace(NOT_CODE, " ");
    }
    for (const { name, complaint } of undeclared) {
      if (this.declarations.has(name)) continue;
      this.declarations.set(name, this.declare(name, this.code, complaint !== "use of undeclared identifier"));
    }
    for (const { text } of errors) {
      const [, keyword, tag] = INCOMPLETE.exec(text) ?? [];
      if (!tag || this.language !== "c") continue;
      const body = keyword === "enum" ? `ferrule_${tag}` : this.members(0);
      this.declarations.set(`${keyword} ${tag}`, `${keyword} ${tag} { ${body} };`);
    }
    return this.declarations.size > known;
  }

  text(): string {
    const prelude = this.needsPrelude ? this.hints.prelude?.text : "";
    const records = this.declarations.size === 0 ? "" : this.language === "c" ? this.cRecords() : this.cppRecord();
    return [prelude, records, ...this.declarations.values()].join("\n");
  }

  private declare(name: string, code: string, isType: boolean): string {
    const has = (pattern: string) => new RegExp(pattern.replaceAll("@", `\\b${name}\\b`), "m").test(code);
    const isCpp = this.language === "c++";
    if (/^(TRUE|FALSE|true|false)$/.test(name)) return `#define ${name} ${Number(/^t/i.test(name))}`;
    const { prefix, commonTypes = [], recordNames } = this.hints;
    const isShouted = !/[a-z]/.test(prefix ? name.replace(prefix, "") : name);
    const isLoneLine = has(
      String.raw`[;{}]\s*^\s*@\s*$(?!\s*[,}|)]|\s*(?!(?:if|for|while|switch)\b)\b\w+\s*\([^;]*\)\s*\{)`,
    );
    const isDecoration = has(String.raw`@\s+(${[...DECLARATION_STARTS, ...commonTypes].join("|")})\b`);
    if ((isShouted && isLoneLine) || isDecoration) return `#define ${name}`;
    if (isCpp && has(String.raw`@\s*<[\w\s:,*]+>`)) {
      return `template <class...> using ${name} = ${ANY_RECORD};`;
    }
    const declares = String.raw`(?:[;{}(,]|^|const|static)\s*@(?:\s+|\s*\*+\s*)[A-Za-z_]\w*\s*[=;,[)]`;
    const isCast = has(String.raw`@\s*\*+\s*[),>]`) || (!isShouted && has(String.raw`[=(,]\s*\(\s*@\s*\)\s*[\w(]`));
    if (isType || isCast || has("@::") || (isShouted ? has(String.raw`@\s+[a-z_]\w*\s*[=;,]`) : false)) {
      return `typedef ${isCpp ? ANY_RECORD : cTypeFor(name, code, recordNames)} ${name};`;
    }
    if (has(declares) && !has(String.raw`[-+=/<>&|[]\s*@`)) {
      return `typedef ${isCpp ? ANY_RECORD : cTypeFor(name, code, recordNames)} ${name};`;
    }
    if (has(String.raw`@\s*\(`)) return isCpp ? `${ANY_RECORD} ${name}(...);` : `__int128 ${name}();`;
    // An enumerator also serves in `case`, in an array's size and in a static initialiser.
    const isConstant = has(String.raw`case\s+@`) || (isShouted && !has(String.raw`&\s?@|@\s*(=[^=]|->|\[|\.|\+\+)`));
    if (isConstant) return `enum { ${name} = ${1000 + this.declarations.size} };`;
    return `extern ${isCpp ? `${ANY_RECORD} ${name}` : cDeclarator(name, usesOf(name, code), 0)};`;
  }

  /** What follows each name that is used as a member. */
  private memberUses(): Map<string, Set<string>> {
    const uses = new Map<string, Set<string>>();
    const member = new RegExp(String.raw`(?:->|\.|::)\s*([A-Za-z_]\w*)(?=${USE})`, "gs");
    for (const [, name = "", next = ""] of this.code.matchAll(member)) {
      if (!KEYWORDS.test(name)) uses.set(name, (uses.get(name) ?? new Set()).add(withoutIndex(next)));
    }
    return uses;
  }

  private members(depth: number): string {
    const members = [...this.memberUses()].map(([name, uses]) => ifNoMacro(name, cDeclarator(name, uses, depth + 1)));
    return `int ferrule_first; ${members.join("")}`;
  }

  private cRecords(): string {
    const records = [2, 1, 0].map((depth) => `struct ${ANY_RECORD}${depth || ""} { ${this.members(depth)} };`);
    return [`struct ${ANY_RECORD};`, `struct ${ANY_RECORD}3 { int ferrule_first; };`, ...records].join("\n");
  }

  /** A class that converts to and from anything, and has every member and operator. */
  private cppRecord(): string {
    const any = ANY_RECORD;
    const members = [...this.memberUses().keys()].map((name) =>
      ifNoMacro(name, `${isNestedType(name, this.code) ? "typedef" : "static"} ${any} ${name}`),
    );
    const operators = OPERATORS.flatMap((operator) => [
      `template <class T> friend ${any} operator${operator}(const ${any} &, const T &);`,
      `template <class T> friend ${any} operator${operator}(const T &, const ${any} &);`,
      `friend ${any} operator${operator}(const ${any} &, const ${any} &);`,
    ]);
    return `struct ${any} {
      ${any}() = default;
      template <class... T> ${any}(T...);
      template <class T> operator T() const;
      operator long() const;
      template <class... T> ${any} operator()(T...) const;
      template <class T> ${any} &operator[](T) const;
      ${any} *operator->() const;
      ${any} &operator*() const;
      ${any} operator-() const, operator~() const, operator++(), operator++(int), operator--(), operator--(int);
      ${members.join("")}
      ${operators.join("\n")}
    };`;
  }
}

const ifNoMacro = (name: string, declaration: string) => `\n#ifndef ${name}\n${declaration};\n#endif\n`;

const isNestedType = (name: string, code: string) =>
  code.includes(`::${name}`) && new RegExp(String.raw`::${name}\b[\s&*]+\w+\s*[=;,({)]`).test(code);

const withoutIndex = (use: string) => use.replace(/\[.*\]/s, "[]");

function usesOf(name: string, code: string): Set<string> {
  return new Set(
    [...code.matchAll(new RegExp(String.raw`\b${name}\b${USE}`, "gs"))].map(([, use = ""]) => withoutIndex(use)),
  );
}

function cDeclarator(name: string, uses: ReadonlySet<string>, depth: number): string {
  if (uses.has("[]->")) return `struct ${ANY_RECORD} **${name}`;
  if (uses.has("->") || uses.has("[].")) return `struct ${ANY_RECORD} *${name}`;
  if (uses.has(".")) return `struct ${ANY_RECORD}${depth || ""} ${name}`;
  if (uses.has("(")) return `__int128 (*${name})()`;
  return uses.has("[") ? `__int128 *${name}` : `__int128 ${name}`;
}

/** A struct, a pointer to one or a scalar, by how variables of that type are used. */
function cTypeFor(name: string, code: string, recordNames: RegExp | undefined): string {
  const record = `struct ${ANY_RECORD}`;
  if (/(int|float|double|long|char|bool)\d*(_t)?$/i.test(name) && !/point|print|hint|raint|joint/i.test(name))
    return "__int128";
  if (recordNames?.test(name) || new RegExp(String.raw`\(\s*${name}\s*\*\s*\)[^;,]*\)\s*->`).test(code)) return record;
  for (const [, stars, variable] of code.matchAll(new RegExp(String.raw`\b${name}\b\s*(\**)\s*([A-Za-z_]\w*)`, "g"))) {
    const use = new RegExp(String.raw`\b${variable}\s*(?:\[[^\]]*\]\s*)?(->|\.)`).exec(code)?.[1];
    if (use) return use === "->" && !stars ? `${record} *` : record;
  }
  return "__int128";
}
