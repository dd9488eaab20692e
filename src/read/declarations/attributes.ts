/**
 * Reads attributes, most of which libclang hides or drops. A separate parse repeats each `__attribute__` as an
 * annotation that holds its text. Nothing else is taken from that parse, so the trick cannot change a layout.
 */
import type { Cursor } from "../../clang/ast.js";
import type { Position } from "../../clang/files.js";
import { CursorKind } from "../../clang/kinds.js";
import type { Attribute } from "../../model/types.js";
import { distinctAttributes, gnuAttributes, leadingAttribute, salAttributes } from "../text/attribute-text.js";
import { tokenize } from "../text/tokens.js";
import type { UnitIndex } from "../unit-index.js";

const MARK = "ferrule:";
const LONGEST_ATTRIBUTE = 300;

/** These are arguments, not text, so that positions in the preamble are the same in every parse. */
export const ANNOTATING_ARGS: readonly string[] = [
  "-DFERRULE_QUOTE_(...)=#__VA_ARGS__",
  `-D__attribute__(x)=__attribute__(x) __attribute__((__annotate__("${MARK}" FERRULE_QUOTE_(x))))`,
  "-D__attribute=__attribute__",
  // Headers ask before they use `access`, which only GCC has.
  "-D__has_attribute(x)=(__has_c_attribute(__gnu__::x) || __has_c_attribute(_Clang::x) || FERRULE_HAS_##x)",
  ...["access", "counted_by", "sized_by"].flatMap((name) => [`-DFERRULE_HAS_${name}`, `-DFERRULE_HAS___${name}__`]),
];

/** Undoes the annotating for text that follows the preamble. */
export const END_ANNOTATING = "#undef __attribute__\n#undef __attribute\n";

/** The tokens where each attribute that Clang kept is written, for those that start with `opening`. */
function writtenAttributes(cursor: Cursor, opening: RegExp): string[][] {
  return cursor.attributes(CursorKind.OtherAttribute).flatMap(({ spelledStart: at }) => {
    const text = at?.file.bytes.slice(at.offset, at.offset + LONGEST_ATTRIBUTE) ?? "";
    return opening.test(text) ? [tokenize(text)] : [];
  });
}

export function isTransparentUnion(definition: Cursor): boolean {
  return writtenAttributes(definition, /^(\w+::)?_*transparent_union/).length > 0;
}

function annotations(cursor: Cursor | undefined): Attribute[] {
  const texts = cursor?.attributes(CursorKind.Annotation).map(({ name }) => name) ?? [];
  return texts.filter((text) => text.startsWith(MARK)).flatMap((text) => gnuAttributes(text.slice(MARK.length)));
}

function fieldKey({ name, position }: Cursor): string {
  return `${position?.file.realPath}:${position?.offset}:${name}`;
}

/** The text before a name, back to the punctuation that starts its declaration. */
function textBefore(position: Position | undefined): string {
  if (!position) return "";
  const { bytes } = position.file;
  const window = bytes.slice(Math.max(0, position.offset - LONGEST_ATTRIBUTE), position.offset);
  if (!/\b_[A-Z]\w*_\b/.test(window)) return "";
  const text = window.replace(/\/\*[\s\S]*?\*\/|\/\/.*|^[ \t]*#(\\\r?\n|.)*/gm, " ").replace(/^[\s\S]*\*\//, " ");
  let depth = 0;
  for (let at = text.length - 1; at >= 0; at--) {
    const character = text[at] ?? "";
    // The parenthesis of `(*name)` is part of the declarator.
    if (character === "(" && depth === 0 && /^\(\s*\*[\s*\w]*$/.test(text.slice(at))) continue;
    if (character === ")") depth++;
    else if (character === "(" ? depth-- === 0 : depth === 0 && ";,{}".includes(character)) return text.slice(at + 1);
  }
  return text;
}

/** Those that need no annotating: `[[gnu::nonnull]]` and SAL. */
export function visibleAttributes(cursor: Cursor): Attribute[] {
  const scoped = writtenAttributes(cursor, /^\w+\s*::/);
  return [...scoped.flatMap((tokens) => leadingAttribute(tokens) ?? []), ...salAttributes(textBefore(cursor.position))];
}

export class Attributes {
  private readonly functions = new Map<string, Attribute[]>();
  private fields: Map<string, Cursor> | undefined;

  constructor(private readonly annotated: UnitIndex) {}

  ofFunction(name: string, declarations: readonly Cursor[]): Attribute[] {
    let found = this.functions.get(name);
    if (!found) {
      const annotated = this.annotated.functions.get(name) ?? [];
      found = distinctAttributes([...annotated.flatMap(annotations), ...declarations.flatMap(visibleAttributes)]);
      this.functions.set(name, found);
    }
    return found;
  }

  /** The GNU attributes of each parameter of a function. */
  ofParameters(name: string): Attribute[][] {
    const lists = (this.annotated.functions.get(name) ?? []).map((cursor) => cursor.parameters().map(annotations));
    const longest = lists.reduce((best, other) => (other.length > best.length ? other : best), []);
    return longest.map((_, at) => lists.flatMap((list) => list[at] ?? []));
  }

  ofField(field: Cursor): Attribute[] {
    if (!this.fields) {
      const all = this.annotated.tags.flatMap((tag) => tag.children(CursorKind.Field));
      const marked = all.filter((each) => each.attributes(CursorKind.Annotation).length > 0);
      this.fields = new Map(marked.map((each) => [fieldKey(each), each]));
    }
    return distinctAttributes([...annotations(this.fields.get(fieldKey(field))), ...visibleAttributes(field)]);
  }
}
