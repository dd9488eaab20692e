/** Resolves the entries of `instantiate`. */
import { templateOf } from "../../clang/cpp.js";
import { CppKind } from "../../clang/cpp-kinds.js";
import { FerruleError } from "../../diagnostics/diagnostic.js";
import { cannotInstantiate } from "../../diagnostics/reading.js";
import type { Instantiation } from "../request.js";
import { bracketDepth, tokenize } from "../text/tokens.js";
import type { CppReaderContext } from "./context.js";
import { classOf, isStandard } from "./entities.js";
import { type FunctionInstance, functionIn, usingNamespacesOf } from "./instances.js";
import type { NamedTag } from "./names.js";
import { type Answer, declarationIn, errorIn } from "./probes.js";
import { askTraits, iterationOf } from "./traits.js";

export type Requested = { readonly key: string } & (
  | { readonly record: NamedTag }
  | { readonly instance: FunctionInstance }
);

function refuse({ text, place }: Instantiation, problem: string): never {
  throw new FerruleError(cannotInstantiate(text, problem, place));
}

/** The entry may leave out namespaces, as long as only one of the library's templates fits. */
function templateNamed(head: string, entry: Instantiation, { declarations, names }: CppReaderContext) {
  const all = declarations.templates.map((cursor) => ({ cursor, name: names.of(cursor)?.qualifiedName ?? "" }));
  const exact = all.find(({ name }) => name === head);
  const fitting = all.filter(({ name }) => name.endsWith(`::${head}`));
  const candidates = [...new Set(fitting.map(({ name }) => name))];
  if (!exact && candidates.length > 1) refuse(entry, `it could mean ${candidates.join(" or ")}`);
  return exact ?? fitting[0];
}

function checked(answer: Answer, entry: Instantiation): Answer {
  const error = errorIn(answer);
  return error === undefined ? answer : refuse(entry, error);
}

/** Undefined until the compiler has answered. Throws if the entry is wrong. */
export function resolveRequest(entry: Instantiation, context: CppReaderContext): Requested | undefined {
  const { probes, names } = context;
  const text = entry.text.replace(/\s+/g, " ").trim();
  const [, head, rest] = /^(?:::)?([\w:]+) ?(<.*>)$/.exec(text) ?? [];
  if (!head || !rest || /[;{}#\\]|\/[/*]/.test(text) || bracketDepth(tokenize(text)) === undefined) {
    return refuse(entry, "it is not a template's name followed by arguments in angle brackets");
  }
  const template = templateNamed(head, entry, context);
  const qualified = `${template?.name ?? head}${rest}`;
  const opening = template ? usingNamespacesOf(template.cursor) : "";
  const key = entry.name;
  if (template?.cursor.kind === CppKind.FunctionTemplate) {
    const answer = checked(probes.askType(`decltype(&::${qualified})`, opening), entry);
    if (answer === "pending") return undefined;
    return { key, instance: functionIn(answer) ?? refuse(entry, "it does not name one function") };
  }
  const alias = declarationIn(
    checked(probes.askType(`ferrule_complete<::${qualified}>::ferrule_type`, opening), entry),
  );
  if (!alias) {
    // If the entry is spelled as the model will spell it, asking now saves a parse.
    askTraits(qualified, context);
    iterationOf(qualified, context);
    return undefined;
  }
  const cursor = classOf(alias.underlyingType);
  if (!cursor || !templateOf(cursor)) return refuse(entry, "it is not an instance of a class template");
  if (isStandard(cursor)) return refuse(entry, "the standard library's types are converted, not bound as classes");
  return { key, record: names.tag(cursor) ?? refuse(entry, "it is not public") };
}
