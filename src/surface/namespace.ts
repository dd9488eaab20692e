/** The module's attribute names. They depend on the headers alone, not on what is bound, so they stay stable. */
import { type Diagnostic, FerruleError } from "../diagnostics/diagnostic.js";
import { nameTaken } from "../diagnostics/planning.js";
import type { Annotations, Decision } from "../infer/annotations.js";
import type { EnumDeclaration, Model, RecordDeclaration } from "../model/declarations.js";
import type { Lookup } from "../model/lookup.js";
import { unusedName } from "../model/names.js";
import { distinctNames, enumMemberName, pythonName } from "./python-names.js";

type TypeDeclaration = RecordDeclaration | EnumDeclaration;

const reserved = ["ffi", "vars"];

/** `typedef struct node *node_ref` counts only if the struct has no typedef of its own, or is opaque. */
function typedefsOf(type: TypeDeclaration): readonly string[] {
  const isHandle = type.kind === "record" && (type.typedefs.length === 0 || type.fields === undefined);
  return isHandle ? [...type.typedefs, ...type.pointerTypedefs] : type.typedefs;
}

function keywordOf(type: TypeDeclaration): string {
  return type.kind === "enum" ? "enum" : type.isUnion ? "union" : "struct";
}

/** Gives the Python name for a C name. In a C++ module that is a dotted path. */
export interface Naming {
  /** The name of a function, constant, const global or enum member. */
  value(cName: string): string;
  /** The name of a global that is not const, and so is an attribute of `vars`. */
  global(cName: string): string;
  className(id: string): string | undefined;
  /** The attribute for a typedef name, or for a tag such as `struct node`. */
  typeName(cName: string): string | undefined;
}

export class Namespace implements Naming {
  private readonly taken = new Set(reserved);
  private readonly values = new Map<string, string>();
  private readonly globals = new Map<string, string>();
  private readonly classes = new Map<string, string>();
  /** By `struct tag` or typedef name. */
  private readonly typeNames = new Map<string, string>();

  constructor(
    model: Model,
    annotations: Annotations,
    private readonly lookup: Lookup,
  ) {
    const types = [...model.records, ...model.enums];
    const chosenName = (type: TypeDeclaration): Decision<string> | undefined =>
      type.kind === "enum" ? annotations.enumNames.get(type.id) : annotations.records.get(type.id)?.name;
    const renamed = model.functions.flatMap(({ name }) => {
      const chosen = annotations.functions.get(name)?.name;
      return chosen ? [{ name, chosen }] : [];
    });
    this.nameValues(model, annotations, new Set(renamed.map(({ name }) => name)));

    const globals = model.variables.filter(({ type }) => !type.isConst).map(({ name }) => name);
    for (const [index, name] of distinctNames(globals, pythonName).entries())
      this.globals.set(globals[index] ?? name, name);

    const clashes: Diagnostic[] = [];
    const choose = (chosen: Decision<string>): string => {
      if (this.taken.has(chosen.value)) clashes.push(nameTaken(chosen.value, chosen.place));
      this.taken.add(chosen.value);
      return chosen.value;
    };
    for (const { name, chosen } of renamed) this.values.set(name, choose(chosen));
    for (const type of types) {
      const chosen = chosenName(type);
      if (chosen) this.classes.set(type.id, choose(chosen));
    }
    if (clashes.length > 0) throw new FerruleError(...clashes);

    for (const type of types) for (const name of typedefsOf(type)) this.nameTypedef(type, name);
    for (const type of types) this.nameTag(type);
    this.nameSingletons(model);
    for (const type of types) this.nameClass(type);
  }

  value(cName: string): string {
    return this.values.get(cName) ?? pythonName(cName);
  }

  global(cName: string): string {
    return this.globals.get(cName) ?? pythonName(cName);
  }

  className(id: string): string | undefined {
    return this.classes.get(id);
  }

  typeName(cName: string): string | undefined {
    return this.typeNames.get(cName);
  }

  private nameValues(model: Model, annotations: Annotations, renamed: ReadonlySet<string>): void {
    const members = new Map(model.enums.flatMap((type) => type.members.map(({ name }) => [name, type] as const)));
    const functions = model.functions.filter(
      ({ name }) => !renamed.has(name) && !annotations.functions.get(name)?.skip?.value,
    );
    const globals = model.variables.filter(({ type }) => type.isConst);
    const cNames = [
      ...new Set([...[...functions, ...model.constants, ...globals].map(({ name }) => name), ...members.keys()]),
    ];
    const rename = (name: string): string => {
      const owner = members.get(name);
      return owner ? enumMemberName(name, [...owner.typedefs, owner.tag ?? ""]) : pythonName(name);
    };
    const names = distinctNames(cNames, rename, reserved);
    cNames.forEach((cName, index) => {
      const name = names[index] ?? cName;
      this.values.set(cName, name);
      this.taken.add(name);
    });
  }

  private claim(wanted: string): string {
    const name = unusedName(pythonName(wanted), (candidate) => this.taken.has(candidate));
    this.taken.add(name);
    return name;
  }

  private nameTypedef(type: TypeDeclaration, name: string): void {
    this.typeNames.set(name, this.classes.get(type.id) === name ? name : this.claim(name));
  }

  /** C passes a `mpz_t` or `jmp_buf`, an array of one struct, as that struct's address. So it names the class. */
  private nameSingletons({ typedefs }: Model): void {
    for (const { name, type } of typedefs) {
      if (type.kind !== "array" || type.length !== 1 || type.element.kind !== "record") continue;
      const { id, namedAfter } = this.lookup.record(type.element.id);
      const claimed = this.claim(name);
      this.typeNames.set(name, claimed);
      if (namedAfter?.name === name && !this.classes.has(id)) this.classes.set(id, claimed);
    }
  }

  private nameTag(type: TypeDeclaration): void {
    const { tag } = type;
    if (tag === undefined) return;
    const own =
      this.classes.get(type.id) === tag ? tag : typedefsOf(type).includes(tag) ? this.typeNames.get(tag) : undefined;
    const clashes = this.taken.has(pythonName(tag)) && !reserved.includes(tag);
    this.typeNames.set(`${keywordOf(type)} ${tag}`, own ?? this.claim(clashes ? `${keywordOf(type)}_${tag}` : tag));
  }

  private nameClass(type: TypeDeclaration): string | undefined {
    if (this.classes.has(type.id)) return this.classes.get(type.id);
    const tag = type.tag === undefined ? [] : [`${keywordOf(type)} ${type.tag}`];
    const isHandle = type.kind === "record" && type.fields === undefined;
    const pointers = typedefsOf(type).slice(type.typedefs.length);
    const candidates = [...type.typedefs, ...(isHandle ? [...pointers, ...tag] : [...tag, ...pointers])].flatMap(
      (name) => this.typeNames.get(name) ?? [],
    );
    const name = candidates.find((candidate) => !candidate.startsWith("_")) ?? candidates[0] ?? this.nameUnnamed(type);
    if (name !== undefined) this.classes.set(type.id, name);
    return name;
  }

  /** The members of an enum with no name are plain integers. */
  private nameUnnamed(type: TypeDeclaration): string | undefined {
    if (type.kind === "enum") return undefined;
    const { parent, name = "unnamed" } = type.namedAfter ?? {};
    return this.claim(`${parent === undefined ? keywordOf(type) : this.nameClass(this.lookup.record(parent))}_${name}`);
  }
}
