/** Where each C++ name goes in Python. The library's one top namespace is the module, and others are submodules. */

import { FerruleError } from "../../diagnostics/diagnostic.js";
import { nameTaken } from "../../diagnostics/planning.js";
import type { Annotations, Decision } from "../../infer/annotations.js";
import type { CppName, VirtualMethod } from "../../model/cpp.js";
import type { EnumDeclaration, FunctionDeclaration, Model, RecordDeclaration } from "../../model/declarations.js";
import type { Lookup } from "../../model/lookup.js";
import { unusedName } from "../../model/names.js";
import type { Naming } from "../namespace.js";
import { enumMemberName, pythonName } from "../python-names.js";

type TypeDeclaration = RecordDeclaration | EnumDeclaration;

export function joinPath(scope: string, name: string): string {
  return scope === "" ? name : `${scope}.${name}`;
}

export function scopeOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf(".")));
}

export function lastName(path: string): string {
  return path.slice(path.lastIndexOf(".") + 1);
}

function topNamespaceOf(model: Model): string | undefined {
  const own = [
    ...model.functions,
    ...model.variables,
    ...model.constants,
    ...[...model.records, ...model.enums].filter(({ isOwn }) => isOwn),
  ];
  const tops = new Set(own.flatMap(({ cpp }) => cpp?.namespaces.slice(0, 1) ?? []).filter((name) => name !== "std"));
  return tops.size === 1 ? [...tops][0] : undefined;
}

/** `Filter<geo::Vec, 3>` gives `Filter_Vec_3`. */
export function flatName({ simpleName, templateArguments = "" }: CppName): string {
  const words = templateArguments.replace(/\w+::/g, "").replaceAll("*", " ptr ").match(/\w+/g) ?? [];
  return [simpleName, ...words].join("_");
}

/** The method that a Python subclass defines to override a virtual function. Undefined for most operators. */
export function overrideName(
  { simpleName, operator, functionName }: VirtualMethod,
  annotations: Annotations,
): string | undefined {
  const chosen = functionName === undefined ? undefined : annotations.functions.get(functionName)?.name?.value;
  return (
    chosen ?? (operator === undefined ? pythonName(simpleName) : { "()": "__call__", "[]": "__getitem__" }[operator])
  );
}

/** The instances of function templates that no argument could choose between, as `as<int>()` and `as<bool>()`. */
function indistinctInstances({ functions }: Model): Set<string> {
  const instances = functions.filter(({ cpp }) => cpp?.templateArguments && cpp.requestedAs === undefined);
  const identity = ({ cpp, params }: FunctionDeclaration): string =>
    JSON.stringify([cpp?.namespaces, cpp?.simpleName, params.map(({ written }) => written)]);
  const counts = new Map<string, number>();
  for (const key of instances.map(identity)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return new Set(instances.filter((each) => counts.get(identity(each)) !== 1).map(({ name }) => name));
}

export class CppNamespace implements Naming {
  readonly submodules = new Set<string>();
  private readonly top: string | undefined;
  private readonly taken = new Set(["ffi", "vars"]);
  private readonly namespaces = new Map<string, string>();
  private readonly classes = new Map<string, string | undefined>();
  private readonly values = new Map<string, string>();
  private readonly typeNames = new Map<string, string>();
  /** The overloads of one name share a path. */
  private readonly groups = new Map<string, string>();
  private readonly freeFunctions: ReadonlySet<string>;
  private readonly indistinct: ReadonlySet<string>;

  constructor(
    private readonly model: Model,
    private readonly annotations: Annotations,
    private readonly lookup: Lookup,
  ) {
    this.top = topNamespaceOf(model);
    this.indistinct = indistinctInstances(model);
    this.freeFunctions = new Set(
      model.functions.flatMap(({ cpp }) => (cpp?.role === "function" ? [cpp.qualifiedName] : [])),
    );
    for (const type of [...model.records, ...model.enums].toSorted(
      (one, other) => Number(other.isOwn) - Number(one.isOwn),
    ))
      this.nameClass(type);
    for (const type of model.enums) this.nameMembers(type);
    // A macro hides an enum's member of its name, and so takes the member's place in the module.
    const memberPaths = new Set(this.values.values());
    for (const { name, cpp } of model.constants) if (!cpp && memberPaths.has(name)) this.values.set(name, name);
    for (const { name, cpp } of [...model.constants, ...model.variables])
      if (!this.values.has(name))
        this.values.set(name, this.claim(cpp ? this.scopePath(cpp) : "", cpp?.simpleName ?? name));
    for (const { name, cpp, type } of model.typedefs) {
      const isClass = (type.kind === "record" || type.kind === "enum") && this.classes.get(type.id) !== undefined;
      if (cpp && isClass && !this.typeNames.has(name))
        this.typeNames.set(name, this.claim(this.scopePath(cpp), cpp.simpleName));
    }
  }

  value(name: string): string {
    return this.values.get(name) ?? pythonName(name);
  }

  global(name: string): string {
    return this.value(name);
  }

  className(id: string): string | undefined {
    return this.classes.get(id);
  }

  typeName(name: string): string | undefined {
    return this.typeNames.get(name);
  }

  /** The path of the class or submodule that a name is declared in. */
  scopePath({ namespaces, parent }: CppName): string {
    if (parent !== undefined) return this.nameClass(this.lookup.record(parent)) ?? "";
    let scope = "";
    for (const name of namespaces.slice(namespaces[0] === this.top ? 1 : 0)) {
      const key = joinPath(scope, name);
      scope = this.namespaces.get(key) ?? this.claim(scope, name);
      this.namespaces.set(key, scope);
      this.submodules.add(scope);
    }
    return scope;
  }

  /** The path of a function that is called `name` in that scope. */
  functionPath({ name: key, cpp }: FunctionDeclaration, scope: string, name: string): string {
    const chosen = this.annotations.functions.get(key)?.name;
    if (cpp?.requestedAs !== undefined && !chosen)
      return this.groupPath(cpp.parent === undefined ? "" : scope, cpp.requestedAs);
    const path = this.groupPath(scope, chosen?.value ?? (cpp && this.indistinct.has(key) ? flatName(cpp) : name));
    if (chosen && lastName(path) !== chosen.value) throw new FerruleError(nameTaken(chosen.value, chosen.place));
    return path;
  }

  groupPath(scope: string, name: string): string {
    const key = joinPath(scope, name);
    const path = this.groups.get(key) ?? (/^__\w+__$/.test(name) ? key : this.claim(scope, name));
    this.groups.set(key, path);
    return path;
  }

  private claim(scope: string, wanted: string, rename = pythonName): string {
    const isReserved = (name: string): boolean => this.submodules.has(scope) && name === "vars";
    const path = joinPath(
      scope,
      unusedName(rename(wanted), (name) => this.taken.has(joinPath(scope, name)) || isReserved(name)),
    );
    this.taken.add(path);
    return path;
  }

  private chosenName(type: TypeDeclaration): Decision<string> | undefined {
    return type.kind === "enum" ? this.annotations.enumNames.get(type.id) : this.annotations.records.get(type.id)?.name;
  }

  /** A template instance, and a type with no name, are named after their first alias. */
  private nameAfterAlias(type: TypeDeclaration): string | undefined {
    const alias = this.model.typedefs.find(
      ({ name, cpp }) =>
        cpp &&
        cpp.parent !== type.id &&
        type.typedefs.includes(name) &&
        (cpp.parent === undefined || !type.cpp?.templateArguments),
    );
    if (!alias?.cpp) return undefined;
    const path = this.claim(alias.isOwn ? this.scopePath(alias.cpp) : "", alias.cpp.simpleName);
    this.typeNames.set(alias.name, path);
    return path;
  }

  private pathFor(type: TypeDeclaration): string | undefined {
    const { cpp, tag, namedAfter } = type;
    if (!cpp) return undefined;
    const scope = type.isOwn || cpp.parent !== undefined ? this.scopePath(cpp) : "";
    const chosen = this.chosenName(type);
    if (chosen && this.taken.has(joinPath(scope, chosen.value)))
      throw new FerruleError(nameTaken(chosen.value, chosen.place));
    if (chosen) return this.claim(scope, chosen.value);
    if (cpp.requestedAs !== undefined) return this.claim("", cpp.requestedAs);
    if (tag !== undefined)
      return this.claim(
        scope,
        this.freeFunctions.has(cpp.qualifiedName) ? `${type.kind === "enum" ? "enum" : "struct"}_${tag}` : tag,
      );
    const aliased = this.nameAfterAlias(type);
    if (aliased !== undefined || type.kind === "enum") return aliased;
    return this.claim(
      scope,
      cpp.templateArguments === undefined ? `struct_${namedAfter?.name ?? "unnamed"}` : flatName(cpp),
    );
  }

  private nameClass(type: TypeDeclaration): string | undefined {
    if (!this.classes.has(type.id)) this.classes.set(type.id, this.pathFor(type));
    return this.classes.get(type.id);
  }

  /** The members of an unscoped enum are in the scope around it too. */
  private nameMembers(type: EnumDeclaration): void {
    const own = this.classes.get(type.id);
    const scope =
      type.cpp?.isScoped && own !== undefined
        ? own
        : own !== undefined
          ? scopeOf(own)
          : type.cpp
            ? this.scopePath(type.cpp)
            : "";
    for (const { name, qualifiedName } of type.members)
      this.values.set(
        qualifiedName ?? name,
        this.claim(scope, name, (each) => enumMemberName(each, [lastName(own ?? "")])),
      );
  }
}
