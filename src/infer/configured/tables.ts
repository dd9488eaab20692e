/** Finds the declarations that each `[function.F]` and `[type.T]` table is about. */
import picomatch from "picomatch";
import type { Config, FunctionTable, TypeTable } from "../../config/config.js";
import { choicesFor } from "../../config/nearest.js";
import {
  emptyGlob,
  misfit,
  needsCpp,
  tableForSkipped,
  tableForUnselected,
  unknownFunction,
  unknownType,
} from "../../diagnostics/config.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import type { Declared } from "../../evidence/declared.js";
import type { EnumDeclaration, Model, RecordDeclaration } from "../../model/declarations.js";
import { type CType, calleeOf, type FunctionType, targetOf } from "../../model/types.js";
import { cppFunctionTables } from "../cpp/function-tables.js";
import { cppTypeTargets } from "../cpp/type-tables.js";
import { objection } from "../fit/check.js";
import type { Ledger } from "./ledger.js";
import type { TypeTarget } from "./type-target.js";

const KEYS_OF_KIND = {
  record: { keys: ["name", "free", "fields"], is: "a struct or union" },
  enum: { keys: ["name"], is: "an enum" },
  callback: { keys: ["params", "returns"], is: "a function-pointer typedef" },
} as const;

/** Every list of tables runs from the weakest to the one that wins. */
export class Tables {
  /** The function-pointer typedefs that have a table. */
  readonly callbackTypes: { readonly table: TypeTable; readonly signature: FunctionType }[] = [];
  private readonly functions = new Map<string, FunctionTable[]>();
  private readonly types = new Map<string, TypeTable[]>();

  constructor(config: Config | undefined, declared: Declared, ledger: Ledger) {
    if (declared.model.language === "c++") {
      this.functions = cppFunctionTables(config?.functions ?? [], declared, ledger);
      for (const table of config?.types ?? []) this.addCppType(table, declared, ledger);
      return;
    }
    const byStrength = config?.functions.toSorted((a, b) => specificity(a.key) - specificity(b.key)) ?? [];
    for (const table of byStrength) {
      const matches = isGlob(table.key) ? [...declared.functions.keys()].filter(matcher(table.key)) : [table.key];
      const names = matches.filter((name) => declared.functions.has(name));
      if (names.length === 0) ledger.report(unmatchedFunction(table, declared));
      for (const name of names) this.functions.set(name, [...this.ofFunction(name), table]);
    }
    const targets = typeTargets(declared.model);
    for (const table of config?.types ?? []) {
      const target = targets.get(table.key.trim().replace(/\s+/g, " "));
      const faults = target ? foreignKeys(table, target) : [unmatchedType(table, [...targets.keys()], declared.model)];
      for (const fault of faults) ledger.report(fault);
      if (target) this.types.set(`${target.kind} ${target.id}`, [...this.ofType(target.kind, target.id), table]);
      if (target?.kind === "callback") this.callbackTypes.push({ table, signature: target.signature });
    }
  }

  private addCppType(table: TypeTable, declared: Declared, ledger: Ledger): void {
    const targets = cppTypeTargets(table, declared);
    const faults = "code" in targets ? [targets] : targets.slice(0, 1).flatMap((first) => foreignKeys(table, first));
    for (const fault of faults) ledger.report(fault);
    for (const target of "code" in targets ? [] : targets) {
      this.types.set(`${target.kind} ${target.id}`, [...this.ofType(target.kind, target.id), table]);
      if (target.kind === "callback") this.callbackTypes.push({ table, signature: target.signature });
    }
  }

  ofFunction(name: string): readonly FunctionTable[] {
    return this.functions.get(name) ?? [];
  }

  ofType(kind: TypeTarget["kind"], id: string): readonly TypeTable[] {
    return this.types.get(`${kind} ${id}`) ?? [];
  }

  /** The tables of every typedef that a function pointer's type goes through. */
  ofCallback(type: CType): TypeTable[] {
    const typedefs = [...type.typedefs, ...(calleeOf(type)?.typedefs ?? [])];
    return typedefs.toReversed().flatMap((name) => this.ofType("callback", name));
  }
}

/** `area(double *)` is one C++ overload, not a pattern. */
export function isGlob(key: string): boolean {
  return /[*?[{]/.test(key) && !key.includes("(");
}

function matcher(key: string): (name: string) => boolean {
  if (!isGlob(key)) return (name) => name === key;
  const matches = picomatch(key);
  return (name) => matches(name);
}

/** A name beats any glob; among globs, the one that spells out more. */
function specificity(key: string): number {
  return isGlob(key) ? key.replace(/[*?]|\[.*?\]|\{.*?\}/g, "").length : Number.MAX_SAFE_INTEGER;
}

function unmatchedFunction({ key, place }: FunctionTable, declared: Declared): Diagnostic {
  const { model } = declared;
  const matches = matcher(key);
  const skipped = model.skipped.find(({ name, kind }) => (kind === "function" || kind === "macro") && matches(name));
  if (skipped) return tableForSkipped(place, skipped.name, skipped.reason, skipped.remedy);
  const unselected = [...declared.names].find((name) => matches(name) && declared.mayBeFunction(name));
  if (unselected !== undefined) return tableForUnselected(place, unselected);
  if (key.includes("::") || key.includes("(")) return needsCpp(place, key);
  const choices = choicesFor(key.replaceAll("*", ""), [...declared.functions.keys()]);
  return isGlob(key) ? emptyGlob(place, key, choices) : unknownFunction(place, key, choices);
}

function unmatchedType({ key, place }: TypeTable, known: readonly string[], model: Model): Diagnostic {
  const skipped = model.skipped.find(({ name, kind }) => name === key && ["record", "enum", "typedef"].includes(kind));
  if (skipped) return tableForSkipped(place, key, skipped.reason, skipped.remedy);
  if (model.typedefs.some(({ name }) => name === key)) {
    const remedy = "describe the parameters and fields that have this type instead";
    const because = "only a struct, union, enum or function pointer takes settings";
    return misfit(place, `[type.${key}]`, "this typedef", objection(because, remedy));
  }
  return key.includes("::") ? needsCpp(place, key) : unknownType(place, key, choicesFor(key, known));
}

function foreignKeys(table: TypeTable, { kind }: TypeTarget): Diagnostic[] {
  const { keys, is } = KEYS_OF_KIND[kind];
  const present = { ...table.settings, fields: table.fields[0], params: table.params[0], returns: table.returns };
  const fault = objection(`it is ${is}`, `its table takes ${keys.map((key) => `\`${key}\``).join(", ")}`);
  return Object.entries(present).flatMap(([key, setting]) =>
    setting && !keys.some((allowed) => allowed === key) ? [misfit(setting.place, key, `\`${table.key}\``, fault)] : [],
  );
}

/** Typedef names go in last, because they are what a bare name means in C. */
function typeTargets(model: Model): Map<string, TypeTarget> {
  const targets = new Map<string, TypeTarget>();
  const tagged: readonly (RecordDeclaration | EnumDeclaration)[] = [...model.records, ...model.enums];
  for (const declaration of tagged) {
    const { kind, id, tag } = declaration;
    const keyword = declaration.kind === "enum" ? "enum" : declaration.isUnion ? "union" : "struct";
    if (tag !== undefined) targets.set(tag, { kind, id }).set(`${keyword} ${tag}`, { kind, id });
  }
  for (const declaration of tagged) {
    const pointers = declaration.kind === "record" ? declaration.pointerTypedefs : [];
    for (const name of [...declaration.typedefs, ...pointers]) {
      targets.set(name, { kind: declaration.kind, id: declaration.id });
    }
  }
  for (const { name, type } of model.typedefs) {
    const signature = type.kind === "function" ? type : calleeOf(type);
    // `typedef struct number number_t[1]` is how some libraries pass a struct by reference.
    const inner = type.kind === "array" && type.length === 1 ? type.element : targetOf(type);
    const named = inner?.kind === "record" ? inner : type;
    if (signature) targets.set(name, { kind: "callback", id: name, signature });
    else if (named.kind === "record" || named.kind === "enum") targets.set(name, { kind: named.kind, id: named.id });
  }
  return targets;
}
