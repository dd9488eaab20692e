/** Everything that can be wrong with a `ferrule.toml`. */
import type { Diagnostic, Place } from "./diagnostic.js";

/** What a mistyped name could have been. */
export interface Choices {
  readonly nearest?: string | undefined;
  /** Every valid name, where there are few enough to list. */
  readonly all?: readonly string[] | undefined;
}

/** Why a well-formed setting cannot apply where it stands. */
export interface Objection {
  readonly because: string;
  readonly remedy: string;
}

function error(code: string, place: Place, cause: string, remedy: string): Diagnostic {
  return { code, severity: "error", place, cause, remedy };
}

function warning(code: string, place: Place, cause: string, remedy: string): Diagnostic {
  return { code, severity: "warning", place, cause, remedy };
}

function suggest({ nearest, all }: Choices, otherwise: string): string {
  if (nearest !== undefined) return `did you mean \`${nearest}\`?`;
  return all?.length ? `use one of ${all.map((name) => `\`${name}\``).join(", ")}` : otherwise;
}

export function unreadableConfig(file: string, why: string): Diagnostic {
  const remedy = "check the path, or write a new file with `ferrule init HEADER`";
  return error("config-unreadable", { file }, `the configuration cannot be read: ${why}`, remedy);
}

export function wideEncoding(file: string, encoding: string): Diagnostic {
  const cause = `this file is saved as ${encoding}, but TOML is always UTF-8`;
  return error("config-encoding", { file, line: 1, column: 1 }, cause, "save it again as UTF-8");
}

export function invalidUtf8(place: Place, byte: number): Diagnostic {
  const cause = `byte 0x${byte.toString(16).toUpperCase()} is not UTF-8, so the file is probably in a legacy code page`;
  return error("config-encoding", place, cause, "save it again as UTF-8");
}

export function tomlSyntax(place: Place, message: string, hint: string | undefined): Diagnostic {
  const remedy = hint ?? 'write each setting as `key = value`, with text in quotes: `name = "demo"`';
  return error("config-syntax", place, `this is not valid TOML: ${message}`, remedy);
}

export function unknownKey(place: Place, key: string, table: string, choices: Choices): Diagnostic {
  const cause = table === "" ? `there is no top-level table or key \`${key}\`` : `\`${table}\` has no key \`${key}\``;
  return error("config-unknown-key", place, cause, suggest(choices, "remove it"));
}

export function misplacedKey(place: Place, key: string, home: string): Diagnostic {
  return error("config-unknown-key", place, `\`${key}\` is not a key of this table`, `move it under ${home}`);
}

export function wrongValue(place: Place, key: string, expected: string, found: string, hint?: string): Diagnostic {
  const cause = `\`${key}\` must be ${expected}, but it is ${found}`;
  return error("config-wrong-value", place, cause, hint ?? `change it to ${expected}`);
}

export function malformedExpression(place: Place, text: string, { because, remedy }: Objection): Diagnostic {
  return error("config-bad-expression", place, `\`${text}\` is not one C expression: ${because}`, remedy);
}

export function unknownIdentifier(place: Place, name: string, locals: string, choices: Choices): Diagnostic {
  const cause = `\`${name}\` is not ${locals}, and the headers declare nothing of that name`;
  return error("config-unknown-name", place, cause, suggest(choices, "declare or include it with `code` in [module]"));
}

export function unknownFunction(place: Place, name: string, choices: Choices): Diagnostic {
  const remedy = suggest(choices, "`ferrule inspect` lists the functions");
  return error("config-unknown-function", place, `the headers declare no function \`${name}\``, remedy);
}

export function emptyGlob(place: Place, glob: string, choices: Choices): Diagnostic {
  const remedy = suggest(choices, "`ferrule inspect` lists the functions");
  return error("config-unknown-function", place, `\`${glob}\` matches no function`, remedy);
}

export function unknownType(place: Place, name: string, choices: Choices): Diagnostic {
  const remedy = suggest(choices, "`ferrule inspect` lists the types");
  return error("config-unknown-type", place, `the module has no type \`${name}\``, remedy);
}

export function ambiguousName(place: Place, name: string, meanings: readonly string[]): Diagnostic {
  const remedy = suggest({ all: meanings }, "qualify it");
  return error("config-ambiguous-name", place, `\`${name}\` could mean ${meanings.length} different things`, remedy);
}

export function unknownField(place: Place, name: string, record: string, choices: Choices): Diagnostic {
  const remedy = suggest(choices, "remove it: the header shows no fields");
  return error("config-unknown-field", place, `\`${record}\` has no field \`${name}\``, remedy);
}

export function unknownParameter(place: Place, name: string, owner: string, choices: Choices): Diagnostic {
  const remedy = suggest(choices, "remove it: there are no parameters");
  return error("config-unknown-parameter", place, `\`${owner}\` has no parameter \`${name}\``, remedy);
}

export function misfit(place: Place, key: string, subject: string, { because, remedy }: Objection): Diagnostic {
  return error("config-misfit", place, `\`${key}\` does not fit ${subject}: ${because}`, remedy);
}

/** The same fault, for a setting under a glob. */
export function fitsNoMatch(first: Diagnostic, matches: number): Diagnostic {
  return { ...first, cause: `${first.cause} (it suits none of the ${matches} places where it was tried)` };
}

export function twoKindsOfError(place: Place, one: string, other: string): Diagnostic {
  const remedy = `keep \`${one}\` to raise ${one === "message" ? "ffi.Error" : "OSError from it"}, or \`${other}\` to raise OSError`;
  return error("config-misfit", place, `\`error\` has both \`${one}\` and \`${other}\``, remedy);
}

export function nameTaken(place: Place, name: string, holder: string): Diagnostic {
  return error("config-name-taken", place, `\`${name}\` is already the name of \`${holder}\``, "choose another name");
}

export function needsCpp(place: Place, setting: string): Diagnostic {
  const cause = `\`${setting}\` is for C++, but these headers are read as C`;
  return error("config-needs-cpp", place, cause, "remove it");
}

export function tableForSkipped(place: Place, name: string, reason: string, remedy: string): Diagnostic {
  return warning("config-unused-table", place, `this table does nothing, as \`${name}\` is skipped: ${reason}`, remedy);
}

export function tableForUnselected(place: Place, name: string): Diagnostic {
  const cause = `this table does nothing, as \`${name}\` is declared but is not part of the module`;
  return warning("config-unused-table", place, cause, "check `only` and `exclude`, or add its header to `follow`");
}
