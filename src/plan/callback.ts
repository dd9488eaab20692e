/** The trampoline through which C calls a Python callable: a wrapper turned round. */

import { implied, isClosedByCall, type ValueNotes } from "../infer/annotations.js";
import { holdsPointers } from "../mappings/elements.js";
import { builtin, bundle, type Hint, support } from "../mappings/hint.js";
import { mapInput, mapOutput, whyUnmappable } from "../mappings/registry.js";
import { assignable, spell, withConvention } from "../model/spelling.js";
import {
  type CType,
  calleeOf,
  type Parameter as Declared,
  type FunctionType,
  isPyObjectPointer,
  targetOf,
} from "../model/types.js";
import { parameterName } from "../surface/python-names.js";
import { quote, type Resolver, renderExpression, renderExtent } from "./expressions.js";
import type { CallbackPlan, Step } from "./plan.js";
import type { Scope } from "./scope.js";

const NO_PARAMETER = -1;

interface Parameter {
  readonly declared: Declared;
  readonly variable: string;
  readonly type: CType;
  readonly notes: ValueNotes;
  /** The scalar behind it, if it has a direction. */
  readonly exchanged: CType | undefined;
}

interface Parts {
  readonly locals: string[];
  readonly spans: string[];
  readonly steps: Step[];
  readonly local: (wanted: string) => string;
}

/** C may reuse any memory that it lends a callback. A handle has an identity of its own, and `void *` is only an address. */
function expires({ type, notes }: Parameter, scope: Scope): boolean {
  const target = targetOf(type);
  if (target?.kind === "record") return scope.lookup.record(target.id).fields !== undefined;
  return target?.kind !== "void" || notes.shape !== undefined;
}

function planArgument(parameter: Parameter, slot: string, resolve: Resolver, parts: Parts, scope: Scope): Hint {
  const { variable, type, notes, exchanged } = parameter;
  const output = mapOutput(exchanged ?? type, notes, "callback", scope);
  const target = targetOf(type);
  const isHandle = target?.kind === "record" && !notes.shape && scope.dialect?.isHandle(target.id);
  const frame = isHandle ? `frl_subject_or_frame(&${scope.names.run}, ${variable})` : `frl_frame(&${scope.names.run})`;
  const owner = expires(parameter, scope) ? frame : "NULL";
  const wrapped = output.wrap(exchanged ? `(*${variable})` : variable, { owner: () => owner, autoFree: true });
  const shape = notes.shape?.value ?? [];
  const object = output.finish?.(wrapped, { extents: shape.map((extent) => renderExtent(extent, resolve)) }) ?? wrapped;
  const guarded = exchanged ? `${variable} ? ${object} : frl_none()` : object;
  parts.steps.push({ kind: "check", failed: `!(${slot} = ${guarded})`, quoted: quote(notes.shape, ...shape) });
  return output.hint;
}

/** Converts one returned value. Gives what C is to get, which is stored only once all have converted. */
function planReturned(
  type: CType,
  notes: ValueNotes,
  source: string,
  parts: Parts,
  scope: Scope,
): { value: string; hint: Hint; after?: string | undefined } {
  const run = `&${scope.names.run}`;
  if (isPyObjectPointer(type)) return { value: `frl_from_borrowed_object(${source})`, hint: builtin("object") };
  // NULL is how a callback usually says that it has nothing.
  const nullable = notes.nullable ?? implied(true);
  const input = mapInput(type, { ...notes, nullable }, {}, scope);
  const variable = parts.local("converted");
  parts.locals.push(...(input.locals?.(variable) ?? []));
  if (input.storage === "span") parts.spans.push(variable);
  else parts.locals.push(spell(assignable(type), scope.lookup, variable));
  parts.steps.push({
    kind: "check",
    failed: `${input.convert(source, variable)} < 0`,
    raise: `frl_bad_callback_result(${run})`,
  });
  const check = (call: string) => parts.steps.push({ kind: "check", failed: `${call} < 0` });
  let after = input.handover?.after(variable, () => "NULL");
  if (notes.as?.value === "object") check(`frl_give_ticket(&${variable})`);
  else if (input.handover) check(input.handover.check(variable));
  else if (isClosedByCall(notes) && input.lendsMemory) {
    check(`frl_check_consumable(&${variable}, ${scope.typeRef(targetOf(type) ?? type)}, NULL, 0)`);
    after = `frl_consume(&${variable});\nfrl_consumed(&${variable}, 0, NULL);`;
  } else if (type.kind === "record") {
    if (holdsPointers(type, scope)) check(`frl_keep_returned_record(${run}, &${variable})`);
  } else if (input.lendsMemory || calleeOf(type)) check(`frl_keep_returned(${run}, &${variable})`);
  return { value: input.value(variable), hint: input.hint, after };
}

function canImplement(type: FunctionType, scope: Scope): boolean {
  const types = [type.result, ...type.params.map((parameter) => parameter.type)];
  return (
    (!type.isVariadic || !type.hasPrototype) && types.every((each) => whyUnmappable(each, scope.lookup) === undefined)
  );
}

/** Where the trampoline of another language differs from C's. */
export interface CallbackDialect {
  readonly resultType: string;
  declareParameter(parameter: Declared, variable: string): string;
  /** Declarations that give the variable its value, if the parameter does not. */
  prelude(parameter: Declared, variable: string): readonly string[];
  readonly declareResult: string;
  storeResult(value: string): string;
  /** Steps for once the callable has returned. `object` is what it was given for the parameter. */
  afterCall(parameter: Declared, variable: string, object: string): readonly Step[];
  readonly ending: CallbackPlan["ending"];
}

export interface PlannedCallback {
  readonly hint: Hint;
  plan(id: string, name: string, key: string): CallbackPlan;
}

export function planCallback(
  type: FunctionType,
  notes: ValueNotes,
  scope: Scope,
  dialect?: CallbackDialect,
): PlannedCallback | undefined {
  if (!canImplement(type, scope)) return undefined;
  const { names, lookup } = scope;
  const parts: Parts = {
    locals: [],
    spans: [],
    steps: [],
    local: scope.localNames(["run", "args", "results", "result", "returned", "done"]),
  };
  const parameters = type.params.map((declared, index): Parameter => {
    const { name, type: parameterType } = declared;
    const own = notes.callback?.params[index] ?? {};
    const exchanged = own.dir && own.dir.value !== "in" && !own.shape ? targetOf(parameterType) : undefined;
    return { declared, variable: parts.local(parameterName(name, index)), type: parameterType, notes: own, exchanged };
  });
  parts.locals.push(...parameters.flatMap(({ declared, variable }) => dialect?.prelude(declared, variable) ?? []));
  const resolve: Resolver = (reference) => {
    const {
      variable = "",
      type: own,
      exchanged,
    } = (reference.kind === "parameter" && parameters[reference.index]) || {};
    return { code: exchanged ? `(*${variable})` : variable, isInteger: (exchanged ?? own)?.kind === "integer" };
  };

  const received = notes.userData && parameters[notes.userData.value.received];
  const passed = parameters.filter((each) => each !== received && !(each.exchanged && each.notes.dir?.value === "out"));
  const hints = passed.map((parameter, index) =>
    planArgument(parameter, `${names.args}[${index}]`, resolve, parts, scope),
  );

  const hasResult = type.result.kind !== "void";
  const outputs = parameters.filter(({ exchanged }) => exchanged);
  const resultCount = outputs.length + (hasResult ? 1 : 0);
  const arrays = `${passed.length > 0 ? names.args : "NULL"}, ${passed.length}, ${resultCount > 0 ? names.results : "NULL"}, ${resultCount}`;
  parts.steps.push({ kind: "check", failed: `frl_invoke(&${names.run}, ${arrays}) < 0` });
  parts.steps.push(
    ...passed.flatMap(
      ({ declared, variable }, index) => dialect?.afterCall(declared, variable, `${names.args}[${index}]`) ?? [],
    ),
  );
  const targets = [
    ...(hasResult ? [{ type: type.result, notes: notes.callback?.returns ?? {}, variable: undefined }] : []),
    ...outputs.map((each) => ({ ...each, type: each.exchanged ?? each.type })),
  ];
  const returned = targets.map((target, index) => ({
    ...target,
    ...planReturned(target.type, target.notes, `${names.results}[${index}]`, parts, scope),
  }));
  for (const { variable, value, after, type: own } of returned) {
    const storeResult = dialect
      ? dialect.storeResult(value)
      : own.kind === "record"
        ? `FRL_COPY((void *)&${names.result}, &(${spell(own, lookup)}[]){${value}}, sizeof ${names.result});`
        : `${names.result} = ${value};`;
    parts.steps.push({
      kind: "do",
      code: variable === undefined ? storeResult : `if (${variable}) *${variable} = ${value};`,
    });
    if (after) parts.steps.push({ kind: "do", code: after });
  }

  const onError = notes.onError && renderExpression(notes.onError.value, resolve);
  const declaration = dialect
    ? [dialect.declareResult, ...(onError ? [dialect.storeResult(onError)] : [])].join("\n")
    : `${spell(assignable(type.result), lookup, names.result)} = ${onError ?? (type.result.kind === "record" ? "{0}" : "0")};`;
  const usesThunk = !received || notes.userData?.value.parameter === NO_PARAMETER;
  const list = parameters.map(
    (each) =>
      `${dialect?.declareParameter(each.declared, each.variable) ?? spell(each.type, lookup, each.variable)}${each === received && usesThunk ? " FRL_UNUSED" : ""}`,
  );
  const declare = (name: string): string =>
    dialect ? `${dialect.resultType} ${name}` : spell(assignable(type.result), lookup, name);
  return {
    hint: support(
      "Callable",
      { kind: "parameters", items: hints },
      resultCount === 0 ? builtin("object") : bundle(returned.map(({ hint }) => hint)),
    ),
    plan: (id, name, key) => ({
      key,
      id,
      name,
      typeRef: scope.typeRef(type),
      arity: passed.length,
      declarator: declare(`${withConvention(type, `ferrule_trampoline_${id}`)}(${list.join(", ") || "void"})`),
      ending: dialect?.ending,
      userData: usesThunk ? undefined : received.variable,
      result: hasResult
        ? { kind: "do", code: declaration, quoted: quote(notes.onError, notes.onError?.value) }
        : undefined,
      resultCount,
      body: { locals: parts.locals, spans: parts.spans, objectCount: passed.length, steps: parts.steps },
    }),
  };
}

/** For a callback whose user data is already carrying another's closure: it still hides that parameter, but needs a thunk. */
export function withoutOwnUserData(notes: ValueNotes): ValueNotes {
  const { userData, destroy: _, ...rest } = notes;
  return userData
    ? { ...rest, userData: { ...userData, value: { ...userData.value, parameter: NO_PARAMETER } } }
    : notes;
}
