/** Prints what describes a C++ class, and the class behind its Python subclasses. */
import { cString } from "../../mappings/c-text.js";
import type { CppClassPlan, OverridePlan, PeerPlan } from "../../plan/cpp/plan.js";
import type { ClassPlan } from "../../plan/plan.js";
import { writeTable } from "../c/tables.js";
import { longString, tableRef } from "../c/text.js";
import type { Writer } from "../writer.js";
import { writeHoldings } from "./holdings.js";
import { overloadsDoc } from "./scopes.js";

function writeOverride(writer: Writer, plan: OverridePlan, index: number): void {
  const { trampoline, args, inherited } = plan;
  const closure = `frl_closures[${index}]`;
  const call = `return ${trampoline}(${[...args, closure].join(", ")});`;
  writer.block(plan.declaration, () => {
    if (inherited === undefined) writer.line(call);
    else
      writer.line(
        `if (frl_overrides(${closure}, ${cString(plan.pythonName)})) ${call}\nreturn ${inherited}(${args.join(", ")});`,
      );
  });
}

export function writePeer(writer: Writer, { key, symbol, base, overrides, sealed }: PeerPlan): void {
  const table = `${symbol}_virtuals`;
  const entries = [
    ...overrides.map((each) => `{${cString(each.pythonName)}, ${each.callbackRef}, ${each.inherited === undefined}},`),
    ...sealed.map((name) => `{${cString(name)}, NULL, false},`),
  ];
  const writeMembers = (): void => {
    writer.line(`using frl_base = ${base};\nvoid *frl_closures[${Math.max(1, entries.length)}] = {};`);
    writer.block(
      `template <class... Args>\n${symbol}(PyObject *self, Args &&...args) : frl_base(std::forward<Args>(args)...)`,
      () => writer.line(`frl_attach(self, ${tableRef(table, entries)}, frl_closures);`),
    );
    for (const [index, override] of overrides.entries()) writeOverride(writer, override, index);
  };
  writer.own(symbol, key);
  writer.owned(key, () => {
    writeTable(writer, `const frl_virtual ${table}`, entries, (entry) => writer.line(entry));
    writer.gap();
    writer.block(`struct ${symbol} final : frl::peer, ${base}`, writeMembers, "};");
  });
}

/** A cast or an assignment gets a function of its own, so that an undefined symbol can be traced to its key. */
function writeHelper(
  writer: Writer,
  key: string,
  symbol: string,
  declare: (symbol: string) => string,
  value: string,
): string {
  writer.own(symbol, key);
  writer.owned(key, () => writer.block(`static ${declare(symbol)}`, () => writer.line(`return ${value};`)));
  return symbol;
}

export function writeCppClass(writer: Writer, { id, symbol, spelling }: ClassPlan, plan: CppClassPlan): void {
  writer.gap();
  const bases = plan.bases.map((base, index) => {
    const casts = `<${spelling}, ${base.spelling}>`;
    const downcast = base.canDowncast
      ? writeHelper(
          writer,
          `downcast:${id} ${base.id}`,
          `ferrule_downcast_${symbol}_${index}`,
          (name) => `void *${name}(void *base)`,
          `frl::downcast${casts}(base)`,
        )
      : "NULL";
    return { key: base.key, text: `{${base.typeRef}, frl::upcast${casts}, ${downcast}},` };
  });
  const assign = plan.assignKey
    ? writeHelper(
        writer,
        plan.assignKey,
        `ferrule_assign_${symbol}`,
        (name) => `int ${name}(void *to, const void *from)`,
        `frl::assign<${spelling}>(to, from)`,
      )
    : "NULL";
  writeTable(writer, `const frl_base ferrule_bases_${symbol}`, bases, ({ key, text }) =>
    writer.owned(key, () => writer.line(text)),
  );

  const { constructors, aggregateFields, elementRefs } = plan;
  writeTable(writer, `const frl_type *const ferrule_elements_${symbol}`, elementRefs, (ref) => writer.line(`${ref},`));
  const members = [
    plan.flags,
    tableRef(`ferrule_bases_${symbol}`, bases),
    constructors ? `&ferrule_overloads_${constructors.id}` : "NULL",
    longString(constructors && overloadsDoc(constructors, aggregateFields === undefined)),
    cString(plan.whyNoConstructor),
    aggregateFields ? cString(aggregateFields.map(({ name }) => name).join(" ")) : "NULL",
    assign,
    tableRef(`ferrule_elements_${symbol}`, elementRefs),
    plan.vectorWords,
    plan.holdings ? writeHoldings(writer, symbol, spelling, plan.holdings) : "NULL",
  ].map((member) => `${member},`);

  writer.block(`static const frl_cpp_class ferrule_cpp_class_${symbol} =`, () => writer.line(members.join("\n")), "};");
}
