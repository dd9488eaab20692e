/** Spells hints in a stub, where a C name may hide a built-in, or a field may hide a class. */
import { type Hint, type NamedHint, printHint, type SupportName } from "../../mappings/hint.js";

const supportNames: Readonly<Record<SupportName, string>> = {
  Any: "_t.Any",
  Array: "_Array",
  ArrayLike: "_npt.ArrayLike",
  Buffer: "_te.Buffer",
  Callable: "_abc.Callable",
  NDArray: "_npt.NDArray",
  PathLike: "_os.PathLike",
  Pointer: "_Pointer",
  Sequence: "_abc.Sequence",
  SupportsDLPack: "_SupportsDLPack",
};

export class StubNames {
  /** Classes that some scope hides, and that therefore need a second name. */
  readonly hiddenClasses = new Set<string>();

  constructor(private readonly moduleNames: ReadonlySet<string>) {}

  /** For use among the given members of a class, or with none at module level. */
  within(members: ReadonlySet<string> = new Set()): Speller {
    const builtin = (name: string): string => (members.has(name) || this.moduleNames.has(name) ? `_b.${name}` : name);
    const nameOf = (hint: NamedHint): string => {
      if (hint.kind === "builtin") return builtin(hint.name);
      if (hint.kind === "support") return supportNames[hint.name];
      if (hint.kind === "numpy") return `_np.${hint.name}`;
      if (!members.has(hint.name)) return hint.name;
      this.hiddenClasses.add(hint.name);
      return secondName(hint.name);
    };
    return { builtin, nameOf, hint: (hint) => printHint(hint, nameOf) };
  }
}

export interface Speller {
  builtin(name: string): string;
  nameOf(hint: NamedHint): string;
  hint(hint: Hint): string;
}

export function secondName(className: string): string {
  return `_Class_${className}`;
}

/** A docstring whose value is `text`, whatever that holds. */
export function pythonDocstring(text: string): string {
  const escaped = [...text.replace(/\\|"(?="|$)/g, "\\$&")].map((character) => {
    const code = character.codePointAt(0) ?? 0;
    const isControl =
      (code < 0x20 && character !== "\n" && character !== "\t") ||
      (code >= 0x7f && code < 0xa0) ||
      code === 0x2028 ||
      code === 0x2029;
    return isControl ? `\\u${code.toString(16).padStart(4, "0")}` : character;
  });
  return `"""${escaped.join("")}${text.includes("\n") ? "\n" : ""}"""`;
}
