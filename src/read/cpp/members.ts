/** The members of a class, whether it is written out or instantiated from a template. */
import type { Handle } from "../../clang/api.js";
import type { Cursor } from "../../clang/ast.js";
import { is, referenceQualifier, templateOf, visitInstance } from "../../clang/cpp.js";
import { CppKind, isMethodKind } from "../../clang/cpp-kinds.js";
import { classOf, textBeforeName } from "./entities.js";

export interface Base {
  readonly specifier: Cursor;
  readonly definition: Cursor;
}

export interface Members {
  /** Those that the class declares, with any access: constructors and the destructor too. */
  readonly methods: readonly Cursor[];
  readonly bases: readonly Base[];
  /** Everything in its body. For an instance that is its template's body, whose types are dependent. */
  readonly written: readonly Cursor[];
}

/** The template that a class is instantiated from. An explicit specialisation has a body of its own, and none. */
export function patternOf(record: Cursor): Cursor | undefined {
  const template = templateOf(record);
  if (template?.kind !== CppKind.ClassTemplate && template?.kind !== CppKind.PartialSpecialization) return undefined;
  const hasBody = record.children().some(({ kind }) => kind <= CppKind.Alias || kind === CppKind.Base);
  return hasBody || /^template\s*<\s*>/.test(textBeforeName(record)) ? undefined : (template.definition ?? template);
}

/** Equal for two methods if one would override or hide the other. */
export function signatureKey(method: Cursor): string {
  const type = method.type.canonical;
  const name = method.kind === CppKind.Constructor ? "" : method.name;
  const params = type.parameterTypes().map(({ key }) => key);
  return `${name}(${params.join()})${is(method, "const")}${referenceQualifier(type)}`;
}

export class MemberTable {
  private readonly known = new Map<Handle, Members>();

  of(definition: Cursor): Members {
    const members = this.known.get(definition.entity) ?? membersOf(definition);
    this.known.set(definition.entity, members);
    return members;
  }

  /** Its bases at any depth and with any access, each once. */
  ancestors(definition: Cursor): Cursor[] {
    const found = new Map([[definition.entity, definition]]);
    for (const each of found.values()) {
      for (const base of this.of(each).bases) found.set(base.definition.entity, base.definition);
    }
    return [...found.values()].slice(1);
  }
}

function membersOf(definition: Cursor): Members {
  const pattern = patternOf(definition);
  const written = (pattern ?? definition).children();
  // Of an instance's methods, those that the compiler declared come from no member of the template.
  const methods = pattern
    ? visitInstance(definition, "Methods").filter((method) => templateOf(method) !== undefined)
    : written.filter(({ kind }) => isMethodKind(kind));
  const specifiers = pattern
    ? visitInstance(definition, "BaseClasses")
    : written.filter(({ kind }) => kind === CppKind.Base);
  const bases = specifiers.flatMap((specifier) => {
    const base = classOf(specifier.type);
    return base ? [{ specifier, definition: base }] : [];
  });
  return { methods, bases, written };
}
