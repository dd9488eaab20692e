/** Finds each type's destructor, and the parameters that are freed by being passed. */

import { typesTransferredBy } from "../evidence/annotations/transfer.js";
import { deallocatorsOf } from "../evidence/attributes/lifetimes.js";
import { freersOf, type OnlyParameter } from "../evidence/bodies/deallocators.js";
import { allSlots, bestKnown, type Call, label } from "../evidence/call.js";
import type { Disposal, Freeing, Library } from "../evidence/claims.js";
import { typesSaidToBeOwned } from "../evidence/comments/results.js";
import type { Declared } from "../evidence/declared.js";
import { objectId } from "../evidence/kinds.js";
import { typesMadeBy } from "../evidence/names/constructors.js";
import { familyOf, freedBesideContext, guessDestructors, takesOnlyObject } from "../evidence/names/destructors.js";
import { destructorVerb } from "../evidence/names/verbs.js";
import type { Note, Release } from "../evidence/notes.js";
import { objectArguments } from "../evidence/objects.js";
import { standingOf } from "../evidence/sources.js";
import type { RecordDeclaration } from "../model/declarations.js";

type Destructor = Note<Disposal["release"]>;

export interface Candidate {
  readonly call: Call;
  /** Whether guesses from names apply to the function. */
  readonly guesses: boolean;
  /** Whether its body and its comment count. */
  readonly derives: boolean;
}

export class Disposals implements Library {
  /** By record id. */
  readonly destructors = new Map<string, Destructor>();
  readonly disposals = new Map<string, Disposal>();
  /** By function name. */
  readonly freeing = new Map<string, Freeing>();

  /** `configured` holds each `[type.T] free`, by record id. */
  constructor(
    candidates: readonly Candidate[],
    configured: ReadonlyMap<string, Note<Release>>,
    readonly declared: Declared,
  ) {
    const calls = candidates.map(({ call }) => call);
    for (const decision of configured.values()) this.noteRelease(decision);
    for (const call of calls) this.noteStatedReleases(call);

    const derivable = new Set(candidates.filter(({ derives }) => derives).map(({ call }) => call.name));
    const guessable = candidates.filter(({ guesses }) => guesses).map(({ call }) => call);
    const users = indexed(guessable, (call) =>
      objectArguments(call)
        .slice(0, 1)
        .flatMap(({ type }) => objectId(type) ?? []),
    );
    const derived = new Set(candidates.filter(({ derives }) => derives).map(({ call }) => call));
    const makers = indexed(calls, (call) => [
      ...typesMadeBy(call),
      ...typesTransferredBy(call, declared),
      ...(derived.has(call) ? typesSaidToBeOwned(call, declared) : []),
    ]);
    const marked = indexed(calls, ({ returns }) =>
      returns.notes.free?.source === "attribute" ? [objectId(returns.type) ?? ""] : [],
    );
    for (const record of declared.model.records) {
      const [own, made] = [users.get(record.id) ?? [], makers.get(record.id) ?? []];
      const stated = configured.get(record.id) ?? commonestRelease(marked.get(record.id) ?? []);
      const freers =
        stated?.value.kind === "never"
          ? []
          : freersOf(record.id, declared).filter(({ declaration }) => derivable.has(declaration.name));
      const guessed = this.guess(record, own, made, stated, freers);
      const decision = stated ?? derivedDestructor(record, freers, guessed) ?? guessed;
      if (!decision || decision.value.kind === "never") continue;
      const release = decision.value;
      this.destructors.set(record.id, { ...decision, value: release });
      this.disposals.set(record.id, {
        release,
        source: decision.source,
        isCounted: isCounting(release, freers) || own.some(takesReference),
        isEvident: Boolean(stated ?? guessed),
        counterparts: counterparts(own, release, this.freeing),
      });
    }
    for (const call of guessable) {
      const freed = freedBesideContext(call, (id) => makers.get(id) ?? []);
      if (!freed || configured.get(objectId(freed.type) ?? "")?.value.kind === "never") continue;
      const reason = `\`${call.name}\` takes ${label(freed)} and a context, and is named as its destructor`;
      this.note(call.name, { index: freed.index, source: "name", reason });
    }
  }

  /** Notes the functions that the calls' own results are freed with, so that calling one by hand frees only once. */
  noteReleasesOf(call: Call): void {
    for (const { notes } of allSlots(bestKnown(call))) if (notes.free) this.noteRelease(notes.free);
  }

  private guess(
    record: RecordDeclaration,
    users: Call[],
    makers: Call[],
    stated: Note<Release> | undefined,
    freers: readonly OnlyParameter[],
  ): Destructor | undefined {
    const found = stated?.value.kind === "never" ? undefined : guessDestructors(record, users, makers);
    if (!found) return undefined;
    const reasonFor = ({ name }: Call) =>
      `\`${name}\` takes only a \`${record.spelling} *\` and is named as its destructor`;
    // Beside a stated destructor, a function with a weaker verb may be just one step of shutting down.
    const closing = found.closing.filter(() => !stated || ["free", "destroy"].includes(found.verb));
    for (const call of closing) {
      // A body that frees on some path confirms the name, although it would not be enough alone.
      const isConfirmed = freers.some(({ declaration }) => declaration.name === call.name);
      const reason = `${reasonFor(call)}${isConfirmed ? ", and its body can free it" : ""}`;
      this.note(call.name, { index: 0, source: isConfirmed ? "body" : "name", reason });
    }
    const value = { kind: "function", name: found.chosen.name } as const;
    return {
      value,
      ...standingOf("name"),
      reason: reasonFor(found.chosen),
      override: "free = false",
    };
  }

  private noteStatedReleases(call: Call): void {
    this.noteReleasesOf(call);
    for (const { name, index } of deallocatorsOf(call)) {
      this.note(name, { index, source: "attribute", reason: `\`${call.name}\` is marked \`malloc(${name})\`` });
    }
  }

  private noteRelease({ value, source, reason }: Note<Release>): void {
    if (value.kind !== "free" && value.kind !== "function") return;
    const names = value.kind === "free" ? ["free", "realloc"] : [value.name];
    for (const name of names) this.note(name, { index: 0, source, reason: `it frees what Python may own: ${reason}` });
  }

  private note(name: string, freeing: Freeing): void {
    if (!this.freeing.has(name)) this.freeing.set(name, freeing);
  }
}

function isCounting(release: Release, freers: readonly OnlyParameter[]): boolean {
  if (release.kind !== "function") return false;
  const freer = freers.find(({ declaration }) => declaration.name === release.name);
  return freer?.facts.countsDown || /^(unref|decref)$/.test(destructorVerb(release.name)?.verb ?? "");
}

/** The guessed destructor if its body agrees. With no guess, a function that always frees and has nothing to return. */
function derivedDestructor(
  record: RecordDeclaration,
  freers: readonly OnlyParameter[],
  guessed: Destructor | undefined,
): Destructor | undefined {
  const isGuessed = ({ declaration }: OnlyParameter) =>
    guessed?.value.kind === "function" && guessed.value.name === declaration.name;
  const isPlain = ({ declaration, facts }: OnlyParameter) =>
    facts.freed === "always" && declaration.result.kind === "void" && facts.holders.length === 0;
  const [plain, rival] = freers.filter(isPlain);
  const chosen = guessed ? freers.find(isGuessed) : rival || record.cpp?.traits.isPlain === false ? undefined : plain;
  if (!chosen) return undefined;
  const { name } = chosen.declaration;
  const reason = `\`${name}\` takes only a \`${record.spelling} *\`, and its body frees it`;
  return { value: { kind: "function", name }, ...standingOf("body"), reason, override: "free = false" };
}

/** Beside `T *t_reference(T *)`, even a destructor that is called `destroy` gives up only one reference. */
function takesReference(call: Call): boolean {
  const returnsIt =
    takesOnlyObject(call) && objectId(call.returns.type) === objectId(call.slots[0]?.type ?? call.returns.type);
  return returnsIt && /_(ref|reference|retain)$/.test(call.name);
}

function indexed(calls: readonly Call[], keysOf: (call: Call) => readonly string[]): Map<string, Call[]> {
  const index = new Map<string, Call[]>();
  for (const call of calls) {
    for (const key of keysOf(call)) {
      const group = index.get(key) ?? [];
      group.push(call);
      index.set(key, group);
    }
  }
  return index;
}

/** Most functions that return a `FILE *` name `fclose`, and one names `pclose`. */
function commonestRelease(makers: readonly Call[]): Note<Release> | undefined {
  const byRelease = indexed(makers, ({ returns }) => [JSON.stringify(returns.notes.free?.value)]);
  const maker = [...byRelease.values()].sort((a, b) => b.length - a.length)[0]?.[0];
  const release = maker?.returns.notes.free;
  if (!release) return undefined;
  return { ...release, reason: `\`${maker.name}\` returns one, and ${release.reason}`, override: "free = false" };
}

function counterparts(
  users: readonly Call[],
  release: Release,
  freeing: ReadonlyMap<string, Freeing>,
): Disposal["counterparts"] {
  const families = new Map<string, string | undefined>();
  for (const { name } of users.filter(takesOnlyObject)) {
    const named = destructorVerb(name);
    if (named) families.set(familyOf(named), freeing.has(name) ? name : families.get(familyOf(named)));
  }
  const own = release.kind === "function" ? destructorVerb(release.name) : undefined;
  if (own) families.delete(familyOf(own));
  return families;
}
