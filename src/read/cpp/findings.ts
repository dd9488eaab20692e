/** What has been read so far, and the rules for the names that it gets. */
import type { Cursor } from "../../clang/ast.js";
import { templateOf } from "../../clang/cpp.js";
import { CppKind, isClassKind } from "../../clang/cpp-kinds.js";
import type { CppName } from "../../model/cpp.js";
import {
  type ConstantDeclaration,
  type DeclarationKind,
  type Model,
  type Skipped,
  typesInList,
  type VariableDeclaration,
} from "../../model/declarations.js";
import type { CType } from "../../model/types.js";
import { type Entry, inOrder } from "../assemble.js";
import { typesIn } from "../declarations/reachable.js";
import { type Skip, skips } from "../skips.js";
import type { CppReaderContext } from "./context.js";
import { ownerOf } from "./entities.js";
import { type Callable, type CppFunctionDeclaration, overloadOf, readCallable, whyNotCallable } from "./functions.js";
import type { CppMacros } from "./macros.js";
import { cppSkips } from "./skips.js";

type Value = ConstantDeclaration | VariableDeclaration;

export class Findings {
  /** Every type that the findings mention. It grows while it is followed. */
  readonly mentioned = new Set<CType>();
  private readonly functions = new Map<string, Entry<CppFunctionDeclaration>>();
  private readonly values = new Map<string, Entry<Value>>();
  private readonly skipped: (Entry<Skipped> & { readonly suffix: string })[] = [];
  private readonly instantiated = new Set<unknown>();

  constructor(
    private readonly context: CppReaderContext,
    private readonly macros: CppMacros,
  ) {}

  /** `suffix` tells it from another declaration of the same name. */
  skip(cursor: Cursor, name: string, kind: DeclarationKind, skip: Skip, suffix = ""): void {
    this.skipped.push({
      cursor,
      suffix,
      value: { name, kind, place: this.context.places.of(cursor.position), ...skip },
    });
  }

  /** A template is not skipped if the model has an instance of it. */
  noteInstance(cursor: Cursor): void {
    for (let from = templateOf(cursor); from; from = templateOf(from)) this.instantiated.add(from.entity);
  }

  skipTemplate(cursor: Cursor, { qualifiedName, simpleName }: CppName): void {
    if (this.instantiated.has(cursor.entity) || cursor.name.startsWith("<deduction guide")) return;
    if (cursor.kind === CppKind.FunctionTemplate) {
      const isNameable = !/^operator\b/.test(simpleName) && simpleName !== ownerOf(cursor)?.name;
      const skip = isNameable ? cppSkips.template(qualifiedName) : cppSkips.unnameableTemplate;
      this.skip(cursor, qualifiedName, "function", skip, overloadOf(cursor));
    } else if (cursor.kind === CppKind.ClassTemplate) {
      this.skip(cursor, qualifiedName, "record", cppSkips.template(qualifiedName));
    } else if (cursor.kind === CppKind.Unexposed)
      this.skip(cursor, qualifiedName, "variable", cppSkips.unnameableTemplate);
  }

  addCallable(callable: Callable): void {
    const { cursor, name } = callable;
    const skip = this.isReplaced(name) ? skips.hiddenByMacro : whyNotCallable(callable, this.context);
    if (skip) this.skip(cursor, name.qualifiedName, "function", skip, overloadOf(cursor));
    else this.addFunction(cursor, readCallable(callable, this.context));
  }

  /** Of two that a call could not tell apart, the first is kept. */
  addFunction(cursor: Cursor, value: CppFunctionDeclaration): void {
    const { qualifiedName, overload, simpleName } = value.cpp;
    const key = `${qualifiedName}(${value.params.map(({ written }) => written).join()})${overload}`;
    if (this.functions.has(key)) return;
    const isShadowedByMacro = this.macros.defined.has(simpleName) && !!this.macros.table.get(simpleName)?.params;
    this.functions.set(key, { cursor, value: { ...value, isShadowedByMacro } });
    for (const type of typesIn(value)) this.mentioned.add(type);
  }

  addValue(cursor: Cursor, value: Value): void {
    if (value.cpp && this.isReplaced(value.cpp)) this.skip(cursor, value.name, value.kind, skips.hiddenByMacro);
    else {
      this.values.set(value.name, { cursor, value });
      const items = value.kind === "constant" ? typesInList(value.items) : [];
      for (const type of [value.type, ...items]) this.mentioned.add(type);
    }
  }

  /** `functionNames` has each function's final name by its declaration, under the class that declares it. */
  finish(): Pick<Model, "functions" | "constants" | "variables" | "skipped"> & { functionNames: Map<unknown, string> } {
    const entries = [...this.functions.values()];
    const counts = new Map<string, number>();
    for (const { value } of entries) counts.set(value.name, (counts.get(value.name) ?? 0) + 1);
    const taken = new Set(this.values.keys());
    const functionNames = new Map<unknown, string>();
    const functions = entries.map(({ cursor, value }) => {
      const { overload, parent } = value.cpp;
      const exact = `(${value.params.map(({ written }) => written).join(", ")})`;
      const isOverloaded = counts.get(value.name) !== 1;
      const readable = isOverloaded ? value.name + overload : value.name;
      const name = taken.has(readable) ? value.name + exact : readable;
      taken.add(name);
      const owner = parent === undefined ? undefined : this.context.names.withId(parent).cursor;
      if (owner?.entity === ownerOf(cursor)?.entity || !functionNames.has(cursor.entity)) {
        functionNames.set(cursor.entity, name);
      }
      const hasAddress = value.hasAddress && !isOverloaded && !this.hasNamesake(cursor);
      return { cursor, value: { ...value, name, hasAddress } };
    });
    for (const name of counts.keys()) taken.add(name);
    const skipped = this.skipped.flatMap(({ cursor, value, suffix }) => {
      const name = [value.name, value.name + suffix, `${value.name}<>${suffix}`]
        .slice(0, suffix === "" ? 1 : undefined)
        .find((each) => !taken.has(each));
      if (name === undefined) return [];
      taken.add(name);
      return [{ cursor, value: { ...value, name } }];
    });
    const values = inOrder(this.values.values(), this.context);
    return {
      functions: inOrder(functions, this.context),
      constants: values.filter((each) => each.kind === "constant"),
      variables: values.filter((each) => each.kind === "variable"),
      skipped: inOrder(skipped, this.context),
      functionNames,
    };
  }

  private isReplaced({ simpleName }: CppName): boolean {
    return this.macros.defined.has(simpleName) && this.macros.table.replacesName(simpleName);
  }

  /** An overload that is not in the model, such as a private or deleted one, still makes `&name` ambiguous. */
  private hasNamesake(cursor: Cursor): boolean {
    const { declarations, members } = this.context;
    const owner = ownerOf(cursor);
    const { entity } = templateOf(cursor) ?? cursor;
    const isOther = (other: Cursor): boolean => other.entity !== entity && other.entity !== cursor.entity;
    if (owner && isClassKind(owner.kind)) {
      return members.of(owner).written.some((other) => other.name === cursor.name && isOther(other));
    }
    const namesakes = declarations.named.get(cursor.name) ?? [];
    return namesakes.some((other) => isOther(other) && ownerOf(other)?.entity === owner?.entity);
  }
}
