/** Prints what a module or a class holds, and so its classes, to any depth. */
import { none } from "../../mappings/hint.js";
import type { CallablePlan } from "../../plan/cpp/plan.js";
import type { ClassPlan } from "../../plan/plan.js";
import { lastName, scopeOf } from "../../surface/cpp/naming.js";
import { isMangled } from "../../surface/python-names.js";
import type { Writer } from "../writer.js";
import { writeDefinition, writeFunction } from "./functions.js";
import type { Speller, StubNames } from "./names.js";
import { narrowestFirst, type Overload, writeOverloads } from "./overloads.js";
import type { StubScope, StubScopes } from "./scopes.js";
import { writeAnnotated, writeEnum, writeField } from "./values.js";

type StubClass = StubScope["classes"][number];

/** What a scope defines, leaving out a module's `vars`. */
export function namesIn({ variables: _, ...scope }: StubScope): string[] {
  const members = scope.enums.flatMap((each) => (each.isScoped ? [] : each.members));
  return [...Object.values(scope).flat(), ...members].map(({ name }) => lastName(name));
}

export function memberNames({ fields, shortcuts, methods }: ClassPlan, scope: StubScope): string[] {
  return [
    ...[...fields, ...shortcuts, ...methods, ...scope.variables].map(({ name }) => lastName(name)),
    ...namesIn(scope),
  ];
}

function overloadsOf({ overloads }: CallablePlan, hasSelf: boolean): Overload[] {
  return overloads.map(({ function: { signature, isMethod, doc, deprecation } }) => ({
    signature: { ...signature, parameters: signature.parameters.slice(isMethod && hasSelf ? 1 : 0) },
    doc,
    deprecation,
  }));
}

function constructorsOf({ cpp, isComplete, parameters }: StubClass): Overload[] {
  if (!cpp) return isComplete ? [{ signature: { parameters, returns: none } }] : [];
  const declared = cpp.constructors ? overloadsOf(cpp.constructors, false) : [];
  if (!cpp.aggregateFields) return declared;
  const byField = cpp.aggregateFields.map((field) => ({ ...field, passing: "either" as const, default: "..." }));
  return [
    ...declared.filter(({ signature }) => signature.parameters.length > 0),
    { signature: { parameters: byField, returns: none } },
  ];
}

export class ScopePrinter {
  private readonly classes: ReadonlyMap<string, StubClass>;

  constructor(
    private readonly writer: Writer,
    private readonly scopes: StubScopes,
    private readonly names: StubNames,
  ) {
    this.classes = new Map(
      scopes.all.flatMap(({ classes }) =>
        classes.flatMap((each) => [
          [each.name, each],
          [`id ${each.id}`, each],
        ]),
      ),
    );
  }

  /** A type checker has to have met a class's own types before it meets their names in that class. */
  writeTypes(scope: StubScope, speller: Speller): void {
    const constants = new Set(scope.constants.map(({ name }) => lastName(name)));
    for (const each of scope.enums) writeEnum(this.writer, each, constants, speller);
    for (const each of scope.classes) if (this.isStatable(each)) this.writeClass(each, speller);
  }

  writeValues(scope: StubScope, isClass: boolean, speller: Speller): void {
    const { writer } = this;
    const gap = (): void => (isClass ? undefined : writer.gap());
    gap();
    for (const { name, hint, doc } of scope.constants.filter(this.isStatable))
      writeAnnotated(writer, lastName(name), `${speller.name("Final")}[${speller.hint(hint)}]`, doc);
    gap();
    for (const { name, className } of scope.aliases.filter(this.isStatable)) {
      // A type checker cannot look into a class while it is still reading that class's aliases.
      const isSibling = scopeOf(className) === scopeOf(name);
      const target = isSibling ? lastName(className) : speller.hint({ kind: "class", name: className });
      writer.line(`${lastName(name)}${isClass ? `: ${speller.name("TypeAlias")}` : ""} = ${target}`);
    }
    for (const each of scope.functions) {
      gap();
      writeFunction(writer, each.name, each, false, speller);
    }
    for (const each of scope.callables.filter(this.isStatable)) {
      gap();
      this.writeCallable(each, isClass, speller);
    }
  }

  /** A module's names are never mangled. */
  private isStatable = ({ name }: { name: string }): boolean =>
    !this.classes.has(scopeOf(name)) || !isMangled(lastName(name));

  private writeCallable(callable: CallablePlan, isInClass: boolean, speller: Speller): void {
    const name = lastName(callable.path);
    const role = callable.isMethod ? "method" : isInClass ? "static" : "function";
    if (callable.overloads.length === 0) this.writer.line(`${name}: ${speller.name("ClassVar")}[None]`);
    else writeOverloads(this.writer, name, this.ordered(overloadsOf(callable, callable.isMethod)), role, speller);
  }

  private ordered(overloads: readonly Overload[]): Overload[] {
    return narrowestFirst(overloads, (name) => this.ancestorsOf(this.classes.get(name)).length);
  }

  private basesOf(plan: StubClass | undefined): StubClass[] {
    return (plan?.cpp?.bases ?? []).flatMap(({ id }) => this.classes.get(`id ${id}`) ?? []);
  }

  private ancestorsOf(plan: StubClass | undefined): StubClass[] {
    return this.basesOf(plan).flatMap((base) => [base, ...this.ancestorsOf(base)]);
  }

  private isClosable(plan: StubClass): boolean {
    return plan.destructorRef !== undefined || plan.cpp?.isClosable === true;
  }

  private baseList(plan: StubClass, members: ReadonlySet<string>, speller: Speller): string[] {
    const { cpp, isComplete, isPlainData } = plan;
    const bases = this.basesOf(plan);
    const implied = bases.flatMap((base) => this.ancestorsOf(base));
    const isStruct = isComplete && (!cpp || cpp.comparesFields);
    const isClosable = this.isClosable(plan) && !this.ancestorsOf(plan).some((base) => this.isClosable(base));
    return [
      ...bases.filter((base) => !implied.includes(base)).map(({ name }) => speller.hint({ kind: "class", name })),
      ...(isStruct ? [speller.name(isPlainData && !members.has("from_bytes") ? "PlainStruct" : "Struct")] : []),
      ...(cpp?.isValue && !isStruct ? [speller.name("Exporter")] : []),
      ...(cpp && !(cpp.isValue && isPlainData) && bases.length === 0 ? [speller.name("Copyable")] : []),
      ...(isClosable ? [speller.name("Closable")] : []),
      ...(this.scopes.at(plan.name).variables.length > 0 ? [`metaclass=${speller.name("Class")}`] : []),
    ];
  }

  private writeClass(plan: StubClass, outer: Speller): void {
    const { writer } = this;
    const { cpp } = plan;
    const scope = this.scopes.at(plan.name);
    const members = new Set(memberNames(plan, scope));
    // A nested class may mention a later one, which only an alias outside them both can name.
    const enclosing = this.classes.has(scopeOf(plan.name)) ? [plan.name.replace(/\..*/, "")] : [];
    const inner = this.names.within(new Set([...members, ...enclosing, "close"]));
    const bases = this.baseList(plan, members, outer);
    writer.gap();
    if (!cpp || cpp.isValue) writer.line(`@${outer.name(plan.isComplete ? "disjoint_base" : "final")}`);
    writeDefinition(writer, `class ${lastName(plan.name)}${bases.length > 0 ? `(${bases.join(", ")})` : ""}`, plan.doc);
    writer.indented(() => {
      this.writeTypes(scope, inner);
      for (const field of [...plan.fields, ...plan.shortcuts, ...scope.properties]) writeField(writer, field, inner);
      for (const { name, hint, doc } of scope.variables)
        writeAnnotated(writer, lastName(name), `${inner.name("ClassVar")}[${inner.hint(hint)}]`, doc);
      writeOverloads(writer, "__init__", this.ordered(constructorsOf(plan)), "method", inner);
      if (this.isClosable(plan) && !members.has("close")) writer.line("def close(self, /) -> None: ...");
      if (cpp?.isValue && !cpp.comparesFields && plan.isPlainData && !members.has("from_bytes"))
        writer.line(inner.fill("@{classmethod}\ndef from_bytes(cls, data: {Buffer}, /) -> {Self}: ..."));
      for (const method of plan.methods)
        if (!isMangled(method.name)) writeFunction(writer, method.name, method.function, true, inner);
      this.writeValues(scope, true, inner);
    });
    writer.gap();
  }
}
