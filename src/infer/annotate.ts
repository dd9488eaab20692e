/** Runs inference over a whole model: the configuration first, then the tables of `rules.ts`. */

import type { Config, FunctionTable, TypeTable } from "../config/config.js";
import { throwIfAny } from "../config/faults.js";
import { needsCpp } from "../diagnostics/config.js";
import type { Call } from "../evidence/call.js";
import { isLikeC } from "../evidence/cpp-kinds.js";
import { Declared } from "../evidence/declared.js";
import type { Studies } from "../evidence/studies.js";
import type { FunctionDeclaration, Model, RecordDeclaration, Tagged } from "../model/declarations.js";
import { pointerTo, type Signature, unqualified } from "../model/types.js";
import type { Annotations, Decision, FunctionNotes, RecordNotes, Release, SignatureNotes } from "./annotations.js";
import { withHarmlessVerdicts } from "./checks.js";
import { configuredOptions, optionMisfits, strongest } from "./configured/functions.js";
import {
  objectsHiddenByGlobs,
  sparedDestructorWarning,
  withOneByteOutputsMarked,
  withoutTablesFor,
} from "./configured/globs.js";
import { Ledger } from "./configured/ledger.js";
import { type Named, nameClashes } from "./configured/names.js";
import { configured, releaseNamed } from "./configured/settings.js";
import {
  attributesBySlot,
  blankCall,
  configuredCall,
  configuredFields,
  configuredMisfits,
} from "./configured/slots.js";
import { Tables } from "./configured/tables.js";
import { cppNameClashes } from "./cpp/clashes.js";
import { type Candidate, Disposals } from "./disposal.js";
import { finishedNotes, finishedSignature } from "./finish.js";
import { EVERYTHING, type Hearing, resolve } from "./resolve.js";
import { DEALLOCATOR_RULES, LIFETIME_RULES, PRECAUTION_RULES } from "./rules.js";
import { doubtsAbout } from "./safety.js";
import { inferCall, inferFields } from "./signatures.js";

interface Inputs {
  readonly declared: Declared;
  readonly tables: Tables;
  readonly ledger: Ledger;
  readonly hearing: Hearing;
}

/** Throws a `FerruleError` with every setting that names nothing, or that makes no sense where it stands. */
export function annotate(model: Model, config: Config | undefined, studies?: Studies): Annotations {
  const declared = new Declared(model, studies);
  const ledger = new Ledger();
  const tables = new Tables(config, declared, ledger);
  const hearing = { stated: true, derived: config?.module.derive ?? true, guessed: config?.module.infer ?? true };
  const inputs = { declared, tables, ledger, hearing };

  checkCallbackTypes(inputs);
  const described = model.functions.map((each) => describeFunction(each, tables.ofFunction(each.name), inputs));
  const layouts = model.records.map((record) => describeRecord(record, inputs));
  const releases = new Map(layouts.flatMap(({ record, free }) => (free ? [[record.id, free] as const] : [])));
  const disposalsOf = (all: readonly Described[]) => new Disposals(all.map(asCandidate), releases, declared);
  const signatures = withDestructorsSpared(described, disposalsOf, inputs);
  const disposals = disposalsOf(signatures);

  const owning = signatures.map((each) => resolve(each.call, LIFETIME_RULES, disposals, each.hearing));
  for (const call of owning) disposals.noteReleasesOf(call);

  const functions = new Map<string, FunctionNotes>();
  for (const [index, each] of signatures.entries()) {
    const settled = withHarmlessVerdicts(
      resolve(owning[index] ?? each.call, DEALLOCATOR_RULES, disposals, each.hearing),
    );
    const { call, warnings } = withOneByteOutputsMarked(settled, tables.ofFunction(settled.name));
    for (const warning of warnings) ledger.report(warning);
    functions.set(call.name, {
      ...each.options,
      ...withPrecautions(call, declared),
      doubts: doubtsAbout(call, disposals),
    });
  }
  const records = new Map<string, RecordNotes>();
  for (const { record, group } of layouts) {
    const [name, destructor] = [typeName(tables.ofType("record", record.id)), disposals.destructors.get(record.id)];
    const fields = new Map(group.slots.map((slot) => [slot.name, finishedNotes(slot, group)]));
    records.set(record.id, { ...(name && { name }), ...(destructor && { destructor }), fields });
  }
  const enumNames = new Map<string, Decision<string>>();
  for (const { id } of model.enums) {
    const name = typeName(tables.ofType("enum", id));
    if (name) enumNames.set(id, name);
  }

  const annotations = {
    functions,
    records,
    enumNames,
    autoFree: config?.module.autoFree ?? true,
    vectors: config?.module.vectors?.value ?? "list",
    warnings: ledger.warnings,
    ofUndeclared: (signature: Signature) =>
      withPrecautions(
        blankCall({ name: "", signature, attributes: [], isCallback: false, prefix: "" }, declared),
        declared,
      ),
  };
  if (model.language === "c++") throwIfAny([...ledger.errors(), ...cppNameClashes(model, annotations)]);
  else throwIfAny([...cppSettings(config), ...ledger.errors(), ...nameClashes(namesIn(model, annotations))]);
  return annotations;
}

function withPrecautions(call: Call, declared: Declared): SignatureNotes {
  return finishedSignature(resolve(call, PRECAUTION_RULES, declared, EVERYTHING));
}

type Described = ReturnType<typeof describeFunction>;

function asCandidate({ call, hearing }: Described): Candidate {
  return { call, guesses: hearing.guessed && isLikeC(call), derives: hearing.derived };
}

/**
 * `params.db.consumed = false` under `[function."db_*"]` also reaches `db_free`, and nothing would ever be freed.
 * So a glob's settings for the freed object are left out there, unless the glob matches nothing but destructors.
 */
function withDestructorsSpared(
  all: readonly Described[],
  disposalsOf: (all: readonly Described[]) => Disposals,
  inputs: Inputs,
): readonly Described[] {
  const tablesOf = ({ call }: Described) => inputs.tables.ofFunction(call.name);
  const trials = all.map((original) => {
    const hidden = objectsHiddenByGlobs(original.call, tablesOf(original));
    if (hidden.length === 0) return { original, hidden, bare: original };
    const own = withoutTablesFor(hidden, tablesOf(original));
    return { original, hidden, bare: describeFunction(original.declaration, own, { ...inputs, ledger: new Ledger() }) };
  });
  if (trials.every(({ hidden }) => hidden.length === 0)) return all;

  const { freeing } = disposalsOf(trials.map(({ bare }) => bare));
  const wideGlobs = new Set(all.filter(({ call }) => !freeing.has(call.name)).flatMap(tablesOf));
  return trials.map(({ original, hidden, bare }) => {
    const freed = hidden.filter(({ slot }) => slot.index === freeing.get(original.call.name)?.index);
    const [first] = freed;
    if (!first || !freed.every(({ glob }) => wideGlobs.has(glob))) return original;
    inputs.ledger.report(sparedDestructorWarning(first, original.call));
    return bare;
  });
}

function describeFunction(declaration: FunctionDeclaration, own: readonly FunctionTable[], inputs: Inputs) {
  const { declared, tables, ledger, hearing: byDefault } = inputs;
  const { name, cpp } = declaration;
  const chosen = (key: "infer" | "derive" | "vectorize") =>
    own.findLast(({ settings }) => settings[key])?.settings[key]?.value;
  const hearing = {
    ...byDefault,
    // A vectorised call has no place for the checks that derived facts add.
    derived: !chosen("vectorize") && (chosen("derive") ?? byDefault.derived),
    guessed: chosen("infer") ?? byDefault.guessed,
  };
  const subject = {
    name,
    signature: declaration,
    attributes: attributesBySlot(declaration),
    isCallback: false,
    prefix: "",
    cpp,
  };
  return ledger.settle(
    (trial) => {
      const context = { declared, tables, trial };
      const call = inferCall({ ...configuredCall(subject, own, context), doc: declaration.doc }, declared, hearing);
      return { declaration, call, hearing, options: configuredOptions(call, own, context) };
    },
    ({ call, options }) => {
      const misfits = configuredMisfits(call);
      return misfits.length > 0 ? misfits : optionMisfits(options, call);
    },
  );
}

function describeRecord(record: RecordDeclaration, { declared, tables, ledger, hearing }: Inputs) {
  const own = tables.ofType("record", record.id);
  const handle = pointerTo({ ...unqualified, kind: "record", id: record.id });
  const release = (name: string | false): Release =>
    name === false ? { kind: "never" } : releaseNamed(name, handle, declared);
  return ledger.settle(
    (trial) => {
      const context = { declared, tables, trial };
      const free = strongest(
        "free",
        own.map(({ settings }) => settings.free),
        context,
        release,
      );
      return { record, free, group: inferFields(configuredFields(record, own, context), declared, hearing) };
    },
    ({ group }) => configuredMisfits(group),
  );
}

/** A typedef's table is checked on its own too, in case nothing in the module has that type. */
function checkCallbackTypes({ declared, tables, ledger, hearing }: Inputs): void {
  for (const { table, signature } of tables.callbackTypes) {
    const subject = { name: table.key, signature, attributes: [], isCallback: true, prefix: "" };
    ledger.settle(
      (trial) => inferCall(configuredCall(subject, [table], { declared, tables, trial }), declared, hearing),
      configuredMisfits,
    );
  }
}

function typeName(tables: readonly TypeTable[]): Decision<string> | undefined {
  const setting = tables.findLast(({ settings }) => settings.name)?.settings.name;
  return setting && configured("name", setting, setting.value);
}

function cppSettings(config: Config | undefined) {
  return (["vectors", "instantiate"] as const).flatMap((key) => {
    const setting = config?.module[key];
    return setting ? [needsCpp(setting.place, key)] : [];
  });
}

function namesIn(model: Model, { functions, records, enumNames }: Annotations): Named[] {
  const nameOf = ({ typedefs, tag, id }: Tagged): string => typedefs[0] ?? tag ?? id;
  return [
    ...[...functions].filter(([, { skip }]) => !skip?.value).map(([name, notes]) => ({ name, renamed: notes.name })),
    ...model.records.map((record) => ({ name: nameOf(record), renamed: records.get(record.id)?.name })),
    ...model.enums.map((declaration) => ({ name: nameOf(declaration), renamed: enumNames.get(declaration.id) })),
    ...[...model.constants, ...model.enums.flatMap(({ members }) => members)].map(({ name }) => ({ name })),
  ];
}
