/** Splits a comment into its description, and what gtk-doc's or Doxygen's tags say of each parameter and the result. */

export interface Section {
  /** On one line. */
  readonly text: string;
  /** gtk-doc's annotations, without their parentheses: `transfer full`. */
  readonly annotations: readonly string[];
  /** Doxygen's `[in]`, `[out]` or `[in,out]`. */
  readonly direction?: "in" | "out" | "inout" | undefined;
}

export interface Sections {
  readonly paragraphs: readonly string[];
  readonly params: ReadonlyMap<string, Section>;
  readonly returns: readonly Section[];
}

const DIRECTION = String.raw`(?:\[([a-z, /]{2,9})\] ?)?`;
const DOXYGEN_PARAMETER = new RegExp(
  String.raw`^[@\\]param\b ?${DIRECTION}(\w+(?:,\w+){0,9}) ?[:-]? ?${DIRECTION}`,
  "i",
);
const GTK_DOC_PARAMETER = /^@(\w+|\.\.\.) ?: ?/;
const RESULT_TAG = /^(?:[@\\](?:returns?|result)\b:?|returns?(?: value)? ?:) ?/i;
const PARAGRAPH_TAG =
  /^(?:[@\\](?:brief|details|note|warning|remarks?|attention|see|sa|since|deprecated|retval|throws?|pre|post|par|tparam)\b|(?:Since|Deprecated|Stability):)/;
const EXAMPLE_START = /^(?:[@\\](?:code|verbatim)\b|\|\[|```|<pre>)/;
const EXAMPLE_END = /[@\\]end(?:code|verbatim)\b|\]\||```|<\/pre>/;
const ANNOTATION =
  /^\(((?:transfer|in|out|inout|array|nullable|optional|allow-none|not|scope|closure|destroy|type|element-type|skip|attributes|default)(?: (?:[^()]|\([^()]{0,80}\)){1,120})?)\) ?(:?) ?/;

interface Block {
  readonly names?: readonly string[];
  readonly isResult?: boolean;
  readonly direction?: string | undefined;
  readonly lines: string[];
}

export function sectionsOf(comment: string): Sections {
  const [paragraphs, params, returns] = [[] as string[], new Map<string, Section>(), [] as Section[]];
  for (const { names, isResult, direction, lines } of blocksOf(comment)) {
    const text = lines.join(" ").trim();
    if (isResult) returns.push(annotated(text));
    else if (!names) paragraphs.push(text);
    for (const name of names ?? []) params.set(name, { ...annotated(text), direction: directionOf(direction) });
  }
  return { paragraphs: paragraphs.filter(Boolean), params, returns };
}

function blocksOf(comment: string): Block[] {
  const blocks: Block[] = [];
  let [current, isExample] = [undefined as Block | undefined, false];
  for (const line of linesOf(comment)) {
    if (isExample || EXAMPLE_START.test(line)) {
      isExample = !EXAMPLE_END.test(isExample ? line : line.slice(2));
      current = undefined;
    } else if (line === "") {
      if (current?.lines.some(Boolean)) current = undefined;
    } else {
      const opened = openedBy(line) ?? (current ? undefined : { lines: [line] });
      if (opened) blocks.push(opened);
      else current?.lines.push(line);
      current = opened ?? current;
    }
  }
  return blocks;
}

/** Doxygen's tags may also follow each other on one line. */
function linesOf(comment: string): string[] {
  const spaced = comment.replace(/[^\S\n]+/g, " ").replace(/ (?=[@\\](?:param|returns?)\b)/g, "\n");
  return spaced.split("\n").map((line) => line.trim().replace(/^\*{1,2}(?: |$)/, ""));
}

function openedBy(line: string): Block | undefined {
  const rest = (tag: RegExpExecArray) => [line.slice(tag[0].length)];
  const result = RESULT_TAG.exec(line);
  if (result) return { isResult: true, lines: rest(result) };
  const gtkDoc = GTK_DOC_PARAMETER.exec(line);
  const doxygen = gtkDoc ? null : DOXYGEN_PARAMETER.exec(line);
  if (doxygen)
    return { names: doxygen[2]?.split(",") ?? [], direction: doxygen[1] ?? doxygen[3], lines: rest(doxygen) };
  const paragraph = PARAGRAPH_TAG.exec(line);
  if (paragraph) return { lines: rest(paragraph) };
  return gtkDoc ? { names: [gtkDoc[1] ?? ""], lines: rest(gtkDoc) } : undefined;
}

/** Annotations end in a colon, or are all that there is. Otherwise the parentheses are prose. */
function annotated(text: string): Section {
  const annotations: string[] = [];
  let [rest, isClosed] = [text, false];
  for (let found = ANNOTATION.exec(rest); found && annotations.length < 16; found = ANNOTATION.exec(rest)) {
    annotations.push(found[1] ?? "");
    isClosed ||= found[2] === ":";
    rest = rest.slice(found[0].length);
  }
  return isClosed || rest === "" ? { text: rest, annotations } : { text, annotations: [] };
}

function directionOf(written = ""): Section["direction"] {
  const [reads, writes] = [/in/i.test(written), /out/i.test(written)];
  return writes ? (reads ? "inout" : "out") : reads ? "in" : undefined;
}
