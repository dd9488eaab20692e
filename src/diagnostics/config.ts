/** Everything that can be wrong with a `ferrule.toml`. */
import { type Diagnostic, error, type Place, warning } from "./diagnostic.js";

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

function suggest({ nearest, all }: Choices, otherwise: string): string {
  if (nearest !== undefined) return `did you mean \`${nearest}\`?`;
  return all?.length ? `use one of ${all.map((name) => `\`${name}\``).join(", ")}` : otherwise;
}

export function unreadableConfig(file: string, why: string): Diagnostic {
  const remedy = "check the path, or write a new file with `ferrule init HEADER`";
  return error("config-unreadable", `the configuration cannot be read: ${why}`, remedy, { place: { file } });
}

export function wideEncoding(file: string, encoding: string): Diagnostic {
  const cause = `this file is saved as ${encoding}, but TOML is always UTF-8`;
  return error("config-encoding", cause, "save it again as UTF-8", { place: { file, line: 1, column: 1 } });
}

export function invalidUtf8(place: Place, byte: number): Diagnostic {
  const cause = `byte 0x${byte.toString(16).toUpperCase()} is not UTF-8, so the file is probably in a legacy code page`;
  return error("config-encoding", cause, "save it again as UTF-8", { place });
}

export function tomlSyntax(place: Place, message: string, hint: string | undefined): Diagnostic {
  const remedy = hint ?? 'write each setting as `key = value`, with text in quotes: `name = "demo"`';
  return error("config-syntax", `this is not valid TOML: ${message}`, remedy, { place });
}

export function unknownKey(place: Place, key: string, table: string, choices: Choices): Diagnostic {
  const cause = table === "" ? `there is no top-level table or key \`${key}\`` : `\`${table}\` has no key \`${key}\``;
  return error("config-unknown-key", cause, suggest(choices, "remove it"), { place });
}

export function misplacedKey(place: Place, key: string, home: string): Diagnostic {
  return error("config-unknown-key", `\`${key}\` is not a key of this table`, `move it under ${home}`, { place });
}

export function wrongValue(place: Place, key: string, expected: string, found: string, hint?: string): Diagnostic {
  const cause = `\`${key}\` must be ${expected}, but it is ${found}`;
  return error("config-wrong-value", cause, hint ?? `change it to ${expected}`, { place });
}

export function malformedExpression(place: Place, text: string, { because, remedy }: Objection): Diagnostic {
  return error("config-bad-expression", `\`${text}\` is not one C expression: ${because}`, remedy, { place });
}

export function unknownIdentifier(place: Place, name: string, locals: string, choices: Choices): Diagnostic {
  const cause = `\`${name}\` is not ${locals}, and the headers declare nothing of that name`;
  return error("config-unknown-name", cause, suggest(choices, "declare or include it with `code` in [module]"), {
    place,
  });
}

export function unknownFunction(place: Place, name: string, choices: Choices): Diagnostic {
  const remedy = suggest(choices, "`ferrule inspect` lists the functions");
  return error("config-unknown-function", `the headers declare no function \`${name}\``, remedy, { place });
}

export function emptyGlob(place: Place, glob: string, choices: Choices): Diagnostic {
  const remedy = suggest(choices, "`ferrule inspect` lists the functions");
  return error("config-unknown-function", `\`${glob}\` matches no function`, remedy, { place });
}

export function globMakesOneByteOutput(place: Place, name: string, path: string): Diagnostic {
  const cause = `this glob gives \`${name}\` room for one character, but a pointer to characters is often a buffer`;
  const remedy = `under the function's own name, set ${path}.shape = ["<its length>"], or = [] if one is right`;
  return warning("config-glob-too-wide", cause, remedy, { place });
}

export function globSparesDestructor(place: Place, name: string, path: string): Diagnostic {
  const cause = `this glob is left out for \`${name}\`, which is a destructor and would no longer free anything`;
  const remedy = `narrow the glob, or set ${path}.consumed to true or false under the function's own name`;
  return warning("config-glob-too-wide", cause, remedy, { place });
}

export function unknownType(place: Place, name: string, choices: Choices): Diagnostic {
  const remedy = suggest(choices, "`ferrule inspect` lists the types");
  return error("config-unknown-type", `the module has no type \`${name}\``, remedy, { place });
}

export function ambiguousName(place: Place, name: string, meanings: readonly string[]): Diagnostic {
  const remedy = suggest({ all: meanings }, "qualify it");
  return error("config-ambiguous-name", `\`${name}\` could mean ${meanings.length} different things`, remedy, {
    place,
  });
}

export function unknownField(place: Place, name: string, record: string, choices: Choices): Diagnostic {
  const remedy = suggest(choices, "remove it: the header shows no fields");
  return error("config-unknown-field", `\`${record}\` has no field \`${name}\``, remedy, { place });
}

export function unknownParameter(place: Place, name: string, owner: string, choices: Choices): Diagnostic {
  const remedy = suggest(choices, "remove it: there are no parameters");
  return error("config-unknown-parameter", `\`${owner}\` has no parameter \`${name}\``, remedy, { place });
}

export function misfit(place: Place, key: string, subject: string, { because, remedy }: Objection): Diagnostic {
  return error("config-misfit", `\`${key}\` does not fit ${subject}: ${because}`, remedy, { place });
}

/** The same fault, for a setting under a glob. */
export function fitsNoMatch(first: Diagnostic, matches: number): Diagnostic {
  return { ...first, cause: `${first.cause} (it suits none of the ${matches} places where it was tried)` };
}

export function twoKindsOfError(place: Place, one: string, other: string): Diagnostic {
  const remedy = `keep \`${one}\` to raise ${one === "message" ? "ffi.Error" : "OSError from it"}, or \`${other}\` to raise OSError`;
  return error("config-misfit", `\`error\` has both \`${one}\` and \`${other}\``, remedy, { place });
}

export function nameTaken(place: Place, name: string, holder: string): Diagnostic {
  return error("config-name-taken", `\`${name}\` is already the name of \`${holder}\``, "choose another name", {
    place,
  });
}

export function needsCpp(place: Place, setting: string): Diagnostic {
  const cause = `\`${setting}\` is for C++, but these headers are read as C`;
  return error("config-needs-cpp", cause, "remove it", { place });
}

export function tableForSkipped(place: Place, name: string, reason: string, remedy: string): Diagnostic {
  return warning("config-unused-table", `this table does nothing, as \`${name}\` is skipped: ${reason}`, remedy, {
    place,
  });
}

export function tableForUnselected(place: Place, name: string): Diagnostic {
  const cause = `this table does nothing, as \`${name}\` is declared but is not part of the module`;
  return warning("config-unused-table", cause, "check `only` and `exclude`, or add its header to `follow`", { place });
}
