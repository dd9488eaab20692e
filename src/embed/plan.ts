/** The C interface of a Python file: what is exported, under which names, and what is skipped. */
import type { Diagnostic, Place } from "../diagnostics/diagnostic.js";
import { notExported, nothingToExport, renamedInC } from "../diagnostics/embedding.js";
import { type Obstacle, Selection } from "../surface/selection.js";
import { cautionsAbout } from "./cautions.js";
import { classesWithin } from "./contents.js";
import type { Parameter, PythonClass, PythonFunction, PythonModule, PythonType, Skipped } from "./description.js";
import { type Form, Forms, type NamedValue, nameValues, type Struct } from "./forms.js";
import { LocalNames, Namespace } from "./names.js";

export interface Export {
  readonly symbol: string;
  /** As Python has it, such as `Counter.add`. */
  readonly path: string;
  readonly source: PythonFunction;
  readonly owner: PythonClass | undefined;
  /** With `self`, if there is one. */
  readonly parameters: readonly NamedValue[];
  /** One, or one for each item of a tuple. */
  readonly results: readonly NamedValue[];
}

export interface ExportedClass {
  readonly cls: PythonClass;
  readonly symbol: string;
  /** Those of an enum. */
  readonly constants: readonly { readonly symbol: string; readonly value: number }[];
}

export interface Interface {
  readonly name: string;
  readonly doc: string;
  readonly exports: readonly Export[];
  readonly classes: readonly ExportedClass[];
  readonly forms: readonly Form[];
  readonly structs: readonly Struct[];
  readonly skipped: readonly Skipped[];
  readonly warnings: readonly Diagnostic[];
}

export interface PlanOptions {
  readonly name: string;
  readonly file: string;
  readonly only: readonly string[];
  readonly exclude: readonly string[];
}

/** In the order of the runtime's numbers. */
export const statuses = {
  OK: "The call succeeded.",
  RAISED: "Python raised an exception.",
  BAD_ARGUMENT: "An argument is not valid, so the function did not run.",
  BAD_RESULT: "The result is not what the annotation says, or C cannot hold it.",
  MEMORY_KEPT: "Python kept a reference to an array argument past the call.",
  NOT_STARTED: "Python could not start, or could not import the file.",
};

export const statusSymbol = (name: string, status: string) => `${name.toUpperCase()}_${status}`;

type Candidate = Pick<Export, "path" | "source" | "owner">;

export function planInterface(module: PythonModule, { name, file, only, exclude }: PlanOptions): Interface {
  const selection = new Selection({ only, exclude, unavailable: new Map() });
  const isWanted = (path: string) => !selection.unwanted(path, path.replace(/[.(].*/, ""));
  const wanted = candidatesOf(module).filter(({ path }) => isWanted(path));
  const skipped = module.skipped.filter((each) => isWanted(each.name));
  const obtainable = classesWithin(
    module,
    wanted.flatMap(({ source }) => source.result ?? []),
  );
  const chosen = wanted.filter(({ path, source }) => {
    const obstacle = source.parameters.map((each) => whyImpassable(each, module, obtainable)).find(Boolean);
    if (obstacle) skipped.push({ name: path, place: source.place, ...obstacle });
    return !obstacle;
  });

  const ownNames = [`${name}_release`, `${name}_last_error`];
  const symbols = new Namespace([...ownNames, ...Object.keys(statuses).map((each) => statusSymbol(name, each))]);
  const taken = chosen.flatMap(parametersOf).map(({ type }) => type);
  const given = chosen.flatMap(({ source }) => source.result ?? []);
  const declared = module.classes.filter(({ id }) => /^:[^_]/.test(id) && isWanted(id.slice(1)));
  const used = classesWithin(module, [...taken, ...given, ...declared.map(typeOf)]);
  const classNames = module.classes
    .filter(({ id }) => used.has(id))
    .map((cls) => ({ cls, symbol: symbols.take(`${name}_${cls.name}`) }));
  const findClass = (id: string) => {
    const found = classNames.find(({ cls }) => cls.id === id);
    if (!found) throw new Error(`no class ${id}`);
    return found;
  };

  const placeOf = (place: Partial<Place>): Place => ({ ...place, file: place.file ?? file });
  const warnings = skipped.map((each) => notExported(each.name, placeOf(each.place), each.reason, each.remedy));
  const accepted = classesWithin(module, taken);
  const named = chosen.map((each) => {
    const { path, source, owner } = each;
    const natural = `${owner ? findClass(owner.id).symbol : name}_${memberName(source)}`;
    const symbol = symbols.take(natural);
    if (symbol !== natural) warnings.push(renamedInC(path, placeOf(source.place), symbol));
    // A setter would only repeat what its getter has said.
    if (source.role !== "setter")
      warnings.push(...cautionsAbout(path, placeOf(source.place), source, module, accepted));
    return { ...each, symbol };
  });
  const classes = classNames.map(({ cls, symbol }) => {
    const members = cls.kind === "enum" ? cls.members : [];
    const constants = members.map((each) => ({ symbol: symbols.take(`${symbol}_${each.name}`), value: each.value }));
    return { cls, symbol, constants };
  });

  const forms = new Forms(name, symbols, findClass);
  for (const { cls } of classes) forms.of(typeOf(cls));
  const exports = named.map((each) => ({ ...each, ...signatureOf(each, forms, new LocalNames(name)) }));
  warnings.push(...selection.warnings, ...(exports.length === 0 ? [nothingToExport(file)] : []));
  return { name, doc: module.doc, exports, classes, forms: forms.all, structs: forms.structs, skipped, warnings };
}

/** `__len__` gives `len`, and the getter of `size` gives `get_size`. */
export function memberName({ name, role }: PythonFunction): string {
  if (role === "getter" || role === "setter") return `${role.slice(0, 3)}_${name}`;
  return role === "method" ? name.replace(/^__(.+)__$/, "$1") : name;
}

const typeOf = ({ id }: PythonClass): PythonType => ({ kind: "class", id });

function candidatesOf({ functions, classes }: PythonModule): Candidate[] {
  return [
    ...functions.map((source) => ({ path: source.name, source, owner: undefined })),
    ...classes.flatMap((owner) =>
      owner.functions.map((source) => ({ path: `${owner.name}.${source.name}`, source, owner })),
    ),
  ];
}

export function parametersOf({ source, owner }: Candidate): readonly Parameter[] {
  if (!owner || source.role === "constructor" || source.role === "static") return source.parameters;
  return [{ name: "self", type: typeOf(owner), isKeyword: false }, ...source.parameters];
}

function signatureOf(candidate: Candidate, forms: Forms, names: Namespace): Pick<Export, "parameters" | "results"> {
  const { result } = candidate.source;
  const parameters = nameValues(
    parametersOf(candidate).map(({ name, type }) => [name, forms.ofArgument(type)]),
    names,
  );
  if (result?.kind !== "tuple")
    return { parameters, results: nameValues(result ? [["result", forms.of(result)]] : [], names) };
  return {
    parameters,
    results: nameValues(
      result.items.map((type, index) => [`result${index}`, forms.of(type)]),
      names,
    ),
  };
}

function whyImpassable({ name, type }: Parameter, module: PythonModule, obtainable: Set<string>): Obstacle | undefined {
  const needed = type.kind === "optional" ? new Set() : classesWithin(module, [type]);
  const cls = module.classes.find(
    ({ id, kind, isUsers }) => needed.has(id) && kind === "handle" && !isUsers && !obtainable.has(id),
  );
  if (!cls) return undefined;
  const reason = `parameter \`${name}\`: C has no way to get a \`${cls.name}\``;
  return { reason, remedy: "take the plain values that it is made from, or export a function that returns one" };
}
