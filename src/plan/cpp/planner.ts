/** The planner of a C++ module: C's, with the tables that C++ adds. */
import type { Annotations, Release, ValueNotes } from "../../infer/annotations.js";
import { Identifiers } from "../../mappings/c-text.js";
import { signatureOf } from "../../mappings/cpp/callables.js";
import type { ClassKind, Converter, SupportHeader } from "../../mappings/cpp/context.js";
import { patternOf } from "../../mappings/cpp/patterns.js";
import { mapCppInput, mapCppOutput } from "../../mappings/cpp/registry.js";
import type { Hint } from "../../mappings/hint.js";
import type { Dialect, Input, Output } from "../../mappings/mapping.js";
import type { ClassTraits, Holding } from "../../model/cpp.js";
import type { Model } from "../../model/declarations.js";
import { Lookup } from "../../model/lookup.js";
import { assignable, spell } from "../../model/spelling.js";
import { type CType, type FunctionType, type StandardType, targetOf } from "../../model/types.js";
import { CppNamespace } from "../../surface/cpp/naming.js";
import type { Selection } from "../../surface/selection.js";
import type { PlannedCallback } from "../callback.js";
import type { FunctionPlan } from "../plan.js";
import { Planner } from "../planner.js";
import { planPointerCallback, planThrowingCallback } from "./callback.js";
import { planFunctionCaller } from "./callers.js";
import { classKinds, handleClasses, traitsOf } from "./class-kinds.js";
import { vectorHolders } from "./elements.js";
import { comparedClasses, isHashable } from "./hashing.js";
import { objectHolders } from "./holdings.js";
import type { ConverterPlan, PatternPlan } from "./plan.js";
import type { CppScope } from "./scope.js";

export class CppPlanner extends Planner<CppNamespace> implements CppScope {
  readonly converters: ConverterPlan[] = [];
  readonly patterns = new Map<string, PatternPlan>();
  readonly includes = new Set<SupportHeader>();
  /** Through which Python calls a `std::function`, by its spelling. */
  readonly functionCallers = new Map<string, FunctionPlan>();
  readonly vectors: "list" | "array";
  readonly objectHolders: ReadonlyMap<string, readonly Holding[]>;
  readonly handles: ReadonlySet<string>;
  readonly vectorHolders: ReadonlyMap<string, readonly string[]>;

  override readonly dialect: Dialect = {
    input: (type, notes, site) => mapCppInput(type, notes, site, this),
    output: (type, notes, position, mayLieInBuffer) => mapCppOutput(type, notes, position, mayLieInBuffer, this),
    isHandle: (id) => this.handles.has(id),
    isLocalOutput: (type) =>
      type.kind === "standard" || (type.kind === "record" && this.classKind(type.id) !== "plain"),
  };

  private readonly kinds: ReadonlyMap<string, ClassKind>;
  private readonly convertible: ReadonlySet<string | undefined>;
  private readonly compared: ReadonlySet<string | undefined>;
  private readonly converterSymbols = new Map<string, string>();
  private readonly converterIds = new Identifiers();

  constructor(model: Model, annotations: Annotations, selection: Selection) {
    super(model, annotations, selection, new CppNamespace(model, annotations, new Lookup(model)));
    this.vectors = annotations.vectors;
    this.vectorHolders = vectorHolders(model);
    this.objectHolders = objectHolders(model);
    this.compared = comparedClasses(model);
    this.handles = handleClasses(model);
    this.kinds = classKinds(model);
    const converting = model.functions.filter(({ cpp, params }) => {
      const source = params[0] && (targetOf(params[0].type) ?? params[0].type);
      const isCopy = source?.kind === "record" && source.id === cpp?.parent;
      return (
        cpp?.role === "constructor" &&
        !cpp.isExplicit &&
        !cpp.isProtected &&
        source &&
        !isCopy &&
        params.slice(1).every((each) => each.default)
      );
    });
    this.convertible = new Set(converting.map(({ cpp }) => cpp?.parent));
  }

  classKind(id: string): ClassKind {
    return this.kinds.get(id) ?? "plain";
  }

  traits(id: string): ClassTraits {
    return traitsOf(this.lookup.record(id));
  }

  isConvertible(id: string): boolean {
    return this.convertible.has(id) && !this.traits(id).isAbstract;
  }

  isHashable(id: string): boolean {
    return isHashable(id, this.compared, this);
  }

  input(type: CType, notes: ValueNotes = {}): Input {
    return mapCppInput(type, notes, {}, this);
  }

  output(type: CType, notes: ValueNotes = {}): Output {
    return mapCppOutput(type, notes, "result", false, this);
  }

  include(header: SupportHeader): void {
    this.includes.add(header);
  }

  whyRejected({ spelling }: StandardType): string | undefined {
    return this.selection.unavailable(`type:${spelling}`)?.reason;
  }

  converter(purpose: string, type: CType, converter: Converter): string {
    const spelling = spell(assignable(type), this.lookup);
    const identity = `${purpose} ${spelling}`;
    const known = this.converterSymbols.get(identity);
    if (known !== undefined) return known;
    const symbol = `ferrule_${this.converterIds.take(`${purpose.split(" ")[0]} ${spelling.replace(/\w+::/g, "")}`.slice(0, 60))}`;
    this.converterSymbols.set(identity, symbol);
    const key = type.kind === "standard" ? `type:${spelling}` : this.currentKey;
    this.converters.push({ key, declaration: converter.declaration(symbol), body: converter.body() });
    return symbol;
  }

  patternRef(type: CType, notes: ValueNotes = {}): string {
    const { match, flags = "0", count, type: target, parts: types = [] } = patternOf(type, notes, this);
    const parts = types.map((each) => this.patternRef(each));
    const members = `FRL_MATCH_${match}, ${flags}, ${count ?? parts.length}, ${target ? this.typeRef(target) : "NULL"}`;
    const identity = [members, ...parts].join();
    const plan = this.patterns.get(identity) ?? { symbol: `ferrule_pattern_${this.patterns.size}`, members, parts };
    this.patterns.set(identity, plan);
    return `&${plan.symbol}`;
  }

  protected override planCallback(type: FunctionType, notes: ValueNotes): PlannedCallback | undefined {
    return planPointerCallback(type, notes, this);
  }

  throwingCallback(
    type: FunctionType,
    notes: ValueNotes,
    name: string,
  ): { ref: string; symbol: string; hint: Hint } | undefined {
    const planned = planThrowingCallback(type, notes, this);
    if (!planned) return undefined;
    const { id, ...shared } = this.shareCallback(planned, name);
    return { ...shared, symbol: `ferrule_trampoline_${id}` };
  }

  callerRef(type: StandardType): string {
    const plan = this.functionCallers.get(type.spelling) ?? planFunctionCaller(type, signatureOf(type), this);
    this.functionCallers.set(type.spelling, plan);
    return `FRL_FUNCTION(${plan.id})`;
  }

  override canFree(release: Release): boolean {
    return release.kind.startsWith("delete") || super.canFree(release);
  }

  override destructorRef(release: Release, target?: CType): string {
    if (!target || (release.kind !== "delete" && release.kind !== "delete[]"))
      return super.destructorRef(release, target);
    return `frl::destroy${release.kind === "delete" ? "" : "_array"}<${spell(assignable(target), this.lookup)}>`;
  }
}
