import { spawnSync } from "node:child_process";
import type { FunctionDeclaration, Model, RecordDeclaration } from "../../../src/model/declarations.js";
import { preambleText } from "../../../src/model/preamble.js";
import type { ReadRequest, ReadResult } from "../../../src/read/read.js";
import { findCompiler } from "../../../src/toolchain/compiler.js";
import { folderWith, read } from "./support.js";

const compiler = await findCompiler("c++");

export function readCpp(request: Partial<ReadRequest>): ReadResult {
  return read({ language: "c++", compiler, ...request });
}

export function readCppHeader(text: string, request: Partial<ReadRequest> = {}): Model {
  return readCpp({ headers: [folderWith({ "lib.hpp": text })("lib.hpp")], ...request }).model;
}

export function instantiating(entries: Record<string, string>): Partial<ReadRequest> {
  const place = { file: "ferrule.toml", line: 3 };
  return { instantiate: Object.entries(entries).map(([name, text]) => ({ name, text, place })) };
}

export function record(model: Model, id: string): RecordDeclaration {
  const found = model.records.find((each) => each.id === id);
  if (!found) throw new Error(`no ${id} among: ${model.records.map((each) => each.id).join(", ")}`);
  return found;
}

export function membersOf(model: Model, id: string): string[] {
  return model.functions.filter(({ cpp }) => cpp?.parent === id).map(({ name }) => name.slice(id.length + 2));
}

function functionChecks({ cpp, params, writtenResult }: FunctionDeclaration): string[] {
  if (!cpp || params.some(({ written }) => written === undefined)) return [];
  const defaults = params.flatMap(({ written, default: value }) => {
    return value?.code === undefined ? [] : [`static auto check_@ = [] { take<${written}>(${value.code}); };`];
  });
  if (cpp.role === "constructor" || cpp.role === "destructor" || writtenResult === undefined) return defaults;
  const values = params.map(({ written }) => `std::declval<${written}>()`);
  const self = cpp.role === "method" ? values.shift() : undefined;
  const name = cpp.isHiddenFriend ? cpp.simpleName : cpp.qualifiedName;
  const callee = self ? `${cpp.needsRvalue ? `std::move(${self})` : self}.${name}` : name;
  return [...defaults, `static_assert(alike<decltype(${callee}(${values.join(", ")})), ${writtenResult}>);`];
}

function recordChecks({ spelling, size, cpp, fields }: RecordDeclaration): string[] {
  if (!cpp || !fields) return [`using check_@ = ${spelling};`];
  const { isAbstract, isCopyable, isCopyAssignable } = cpp.traits;
  return [
    `static_assert(sizeof(${spelling}) == ${size} && std::is_abstract_v<${spelling}> == ${isAbstract});`,
    ...(isCopyable ? [`void check_@(const ${spelling} &from) { ${spelling} copy(from); }`] : []),
    ...(isCopyAssignable ? [`void check_@(${spelling} &to, const ${spelling} &from) { to = from; }`] : []),
  ];
}

/** What the C++ compiler objects to in code that uses every name, type and default of the model. */
export function compilerObjections(model: Model, std = "gnu++17"): string {
  const members = model.enums.flatMap((each) => each.members);
  const checks = [
    ...model.functions.flatMap(functionChecks),
    ...model.records.flatMap(recordChecks),
    ...[...model.enums.map(({ spelling }) => spelling), ...model.typedefs.map(({ name }) => name)].map(
      (type) => `using check_@ = ${type};`,
    ),
    ...members.map(({ qualifiedName, value }) => `static_assert((long long)${qualifiedName} == ${value});`),
    ...model.constants.map(({ name }) => `static auto check_@ = ${name};`),
    ...model.variables.map(({ name }) => `static auto *check_@ = &${name};`),
  ];
  const input = `${preambleText(model.preamble.lines)}#include <type_traits>\n#include <utility>
    template <class T> void take(T);
    template <class A, class B> constexpr bool alike = std::is_same_v<const A, const B>;
    ${checks.map((check, at) => check.replace("check_@", `check_${at}`)).join("\n")}`;
  const [program, ...words] = compiler.command;
  const folders = model.preamble.quoteDirs.flatMap((folder) => ["-iquote", folder]);
  const args = [...words, `-std=${std}`, "-w", "-fsyntax-only", ...folders, "-x", "c++", "-"];
  const { stderr, error } = spawnSync(program, args, { input, encoding: "utf8" });
  return error?.message ?? stderr;
}
