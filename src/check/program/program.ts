/** All the files given, as one program: who calls whom, which are entry points, which fields own references. */

import type { Call, Callee, Definition, Expr, Global, SourceUnit, Variable } from "../../bodies/syntax/tree.js";
import { eachExpression, eachPart, fieldKey, typeOf } from "../../bodies/syntax/walk.js";
import { type CallFormat, formatOf } from "../api/formats.js";
import { apiContract, apiName } from "../api/lookup.js";
import { elementKey } from "../api/objects.js";
import { OLD_VALUE } from "../read/macros.js";
import { constantText } from "./constants.js";
import { type EntryPoint, entryPointOfSlot, fits, guessedEntryPoint, item, slotsOf } from "./entry-points.js";

/** What a function touches, with the functions that it calls. Fields and globals go by their names. */
export interface Footprint {
  readonly mentions: Set<string>;
  readonly writes: Set<string>;
  /** Fields that it releases, or hands to something that might. */
  readonly disposes: Set<string>;
}

/** A Python type that the program defines, as the value of each slot, such as `tp_init`. */
export type TypeSlots = Map<string, Expr>;

export class Program {
  readonly functions: Definition[];
  readonly globals = new Map<string, Global>();
  readonly entryPoints = new Map<Definition, EntryPoint>();
  /** By the key of the type's variable, or of its array of slots. */
  readonly types = new Map<string, TypeSlots>();
  /** Fields that some code releases, as `Record.name`, and such globals. */
  readonly owningFields = new Set<string>();
  /** The records whose fields a module's own clean-up releases. */
  readonly moduleStates = new Set<string | undefined>();
  /** Clang lost some of it, so what is not seen may still be there. */
  readonly hasUnreadCode: boolean;
  private readonly callers = new Map<Definition, Set<Definition>>();
  /** The fields and globals that any function writes. */
  private readonly written = new Set<string>();
  private readonly byKey = new Map<string, Definition | undefined>();
  private readonly calls = new Map<Definition, Call[]>();
  private readonly footprints = new Map<Definition, Footprint>();

  /** `renamesFormatFunctions`: this version of Python needs `PY_SSIZE_T_CLEAN`. */
  constructor(
    units: readonly SourceUnit[],
    readonly renamesFormatFunctions: boolean,
  ) {
    this.hasUnreadCode = units.some(({ skipped, errors }) => skipped.length + errors.length > 0);
    this.functions = units.flatMap((unit) => unit.functions);
    for (const definition of this.functions) {
      const { key, at } = definition;
      const earlier = this.byKey.get(key);
      const isRepeated = earlier?.at.file === at.file && earlier.at.line === at.line;
      // Two modules may each define a function of that name, and then a call could be to either.
      if (!isRepeated) this.byKey.set(key, this.byKey.has(key) ? undefined : definition);
    }
    for (const global of units.flatMap((unit) => unit.globals)) {
      if (global.value || !this.globals.has(global.key)) this.globals.set(global.key, global);
      if (global.value) eachPart(global.value, (expr) => this.readTable(expr, global.key));
    }
    for (const definition of this.functions) this.survey(definition);
    this.spreadFootprints();
    for (const definition of this.functions) {
      const entryPoint = this.entryPoints.has(definition) ? undefined : guessedEntryPoint(definition);
      if (entryPoint && !(entryPoint.isGuessed && this.isCalled(definition)))
        this.entryPoints.set(definition, entryPoint);
    }
  }

  definitionOf(callee: Callee | undefined): Definition | undefined {
    return callee && this.byKey.get(callee.key);
  }

  functionIn(expr: Expr | undefined): Definition | undefined {
    return expr?.kind === "function" ? this.definitionOf(expr.callee) : undefined;
  }

  callsIn(definition: Definition): readonly Call[] {
    return this.calls.get(definition) ?? [];
  }

  isCalled(definition: Definition): boolean {
    return this.callers.has(definition);
  }

  callersOf(definition: Definition): Definition[] {
    return [...(this.callers.get(definition) ?? [])];
  }

  formatOf(caller: Definition, call: Call): CallFormat {
    return formatOf(call, (variable) => constantText(variable, caller, this.globals, this.written));
  }

  isRead({ body }: Definition, variable: Variable): boolean {
    let isRead = false;
    eachExpression(body, (expr) => {
      isRead ||= expr.kind === "local" && expr.variable === variable;
    });
    return isRead;
  }

  /** Whether it or a callee does anything with that field or global, other than assign to it or take a reference. */
  looksAt(definition: Definition, name: string, exceptCallee?: Definition): boolean {
    const aside = new Set<Expr | undefined>();
    let isSeen = this.calleesMention(definition, name, exceptCallee);
    eachExpression(definition.body, (expr) => {
      if (expr.kind === "assign") aside.add(expr.target);
      if (expr.kind === "call" && apiName(expr).endsWith("INCREF")) aside.add(expr.args[0]);
      isSeen ||= (expr.kind === "field" || expr.kind === "global") && expr.name === name && !aside.has(expr);
    });
    return isSeen;
  }

  calleesMention(definition: Definition, name: string, except?: Definition): boolean {
    return this.calleesOf(definition).some((callee) => callee !== except && this.footprint(callee).mentions.has(name));
  }

  footprint(definition: Definition): Footprint {
    return this.footprints.get(definition) ?? { mentions: new Set(), writes: new Set(), disposes: new Set() };
  }

  /** Callees before their callers, as far as recursion allows. Destructors and constructors lead, since others rely on them. */
  inCallOrder(): Definition[] {
    const ordered: Definition[] = [];
    const seen = new Set<Definition>();
    const leading = ["tp_dealloc", "tp_new", "tp_init"].flatMap((slot) =>
      this.functions.filter((each) => this.entryPoints.get(each)?.slot === slot),
    );
    const stack: { caller?: Definition; pending: Definition[] }[] = [
      { pending: [...leading, ...this.functions].reverse() },
    ];
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const next = top.pending.pop();
      if (!next) {
        stack.pop();
        if (top.caller) ordered.push(top.caller);
      } else if (!seen.has(next)) {
        seen.add(next);
        stack.push({ caller: next, pending: this.calleesOf(next) });
      }
    }
    return ordered;
  }

  /** With the functions that it passes as arguments, which converters are. */
  private calleesOf(caller: Definition): Definition[] {
    const named = this.callsIn(caller).flatMap((call) => [
      this.definitionOf(call.callee),
      ...call.args.map((arg) => this.functionIn(arg)),
    ]);
    return [...new Set(named)].filter((each) => each !== undefined);
  }

  private readTable(expr: Expr, owner: string): void {
    if (expr.kind !== "list") return;
    const flags = item(expr, "ml_flags");
    for (const [slot, value] of slotsOf(expr))
      this.fill(owner, slot, value, flags?.kind === "number" ? flags.value : undefined);
  }

  private fill(owner: string | undefined, slot: string, value: Expr, flags?: number): void {
    if (value.kind === "number") return;
    if (owner && slot.startsWith("tp_")) this.types.set(owner, (this.types.get(owner) ?? new Map()).set(slot, value));
    const [definition, entryPoint] = [this.functionIn(value), entryPointOfSlot(slot, flags)];
    if (!definition || !entryPoint || !fits(entryPoint, definition)) return;
    const earlier = this.entryPoints.get(definition);
    if (earlier?.returns === "next") return;
    this.entryPoints.set(
      definition,
      earlier && earlier.flags !== flags ? { ...earlier, flags: undefined } : entryPoint,
    );
  }

  private survey(definition: Definition): void {
    const footprint = this.footprint(definition);
    const calls: Call[] = [];
    const copies = new Map<object, Expr>();
    const dispose = (expr: Expr | undefined) => {
      if (expr?.kind === "field") footprint.disposes.add(expr.name);
    };
    const release = (expr: Expr | undefined) => {
      const field = expr?.kind === "local" ? copies.get(expr.variable) : expr;
      if (field?.kind === "field") this.owningFields.add(fieldKey(field));
      if (field?.kind === "field" && /^m_(clear|free)$/.test(this.entryPoints.get(definition)?.slot ?? ""))
        this.moduleStates.add(field.owner.record ?? "");
      if (field?.kind === "global") this.owningFields.add(field.name);
      const element = elementKey(field);
      if (element) this.owningFields.add(element);
      dispose(field);
    };
    const write = (target: Expr) => {
      if (target.kind === "field" || target.kind === "global") footprint.writes.add(target.name);
      else if (target.kind === "element" && typeOf(target.pointer)?.kind === "array") write(target.pointer);
    };
    eachExpression(definition.body, (expr) => {
      if (expr.kind === "field" || expr.kind === "global") footprint.mentions.add(expr.name);
      else if (expr.kind === "address") {
        write(expr.of);
        dispose(expr.of);
      } else if (expr.kind === "opaque") expr.parts.forEach(dispose);
      else if (expr.kind === "list") this.readTable(expr, definition.key);
      else if (expr.kind === "assign") {
        const { target, value } = expr;
        write(target);
        dispose(value);
        if (target.kind === "local" && target.variable.name === OLD_VALUE) copies.set(target.variable, value);
        if (target.kind === "field" && /^(tp|nb|sq|mp|bf|am)_/.test(target.name)) {
          this.fill(target.base.kind === "global" ? target.base.key : undefined, target.name, value);
        }
      } else if (expr.kind === "call") {
        calls.push(expr);
        if (!apiContract(expr) || /free|del/i.test(expr.written)) expr.args.forEach(dispose);
        if (/^_?Py_X?DECREF$|^Py_DecRef$/.test(apiName(expr))) release(expr.args[0]);
        const callee = apiContract(expr) ? undefined : this.definitionOf(expr.callee);
        if (callee && callee !== definition)
          this.callers.set(callee, (this.callers.get(callee) ?? new Set<Definition>()).add(definition));
      }
    });
    for (const name of footprint.writes) this.written.add(name);
    this.calls.set(definition, calls);
    this.footprints.set(definition, footprint);
  }

  /** A second pass carries most of what recursion kept from the first. */
  private spreadFootprints(): void {
    const ordered = this.inCallOrder();
    for (const caller of [...ordered, ...ordered]) {
      for (const callee of this.calleesOf(caller)) {
        for (const part of ["mentions", "writes", "disposes"] as const) {
          for (const name of this.footprint(callee)[part]) this.footprint(caller)[part].add(name);
        }
      }
    }
  }
}
