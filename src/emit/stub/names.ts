/** Spells names in a stub, where a C name may hide a built-in or an import, and a field may hide a class. */

import { type Hint, isSupport, type NamedHint, printHint, rewriteHint, support, union } from "../../mappings/hint.js";
import { unusedName } from "../../model/names.js";

/** Where each name comes from. One that is not listed is a built-in. */
const homes: Readonly<Record<string, string>> = {
  "collections.abc": "Callable Iterator Mapping Sequence Set",
  datetime: "datetime timedelta",
  enum: "IntEnum",
  "numpy.typing": "ArrayLike NDArray",
  os: "PathLike",
  pathlib: "Path",
  typing: "Any ClassVar Final Generic NamedTuple Protocol TypeAlias TypeVar final overload type_check_only",
  typing_extensions: "Buffer Never Self deprecated disjoint_base",
};
/** What the stub defines for itself, under a name with a leading underscore. */
const ownNames = new Set(
  "Class Closable Copyable Exporter Field Memory PlainStruct Struct SupportsDLPack Text Type Vars T P".split(" "),
);

function homeOf(name: string): string {
  return Object.keys(homes).find((home) => homes[home]?.split(" ").includes(name)) ?? "builtins";
}

/** Gives the unions that most pointer parameters take their short names. */
function abbreviated(hint: Hint): Hint {
  if (hint.kind !== "union") return hint;
  const { options } = hint;
  const buffer = options.find((each) => isSupport(each, "Buffer"));
  const pointer = options.find((each) => isSupport(each, "Pointer"));
  const [element] = pointer?.args ?? [];
  if (!buffer || !pointer || !element) return hint;
  const replaced = (parts: readonly (Hint | undefined)[], short: Hint): Hint | undefined =>
    parts.includes(undefined) ? undefined : union(short, ...options.filter((each) => !parts.includes(each)));
  const str = options.find((each) => each.kind === "builtin" && each.name === "str");
  const path = isSupport(element, "Any") ? options.find((each) => isSupport(each, "PathLike")) : undefined;
  const tensor = options.find((each) => isSupport(each, "SupportsDLPack"));
  return (
    replaced([str, buffer, path, pointer], support("Text")) ??
    replaced([buffer, tensor, pointer], support("Memory", element)) ??
    hint
  );
}

export interface Speller {
  /** A built-in, an import, or one of the stub's own definitions. */
  name(name: string): string;
  hint(hint: Hint): string;
  /** `{int}` in the text stands for `name("int")`. */
  fill(template: string): string;
}

export class StubNames {
  private readonly imports = new Map<string, Set<string>>();
  private readonly secondNames = new Map<string, string>();
  private numpy: string | undefined;

  /** `everyName` also holds the members of all classes. A submodule reaches classes through the module `root`. */
  constructor(
    private readonly moduleNames: ReadonlySet<string>,
    private readonly everyName: ReadonlySet<string>,
    private readonly root: string | undefined,
  ) {}

  /** For use among the given members of a class, or with none at module level. */
  within(members: ReadonlySet<string> = new Set()): Speller {
    const prefix = this.root === undefined ? "" : `${this.unused("_root")}.`;
    const name = (wanted: string): string =>
      ownNames.has(wanted)
        ? `${wanted === "Vars" ? "" : prefix}${this.unused(`_${wanted}`)}`
        : this.imported(wanted, members.has(wanted) || this.moduleNames.has(wanted));
    const attribute = (path: string): string =>
      (prefix === "" || path.includes(".")) && members.has(path.replace(/\..*/, ""))
        ? this.secondName(`${prefix}${path}`)
        : `${prefix}${path}`;
    const nameOf = (hint: NamedHint): string => {
      if (hint.kind === "class") return attribute(hint.name);
      if (hint.kind === "numpy") return `${this.importedNumpy()}.${hint.name}`;
      return hint.name === "Pointer" || hint.name === "Array" ? `${attribute("ffi")}.${hint.name}` : name(hint.name);
    };
    return {
      name,
      hint: (hint) => printHint(rewriteHint(hint, abbreviated), nameOf),
      fill: (template) => template.replace(/^\n/, "").replace(/\{(\w+)\}/g, (_, wanted: string) => name(wanted)),
    };
  }

  /** Complete once the rest of the stub has been written. */
  get importLines(): string[] {
    const remark = (home: string): string =>
      home.startsWith("numpy") ? "  # type: ignore[import-not-found, unused-ignore]" : "";
    const lines = [...this.imports].map(
      ([home, names]) => `from ${home} import ${[...names].sort().join(", ")}${remark(home)}`,
    );
    return [
      ...(this.numpy ? [`import numpy as ${this.numpy}${remark("numpy")}`] : []),
      ...lines.sort(),
      ...(this.root === undefined ? [] : [`import ${this.root} as ${this.unused("_root")}`]),
    ];
  }

  /** Defines the other names of the classes that some scope hides. */
  get aliasLines(): string[] {
    return [...this.secondNames].map(([name, second]) => `${second} = ${name}`);
  }

  private unused(wanted: string): string {
    return unusedName(wanted, (candidate) => this.everyName.has(candidate));
  }

  private imported(name: string, isHidden: boolean): string {
    const home = homeOf(name);
    if (home === "builtins" && !isHidden) return name;
    const alias = isHidden ? this.unused(`_py_${name}`) : name;
    this.imports.set(home, (this.imports.get(home) ?? new Set()).add(isHidden ? `${name} as ${alias}` : name));
    return alias;
  }

  private importedNumpy(): string {
    this.numpy ??= this.unused("np");
    return this.numpy;
  }

  private secondName(name: string): string {
    const second = this.unused(`_class_${name.replaceAll(".", "_")}`);
    this.secondNames.set(name, second);
    return second;
  }
}
