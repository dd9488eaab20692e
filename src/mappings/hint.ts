/** Python types for stubs and signatures. They are trees, because a name may be shadowed where it is printed. */

/** What a stub imports or defines for itself. */
export type SupportName =
  | "Any"
  | "Array"
  | "ArrayLike"
  | "Buffer"
  | "Callable"
  | "Iterator"
  | "Mapping"
  | "Memory"
  | "NDArray"
  | "Path"
  | "PathLike"
  | "Pointer"
  | "Sequence"
  | "Set"
  | "SupportsDLPack"
  | "Text"
  | "datetime"
  | "timedelta";

export type Hint =
  | { readonly kind: "none" }
  /** In `tuple[int, ...]`. */
  | { readonly kind: "ellipsis" }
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
    case "ellipsis":
      return "...";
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

/** Rebuilds a hint from its leaves up. */
export function rewriteHint(hint: Hint, rewrite: (hint: Hint) => Hint): Hint {
  const each = (hints: readonly Hint[]): Hint[] => hints.map((inner) => rewriteHint(inner, rewrite));
  if (hint.kind === "union") return rewrite(union(...each(hint.options)));
  if (hint.kind === "parameters") return rewrite({ ...hint, items: each(hint.items) });
  return rewrite("args" in hint ? { ...hint, args: each(hint.args) } : hint);
}

export function isSupport<Name extends SupportName>(
  hint: Hint,
  name: Name,
): hint is Hint & { kind: "support"; name: Name } {
  return hint.kind === "support" && hint.name === name;
}

/** Leaves out what holds for every parameter of a kind: a buffer may be a tensor, and a `Pointer` may stand in for it or for a struct. */
function withoutNoise(hint: Hint): Hint {
  if (hint.kind === "support" && hint.args.every((arg) => isSupport(arg, "Any"))) return { ...hint, args: [] };
  if (hint.kind !== "union") return hint;
  const takesMore = hint.options.some((each) => isSupport(each, "Buffer") || isSupport(each, "Callable"));
  const isOption = (target: Hint): boolean =>
    target.kind === "class" && hint.options.some((each) => each.kind === "class" && each.name === target.name);
  const isImplied = (each: Hint): boolean =>
    isSupport(each, "SupportsDLPack") ||
    (isSupport(each, "Pointer") && (takesMore ? each.args.length === 0 : each.args.some(isOption)));
  return union(...hint.options.filter((each) => !isImplied(each)));
}

/** For a report, where a type checker's precision would bury what differs between functions. */
export function printBriefly(hint: Hint): string {
  return printHint(rewriteHint(hint, withoutNoise));
}
