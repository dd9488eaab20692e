/** Takes apart a macro that is a list in braces, such as `{2, 3, {"five", SEVEN}}`. */
import type { ConstantDeclaration, ListItem } from "../../model/declarations.js";
import { unqualified } from "../../model/types.js";
import { type Skip, skips } from "../skips.js";
import { closerOf, splitAtCommas } from "../text/tokens.js";

type Tokens = readonly string[];

/** An item is an inner list, or an expression that has the item's type. */
export type ListShape = readonly (ListShape | { readonly sample: Tokens })[];

type Value = Pick<ConstantDeclaration, "type" | "symbols">;

/** The tokenizer splits `<<` in two, so tokens are joined without a space wherever they may have been one. */
export function sampleText(sample: Tokens): string {
  return sample.join(" ").replace(/([<>|=!]) (?=[<>|=])/g, "$1");
}

/** The numbers of a long table mostly have one type, and so can share one probe. */
function sampleOf(item: Tokens): Tokens {
  const text = item.join(" ");
  if (/^(- )?(\d{1,9}|0[xX][\da-fA-F]{1,7})$/.test(text)) return ["0"];
  return /^(- )?\d*\.\d+([eE][-+]?\d+)?$/.test(text) ? ["0.0"] : item;
}

/** Undefined unless it is one list in braces, with no designator and no empty list in it. */
export function listShape(tokens: Tokens): ListShape | undefined {
  if (tokens[0] !== "{" || closerOf(tokens, 0) !== tokens.length - 1) return undefined;
  const items = splitAtCommas(tokens.slice(1, tokens.at(-2) === "," ? -2 : -1)).map((item) => {
    if (item[0] === "{") return listShape(item);
    return /^[.[]?$/.test(item[0] ?? "") ? undefined : { sample: sampleOf(item) };
  });
  return items.length > 0 && items.every((item) => item !== undefined) ? items : undefined;
}

export function samplesIn(shape: ListShape): Tokens[] {
  return shape.flatMap((item) => ("sample" in item ? [item.sample] : samplesIn(item)));
}

/** `readSample` gives undefined for an item that is no constant. It is asked about all, since asking may add a probe. */
export function readList(
  shape: ListShape,
  readSample: (sample: Tokens) => Value | undefined,
): (Value & Pick<ConstantDeclaration, "items">) | Skip {
  const samples = new Map(samplesIn(shape).map((sample) => [sampleText(sample), sample]));
  const values = new Map([...samples].map(([text, sample]) => [text, readSample(sample)]));
  const itemsOf = (list: ListShape): ListItem[] =>
    list.flatMap((item): ListItem[] => {
      if (!("sample" in item)) return [{ kind: "list", items: itemsOf(item) }];
      const value = values.get(sampleText(item.sample));
      return value ? [value.type] : [];
    });
  if ([...values.values()].includes(undefined)) return skips.itemNotConstant;
  const symbols = [...new Set([...values.values()].flatMap((value) => value?.symbols ?? []))];
  return { type: { ...unqualified, kind: "void" }, items: itemsOf(shape), symbols };
}
