/** Python types for stubs and signatures. They are trees, because a name may be shadowed where it is printed. */

/** What a stub imports or defines for itself. */
export type SupportName =
  | "Any"
  | "Array"
  | "ArrayLike"
  | "Buffer"
  | "Callable"
  | "NDArray"
  | "PathLike"
  | "Pointer"
  | "Sequence"
  | "SupportsDLPack";

export type Hint =
  | { readonly kind: "none" }
  | { readonly kind: "builtin"; readonly name: string; readonly args: readonly Hint[] }
  | { readonly kind: "support"; readonly name: SupportName; readonly args: readonly Hint[] }
  /** A class of the module. */
  | { readonly kind: "class"; readonly name: string }
  | { readonly kind: "numpy"; readonly name: string }
  | { readonly kind: "union"; readonly options: readonly Hint[] }
  /** A `Callable`'s parameter list. */
  | { readonly kind: "parameters"; readonly items: readonly Hint[] };

export const none: Hint = { kind: "none" };

export function builtin(name: string, ...args: readonly Hint[]): Hint {
  return { kind: "builtin", name, args };
}

export function support(name: SupportName, ...args: readonly Hint[]): Hint {
  return { kind: "support", name, args };
}

export const anything = support("Any");

export function union(...hints: readonly (Hint | false | undefined)[]): Hint {
  const flat = hints.flatMap((hint) => (!hint ? [] : hint.kind === "union" ? hint.options : [hint]));
  const options = [...new Map(flat.map((hint) => [JSON.stringify(hint), hint])).values()];
  const [first] = options;
  return first && options.length === 1 ? first : { kind: "union", options };
}

/** No value is `None`, one is itself, and several are a tuple. */
export function bundle(hints: readonly Hint[]): Hint {
  const [first] = hints;
  return hints.length > 1 ? builtin("tuple", ...hints) : (first ?? none);
}

export function nested(wrap: (inner: Hint) => Hint, depth: number, innermost: Hint): Hint {
  return depth <= 0 ? innermost : wrap(nested(wrap, depth - 1, innermost));
}

export type NamedHint = Extract<Hint, { name: string }>;

/** As a reader would write it, unless `nameOf` has to avoid a clash. */
export function printHint(hint: Hint, nameOf: (hint: NamedHint) => string = ({ name }) => name): string {
  const list = (hints: readonly Hint[]): string => hints.map((each) => printHint(each, nameOf)).join(", ");
  switch (hint.kind) {
    case "none":
      return "None";
    case "class":
    case "numpy":
      return nameOf(hint);
    case "builtin":
    case "support":
      return hint.args.length === 0 ? nameOf(hint) : `${nameOf(hint)}[${list(hint.args)}]`;
    case "union":
      return hint.options.map((option) => printHint(option, nameOf)).join(" | ");
    case "parameters":
      return `[${list(hint.items)}]`;
  }
}
