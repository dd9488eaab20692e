/** What Python allows as a name. */
import { unusedName } from "../model/names.js";

const keywords = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for from global if
  import in is lambda nonlocal not or pass raise return try while with yield __debug__`.split(/\s+/),
);

function isSpecial(name: string): boolean {
  return /^__[^_](.*[^_])?__$/.test(name);
}

/** Inside `class C`, Python reads `__pad` as `_C__pad`, so a stub cannot declare such a name. */
export function isMangled(name: string): boolean {
  return name.startsWith("__") && !name.endsWith("__");
}

/** The C name, unless Python reserves it. Python normalises identifiers in source, so the attribute has to match. */
export function pythonName(cName: string): string {
  const name = cName.normalize("NFKC").replaceAll("$", "_");
  return keywords.has(name) || isSpecial(name) ? `${name}_` : name;
}

/** Python's `enum` also reserves `mro`, names like `_value_`, and private names like `_Colour__x` in `Colour`. */
export function enumMemberName(cName: string, enumNames: readonly string[]): string {
  const name = pythonName(cName);
  if (enumNames.some((owner) => name.startsWith(`_${owner}__`))) return name.replace(/_?_?$/, "__");
  return name === "mro" || /^_[^_](.*[^_])?_$/.test(name) ? `${name}_` : name;
}

export function parameterName(cName: string | undefined, index: number): string {
  const bare = cName?.replace(/^_+/, "") ?? "";
  if (bare === "") return `arg${index + 1}`;
  return pythonName(/^\d/.test(bare) ? `arg${bare}` : bare);
}

/** Distinct names for one scope. A name that needs no change keeps it, even if a changed one would want it. */
export function distinctNames(
  cNames: readonly string[],
  rename: (cName: string, index: number) => string,
  reserved: Iterable<string> = [],
): string[] {
  const taken = new Set(reserved);
  const claim = (name: string): string => {
    const free = unusedName(name, (candidate) => taken.has(candidate));
    taken.add(free);
    return free;
  };
  const wanted = cNames.map(rename);
  const unchanged = wanted.map((name, index) => (name === cNames[index] && !taken.has(name) ? claim(name) : undefined));
  return wanted.map((name, index) => unchanged[index] ?? claim(name));
}
