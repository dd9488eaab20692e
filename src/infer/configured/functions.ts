/** The keys of a `[function.F]` table that concern the function as a whole. */
import type { FunctionKeys, FunctionTable, Setting } from "../../config/config.js";
import { misfit, type Objection } from "../../diagnostics/config.js";
import type { Place } from "../../diagnostics/diagnostic.js";
import type { Call } from "../../evidence/call.js";
import type { Note } from "../../evidence/notes.js";
import type { Decision, ErrorRule, Expression, FunctionNotes, SignatureNotes } from "../annotations.js";
import { objection } from "../fit/check.js";
import { invalidatesFault, vectorizeFault } from "../fit/function.js";
import type { Rejection } from "./ledger.js";
import { attempt, type Configuring, configured, expressionIn, parameterNamed, refuse } from "./settings.js";

export type FunctionOptions = Omit<FunctionNotes, keyof SignatureNotes>;

export function configuredOptions(call: Call, tables: readonly FunctionTable[], context: Configuring): FunctionOptions {
  const option = <Key extends keyof FunctionKeys, T>(key: Key, resolve: (value: FunctionKeys[Key]) => T) => {
    const settings = tables.map((table) => table.settings[key] as Setting<FunctionKeys[Key]> | undefined);
    return strongest(key, settings, context, resolve);
  };
  const options = {
    name: option("name", (name) => name),
    skip: option("skip", Boolean),
    nogil: option("nogil", Boolean),
    vectorize: option("vectorize", Boolean),
    invalidates: option("invalidates", (wanted) => parameterNamed(call, wanted).index),
    error: errorRule(call, tables, context),
  };
  return Object.fromEntries(Object.entries(options).filter(([, decision]) => decision));
}

export function optionMisfits({ vectorize, invalidates }: FunctionOptions, call: Call): Rejection[] {
  const rejection = (key: string, place: Place | undefined, fault: Objection | undefined): Rejection[] =>
    place && fault ? [{ place, path: key, word: () => misfit(place, key, `\`${call.name}\``, fault) }] : [];
  return [
    ...rejection("vectorize", vectorize?.place, vectorize?.value ? vectorizeFault(call) : undefined),
    ...rejection("invalidates", invalidates?.place, invalidates && invalidatesFault(invalidates.value, call)),
  ];
}

/** The last of `settings`, one for each table, that resolves. */
export function strongest<Value, T>(
  key: string,
  settings: readonly (Setting<Value> | undefined)[],
  { trial }: Configuring,
  resolve: (value: Value) => T,
): Note<T> | undefined {
  const decisions = settings.map(
    (setting, rank) =>
      setting &&
      attempt(trial, { place: setting.place, path: key, rank }, () => configured(key, setting, resolve(setting.value))),
  );
  return decisions.findLast(Boolean);
}

function errorRule(
  call: Call,
  tables: readonly FunctionTable[],
  context: Configuring,
): Decision<ErrorRule> | undefined {
  const scope = { slots: call.slots, hasResult: call.returns.type.kind !== "void" };
  const expression = (key: "when" | "message"): Decision<Expression> | undefined =>
    strongest(
      `error.${key}`,
      tables.map(({ error }) => error?.value[key]),
      context,
      (source) => expressionIn(source, scope, call, context.declared),
    );
  const [when, message] = [expression("when"), expression("message")];
  const hasCondition = tables.some(({ error }) => error?.value.when);
  for (const [rank, { error }] of tables.entries()) {
    if (!error) continue;
    const fault = objection("nothing says when the call has failed", 'add error.when, such as "result != 0"');
    const word = (place: Place) => misfit(place, "error", `\`${call.name}\``, fault);
    attempt(context.trial, { place: error.place, path: "error", rank }, () => hasCondition || refuse(word));
  }
  // `message`, `errno` and `winerror` exclude each other, so the strongest table that has any of them decides.
  const decisive = tables.findLast(({ error }) => error?.value.message ?? error?.value.errno ?? error?.value.winerror);
  const osError = (["errno", "winerror"] as const).find((key) => decisive?.error?.value[key]?.value);
  const text = osError ? undefined : message;
  return when && { ...when, value: { when: when.value, message: text?.value, messagePlace: text?.place, osError } };
}
