/** Turns one setting into a decision, by resolving the names in it. */

import type { ParameterName, Setting } from "../../config/config.js";
import { choicesFor } from "../../config/nearest.js";
import {
  misfit,
  needsCpp,
  type Objection,
  unknownFunction,
  unknownIdentifier,
  unknownParameter,
} from "../../diagnostics/config.js";
import { type Diagnostic, formatPlace, type Place } from "../../diagnostics/diagnostic.js";
import { type Group, label, type Slot } from "../../evidence/call.js";
import { isReference } from "../../evidence/cpp-kinds.js";
import type { Declared } from "../../evidence/declared.js";
import { findParameter, resolveExpression, type Scope } from "../../evidence/expressions.js";
import { isCompatible, isVoidPointer } from "../../evidence/kinds.js";
import type { Expression, Note, Release } from "../../evidence/notes.js";
import { standingOf } from "../../evidence/sources.js";
import { spell, spellPrototype, withoutUnderscores } from "../../model/spelling.js";
import type { CType } from "../../model/types.js";
import { releaseFunctionName } from "../cpp/releases.js";
import { objection } from "../fit/check.js";
import { settingLine } from "../overrides.js";
import type { Trial } from "./ledger.js";
import type { Tables } from "./tables.js";

/** What applying the configuration to one declaration needs. */
export interface Configuring {
  readonly declared: Declared;
  readonly tables: Tables;
  readonly trial: Trial;
}

/** Thrown out of a resolver. It words its diagnostic on demand, since under a glob most are never shown. */
class Refused {
  constructor(readonly word: (place: Place) => Diagnostic) {}
}

export function refuse(word: (place: Place) => Diagnostic): never {
  throw new Refused(word);
}

/** What `resolve` makes of the setting at `place`; undefined if it has been refused, now or in an earlier round. */
export function attempt<T>(
  trial: Trial,
  at: { place: Place; path: string; rank: number },
  resolve: () => T,
): T | undefined {
  if (!trial.admits(at.place, at.rank)) return undefined;
  try {
    return resolve();
  } catch (failure) {
    if (!(failure instanceof Refused)) throw failure;
    trial.reject({ place: at.place, path: at.path, word: failure.word });
    return undefined;
  }
}

/** `key` is the setting's whole key inside its declaration's table. */
export function configured<T>(key: string, setting: Setting<unknown>, value: T): Note<T> {
  const { place } = setting;
  const override = settingLine(key, setting.value);
  return {
    value,

    ...standingOf("configuration"),
    reason: `${formatPlace(place)} sets \`${override}\``,
    override,
    place,
  };
}

export function misfitOn(slot: Slot, group: Group, key: string, fault: Objection): (place: Place) => Diagnostic {
  return (place) =>
    misfit(place, key, `${label(slot)} (${spell(slot.type, group.lookup)}) of \`${group.name}\``, fault);
}

export function parameterNamed(group: Group, wanted: ParameterName): Slot {
  return (
    findParameter(group.slots, wanted) ??
    refuse((place) => {
      const names = group.slots.map(
        ({ name, index, position }) => withoutUnderscores(name) || String(position ?? index + 1),
      );
      const choices = /^\d+$/.test(String(wanted)) ? { all: names } : choicesFor(String(wanted), names);
      return unknownParameter(place, String(wanted), group.name, choices);
    })
  );
}

export function expressionIn(source: string, scope: Scope, group: Group, declared: Declared): Expression {
  const resolved = resolveExpression(source, { ...scope, isOpen: declared.model.language === "c++" }, declared);
  if (!("unknown" in resolved)) return resolved;
  const { unknown } = resolved;
  return refuse((place) => {
    if (unknown === "result" || (scope.slots.length === 0 && findParameter(group.slots, unknown))) {
      const fault = objection("it has no value when this is computed", "use the names that exist at that point");
      return misfit(place, unknown, "this expression", fault);
    }
    const isField = scope.slots[0]?.role === "field";
    const locals = scope.slots.map(({ name }) => (isField ? name : withoutUnderscores(name))).filter(Boolean);
    const local = choicesFor(unknown, scope.hasResult ? [...locals, "result"] : locals);
    const nearest = local.nearest ?? choicesFor(unknown, [...declared.names]).nearest;
    const kind = `a ${isField ? "field" : "parameter"} of \`${group.name}\``;
    return unknownIdentifier(place, unknown, kind, { nearest, all: local.all });
  });
}

/** How `free = name` releases a value of the pointer type `owned`. */
export function releaseNamed(written: string, owned: CType, declared: Declared): Exclude<Release, { kind: "never" }> {
  if (written === "free") return { kind: "free" };
  const isCpp = declared.model.language === "c++";
  if (isCpp && (written === "delete" || written === "delete[]")) {
    const fault = objection("C++ cannot delete what has no type", 'use "free", or name a function');
    return isVoidPointer(owned) ? refuse((place) => misfit(place, "free", "`void *`", fault)) : { kind: written };
  }
  const name = isCpp ? releaseFunctionName(written, owned, declared) : written;
  const { functions, lookup } = declared;
  const declaration = functions.get(name);
  if (!declaration) {
    if (declared.mayBeFunction(name)) return { kind: "function", name };
    if (name === "delete" || name === "delete[]") refuse((place) => needsCpp(place, `free = "${name}"`));
    refuse((place) => unknownFunction(place, name, choicesFor(name, ["free", ...functions.keys()])));
  }
  const [only, second] = declaration.params;
  if (
    only &&
    !second &&
    !isReference(only.type) &&
    (isVoidPointer(only.type) || isCompatible(owned, only.type) || takesAnyPointer(owned, only.type))
  ) {
    return { kind: "function", name };
  }
  const because = `\`${spellPrototype(name, declaration, lookup)}\` does not take just that pointer`;
  const remedy = "name a function that does; one can be written in `code` under [module]";
  return refuse((place) => misfit(place, "free", `\`${spell(owned, lookup)}\``, objection(because, remedy)));
}

/** C converts a `void *` to whatever data pointer the function wants. */
function takesAnyPointer(owned: CType, wanted: CType): boolean {
  return isVoidPointer(owned) && wanted.kind === "pointer";
}
