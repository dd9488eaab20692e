/** Prints the `.pyi` of a module, and those of its submodules. */

import type { ModulePlan } from "../../plan/module-plan.js";
import { lastName } from "../../surface/cpp/naming.js";
import { generatedMarker } from "../source.js";
import { Writer } from "../writer.js";
import { memberNames, namesIn, ScopePrinter } from "./classes.js";
import { writeFfi } from "./ffi.js";
import { pythonDocstring } from "./functions.js";
import { StubNames } from "./names.js";
import { StubScopes } from "./scopes.js";
import { writeVariables } from "./values.js";

/** C++ lets a member hide a base's of another type, and tells apart overloads that Python's types do not. */
const cppAllowances = [
  '# mypy: disable-error-code="assignment, misc, override, overload-cannot-match, overload-overlap"',
  // The line above also covers some lines that have a `type: ignore` of their own.
  "# mypy: no-warn-unused-ignores",
  "# pyright: reportIncompatibleMethodOverride=false, reportOverlappingOverload=false",
];

const cppSupport = `

@{type_check_only}
class {Class}({type}): ...

@{type_check_only}
class {Copyable}:
    def __copy__(self, /) -> {Self}:
        """Run the copy constructor. Without one, this is a TypeError."""
    def __deepcopy__(self, memo: {object}, /) -> {Self}: ...`;

function namesFor(scopes: StubScopes, path: string, root: string | undefined): StubNames {
  const members = scopes.all.flatMap(({ classes }) =>
    classes.flatMap((each) => memberNames(each, scopes.at(each.name))),
  );
  const others = scopes.all.flatMap((scope) => [
    ...namesIn(scope),
    ...scope.variables.map(({ name }) => lastName(name)),
  ]);
  return new StubNames(new Set(namesIn(scopes.at(path))), new Set([...others, ...members]), root);
}

function emitScope(plan: ModulePlan, scopes: StubScopes, path: string): string {
  const isRoot = path === "";
  const scope = scopes.at(path);
  const names = namesFor(scopes, path, isRoot ? undefined : plan.name);
  const speller = names.within();
  const writer = new Writer();
  const printer = new ScopePrinter(writer, scopes, names);
  printer.writeTypes(scope, speller);
  printer.writeValues(scope, false, speller);
  if (isRoot || scope.variables.length > 0) writeVariables(writer, scope.variables, names);
  if (isRoot) writeFfi(writer, speller, plan.preamble.isForWindows ?? false);
  if (isRoot && plan.cpp) writer.line(speller.fill(cppSupport));
  writer.gap();
  for (const line of names.aliasLines) writer.line(line);

  const home = isRoot ? plan.name : `${plan.name}.${path}`;
  return [
    `# ${generatedMarker}. Changes here are lost at the next build.`,
    ...(plan.cpp ? cppAllowances : []),
    pythonDocstring(isRoot ? plan.doc : `The namespace ${path.replaceAll(".", "::")}.`),
    "",
    ...names.importLines,
    ...scope.submodules.map(({ name }) => `from ${home} import ${lastName(name)} as ${lastName(name)}`),
    "",
    writer.finish().text,
  ].join("\n");
}

export function emitStub(plan: ModulePlan): string {
  return emitScope(plan, new StubScopes(plan), "");
}

/** They go in a folder that is named after the module, and that an import passes over in favour of the module. */
export function emitSubmoduleStubs(plan: ModulePlan): { path: string; text: string }[] {
  const scopes = new StubScopes(plan);
  return (plan.cpp?.submodules ?? []).map((path) => {
    // A type checker would take the folder of a submodule's own submodules for it, and ignore a file beside that.
    const ending = scopes.at(path).submodules.length > 0 ? "/__init__.pyi" : ".pyi";
    return {
      path: `${lastName(plan.name)}/${path.replaceAll(".", "/")}${ending}`,
      text: emitScope(plan, scopes, path),
    };
  });
}
