/** What the planning of each declaration shares: names, and the tables that grow as mappings ask for things. */
import { FerruleError } from "../diagnostics/diagnostic.js";
import { unavailableDestructor } from "../diagnostics/planning.js";
import type { Annotations, Release, ValueNotes } from "../infer/annotations.js";
import { Identifiers } from "../mappings/c-text.js";
import type { Hint } from "../mappings/hint.js";
import type { Dialect } from "../mappings/mapping.js";
import type { FunctionDeclaration, Model, Skipped } from "../model/declarations.js";
import { Lookup } from "../model/lookup.js";
import { unusedName } from "../model/names.js";
import { assignable, spell } from "../model/spelling.js";
import { type CType, type FunctionType, pointerTo, targetOf } from "../model/types.js";
import type { Naming } from "../surface/namespace.js";
import type { Selection } from "../surface/selection.js";
import { type PlannedCallback, planCallback } from "./callback.js";
import { checkedDestructorSteps } from "./destructors.js";
import type { CallbackPlan, DestructorPlan, FixedName, FixedNames } from "./plan.js";
import type { Scope } from "./scope.js";
import { TypeTable } from "./type-table.js";

const fixedNames: readonly FixedName[] = [
  "self",
  "function",
  "args",
  "count",
  "keywords",
  "call",
  "result",
  "results",
  "returned",
  "done",
  "run",
  "worker",
  "data",
  "steps",
  "uniforms",
  "record",
  "value",
  "extents",
  "size",
];

/** A call that no macro of the same name can intercept. */
export function calleeText({ name: cName, cpp, isShadowedByMacro }: FunctionDeclaration): string {
  const name = cpp ? `::${cpp.qualifiedName}` : cName;
  return isShadowedByMacro ? `(${name})` : name;
}

export class Planner<Names extends Naming = Naming> implements Scope {
  readonly dialect: Dialect | undefined = undefined;
  readonly lookup: Lookup;
  readonly types: TypeTable;
  readonly names: FixedNames;
  /** The macros that may stand for a member of some struct. */
  readonly memberMacros: readonly Skipped[];
  /** Ids of the records and enums that something needs, in the order of asking. */
  readonly neededTypes = new Set<string>();
  /** Function types that Python may call through a pointer, by the id of their entry. */
  readonly callable = new Map<string, FunctionType>();
  readonly callbacks = new Map<string, { plan: CallbackPlan; hint: Hint }>();
  readonly destructors = new Map<string, DestructorPlan>();
  readonly functionIds = new Identifiers();
  /** The declaration that is being planned. */
  currentKey = "";

  private readonly callbackIds = new Identifiers();
  private readonly functions: ReadonlyMap<string, FunctionDeclaration>;
  private readonly cNames: ReadonlySet<string>;

  constructor(
    readonly model: Model,
    readonly annotations: Annotations,
    readonly selection: Selection,
    readonly namespace: Names,
  ) {
    this.lookup = new Lookup(model);
    this.types = new TypeTable(this.lookup, this);
    this.memberMacros = model.skipped.filter(({ memberPath }) => memberPath !== undefined);
    this.functions = new Map(model.functions.map((declaration) => [declaration.name, declaration]));
    this.cNames = new Set([...model.macroNames, ...model.globalNames, ...this.functions.keys()]);
    const entries = fixedNames.map((name) => [name, unusedName(name, (candidate) => this.cNames.has(candidate))]);
    this.names = Object.fromEntries(entries) as FixedNames;
  }

  /** Hands out variable names for one function. None hides a global, a macro or one of the `fixed` names that it uses. */
  localNames(fixed: readonly FixedName[]): (wanted: string) => string {
    const taken = new Set(fixed.map((name) => this.names[name]));
    return (wanted) => {
      const stem = wanted.replace(/[^A-Za-z0-9_]/g, "_").replace(/^(?=frl_|FRL_|ferrule_)/, "c_");
      const name = unusedName(
        stem,
        (candidate) => taken.has(candidate) || this.cNames.has(candidate) || cWords.has(candidate),
      );
      taken.add(name);
      return name;
    };
  }

  typeRef(type: CType): string {
    return this.types.ref(type);
  }

  className(id: string): string | undefined {
    this.neededTypes.add(id);
    return this.namespace.className(id);
  }

  allowCalls(type: FunctionType): void {
    const { id } = this.types.entry(type);
    if (!this.callable.has(id)) this.callable.set(id, type);
  }

  /** Whether generated code can call it, whatever `only` and `exclude` say. */
  canFree(release: Release): boolean {
    return (
      release.kind === "free" ||
      (release.kind === "function" && !this.selection.unavailable(`function:${release.name}`))
    );
  }

  /** Whether the destructor takes a pointer to const, so that it is meant for such objects too. */
  freesConst(release: Release): boolean {
    const [parameter] = (release.kind === "function" && this.functions.get(release.name)?.params) || [];
    return parameter !== undefined && targetOf(parameter.type)?.isConst === true;
  }

  destructorRef(release: Release, target?: CType): string {
    if (release.kind !== "function") return release.kind === "free" ? "frl_free" : "NULL";
    const { name } = release;
    const missing = this.selection.unavailable(`function:${name}`);
    if (missing) throw new FerruleError(unavailableDestructor(name, missing.reason, this.functions.get(name)?.place));
    const declaration = this.functions.get(name);
    const type = declaration?.params[0]?.type ?? (target && pointerTo(target));
    const cast = this.dialect && type ? `(${spell(assignable(type), this.lookup)})` : "";
    const call = `${declaration ? calleeText(declaration) : name}(${cast}${this.names.value})`;
    const notes = this.annotations.functions.get(name);
    const plan = this.destructors.get(name) ?? {
      symbol: `ferrule_${this.functionIds.take(`free_${name}`)}`,
      key: `function:${name}`,
      call,
      releasesGil: notes?.nogil?.value === true,
      checkedSteps: declaration && notes && checkedDestructorSteps(declaration, notes, call, this),
    };
    this.destructors.set(name, plan);
    return plan.symbol;
  }

  callback(type: FunctionType, notes: ValueNotes, name: string): { ref: string; hint: Hint } | undefined {
    const planned = this.planCallback(type, notes);
    return planned && this.shareCallback(planned, name);
  }

  protected planCallback(type: FunctionType, notes: ValueNotes): PlannedCallback | undefined {
    return planCallback(type, notes, this);
  }

  /** Equal trampolines are shared, so that `add_handler(f)` and `remove_handler(f)` give C the same pointer. */
  protected shareCallback(planned: PlannedCallback, name: string): { id: string; ref: string; hint: Hint } {
    const text = JSON.stringify(planned.plan("", "", ""));
    const known = this.callbacks.get(text) ?? {
      plan: planned.plan(this.callbackIds.take(name), name, this.currentKey),
      hint: planned.hint,
    };
    this.callbacks.set(text, known);
    return { id: known.plan.id, ref: `&ferrule_callback_${known.plan.id}`, hint: known.hint };
  }
}

/** What a parameter might be called once it has lost its underscores. */
const cWords = new Set(
  `alignas alignof asm auto bool break case char const constexpr continue default do double else enum errno extern false
  float for goto if inline int long nullptr offsetof ptrdiff_t register restrict return short signed size_t sizeof static
  struct switch true typedef typeof union unsigned void volatile wchar_t while NULL PyObject abs labs strlen strerror
  catch class delete explicit export friend mutable namespace new noexcept operator private protected public template this
  throw try typeid typename using virtual concept requires decltype compl xor bitand bitor frl std`.split(/\s+/),
);
