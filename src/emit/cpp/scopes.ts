/** Prints overload sets, and the tables that say what goes where. */
import { cString } from "../../mappings/c-text.js";
import type {
  AccessorPlan,
  CallablePlan,
  CppPlan,
  OverloadPlan,
  PatternPlan,
  StaticPlan,
} from "../../plan/cpp/plan.js";
import { printSignature } from "../../plan/outcomes.js";
import type { FixedNames, FunctionPlan } from "../../plan/plan.js";
import { lastName } from "../../surface/cpp/naming.js";
import { fieldEntry } from "../c/classes.js";
import { opening, symbolOf } from "../c/functions.js";
import { writeTable } from "../c/tables.js";
import { longString, tableRef, textSignature } from "../c/text.js";
import type { Writer } from "../writer.js";

export function writePatterns(writer: Writer, patterns: readonly PatternPlan[]): void {
  writer.gap();
  for (const { symbol, members, parts } of patterns) {
    if (parts.length > 0) writer.line(`static const frl_pattern *const ${symbol}_parts[] = {${parts.join(", ")}};`);
    writer.line(
      `[[maybe_unused]] static const frl_pattern ${symbol} = {${members}, ${parts.length > 0 ? `${symbol}_parts` : "NULL"}};`,
    );
  }
}

function ownParameters({ signature, isMethod }: FunctionPlan, callable: CallablePlan): FunctionPlan["signature"] {
  return { ...signature, parameters: signature.parameters.slice(isMethod && callable.isMethod ? 1 : 0) };
}

/** `inspect.signature` can show one overload. Several are listed in the text. */
export function overloadsDoc(callable: CallablePlan, showsSignature = true): string {
  const name = lastName(callable.path);
  const described = callable.overloads.map(({ function: plan }) => {
    const signature = ownParameters(plan, callable);
    return {
      plan,
      signature,
      text: textSignature(name, signature.parameters, callable.isMethod || name === "__init__" ? "self" : undefined),
    };
  });
  const [first] = described;
  if (first && described.length === 1 && showsSignature)
    return `${first.text}\n--\n\n${first.plan.doc}${first.plan.caution ?? ""}`;
  return described
    .map(
      ({ plan, signature }) =>
        `${printSignature(name, signature)}\n\n${(plan.doc + (plan.caution ?? "")).replace(/^(?=.)/gm, "    ")}`,
    )
    .join("\n\n");
}

export function writeOverloads(writer: Writer, callable: CallablePlan): void {
  const { id, path, overloads, isOperator } = callable;
  const name = path.replace(/\.__init__$/, "");
  writer.gap();
  for (const { function: plan, patterns } of overloads)
    if (patterns.length > 0)
      writer.line(`static const frl_pattern *const ferrule_takes_${plan.id}[] = {${patterns.join(", ")}};`);
  const entryOf = ({ function: plan, patterns, isConversion }: OverloadPlan): string => {
    const signature = printSignature(lastName(name), ownParameters(plan, callable));
    const shown = cString(plan.isConst ? `${signature}  [const]` : signature);
    const takes = patterns.length > 0 ? `ferrule_takes_${plan.id}` : "NULL";
    return `{FRL_FUNCTION(${plan.id}), ${takes}, ${shown}, ${isConversion ? 1 : 0}},`;
  };
  writeTable(writer, `const frl_overload ferrule_candidates_${id}`, overloads, (each) => writer.line(entryOf(each)));
  writer.line(`static frl_choice ferrule_choices_${id}[FRL_REMEMBERED_CHOICES];`);
  const kind = `${isOperator ? 1 : 0}, ${callable.isMethod ? 1 : 0}`;
  const members = `${cString(name)}, ${kind}, FRL_TABLE(ferrule_candidates_${id}), ferrule_choices_${id}`;
  writer.line(`static const frl_overloads ferrule_overloads_${id} = {${members}};`);
}

/** Gives the function that Python is to call, which for a single overload is its own wrapper. */
function writeDispatcher(writer: Writer, callable: CallablePlan, names: FixedNames): string {
  const { id, overloads, isOperator, isMethod } = callable;
  const [first] = overloads;
  if (!first) return "NULL";
  if (overloads.length === 1 && !isOperator)
    return isMethod ? symbolOf(first.function) : `ferrule_wrap_${first.function.id}`;
  writeOverloads(writer, callable);
  const { self, args, count, keywords } = names;
  writer.block(opening(`ferrule_dispatch_${id}`, names), () =>
    writer.line(`return frl_dispatch(&ferrule_overloads_${id}, ${self}, ${args}, ${count}, ${keywords});`),
  );
  return `ferrule_dispatch_${id}`;
}

function accessorRefs({ get, set }: AccessorPlan): string {
  return `${symbolOf(get)}, ${set ? symbolOf(set) : "NULL"}`;
}

function writeStatic(writer: Writer, { path, isConst, access }: StaticPlan, index: number): string {
  const opening = `${cString(path)}, ${isConst ? 1 : 0}`;
  if (access.kind === "functions") return `{${opening}, NULL, ${accessorRefs(access)}},`;
  const { field } = access;
  const symbol = `ferrule_locate_${index}_${lastName(path)}`;
  writer.gap();
  writer.own(symbol, field.key);
  writer.owned(field.key, () => {
    writer.block(`static void *${symbol}()`, () => writer.line(`return (void *)__builtin_addressof(${field.cName});`));
    writer.line(`static const frl_variable ferrule_static_${index} = {${fieldEntry(field)}, ${symbol}};`);
  });
  return `{${opening}, &ferrule_static_${index}, NULL, NULL},`;
}

export function writeScopes(writer: Writer, plan: CppPlan, names: FixedNames): void {
  const callables = plan.callables.map((each) => {
    const doc = longString(each.overloads.length > 0 ? overloadsDoc(each) : undefined);
    return `{${cString(each.path)},\n ${doc},\n ${writeDispatcher(writer, each, names)}, ${each.isMethod ? 1 : 0}},`;
  });

  const properties = plan.properties.map(
    (each) => `{${cString(each.path)}, ${longString(each.doc)}, ${accessorRefs(each)}, ${each.ownsObjects}},`,
  );
  const statics = plan.statics.map((each, index) => writeStatic(writer, each, index));
  const tables = [
    ["const char *const", "ferrule_submodules", plan.submodules.map((path) => `${cString(path)},`)],
    ["const frl_callable", "ferrule_callables", callables],
    ["const frl_property", "ferrule_properties", properties],
    ["const frl_static", "ferrule_statics", statics],
  ] as const;
  for (const [type, name, lines] of tables) writeTable(writer, `${type} ${name}`, lines, (line) => writer.line(line));
  const members = tables.map(([, name, lines]) => tableRef(name, lines));
  writer.gap();
  writer.block(
    "static const frl_scopes ferrule_scopes =",
    () => writer.line(members.map((member) => `${member},`).join("\n")),
    "};",
  );
}
