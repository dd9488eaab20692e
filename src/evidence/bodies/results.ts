/** What a body shows about who owns its result and its outputs. */
import type { Provenance } from "../../bodies/facts/facts.js";
import { isPyObjectPointer, isTextPointer, targetOf } from "../../model/types.js";
import { bestKnown, type Call, label, RESULT, type Slot } from "../call.js";
import { against, type Claim, claim, type Library, preventingCrash } from "../claims.js";
import { objectId } from "../kinds.js";
import { staysPointer } from "../names/constructors.js";
import { suppliedPointer } from "../views.js";
import { freersOf, referenceFunctionsOf, releaseOf } from "./deallocators.js";
import { type Body, bodyOf } from "./facts.js";

export function resultsInBodies(applied: Call, library: Library): Claim[] {
  const call = bestKnown(applied);
  const body = bodyOf(call, library.declared);
  if (!body || call.cpp?.role === "constructor") return [];
  const handed = [
    [call.returns, body.facts.result] as const,
    ...body.parameters.map(([slot, { output }]) => [slot, output] as const),
  ];
  return handed.flatMap(([slot, provenance]) => (provenance ? ownership(slot, provenance, body, library) : []));
}

/** Whether an object of that type that has an owner must not be freed: its destructor would not take it out of that. */
export function canBeLent(id: string | undefined, { declared, disposals }: Library): boolean {
  const { release, isCounted } = disposals.get(id ?? "") ?? {};
  const destructor = freersOf(id ?? "", declared).find(
    ({ declaration }) => release?.kind === "function" && declaration.name === release.name,
  );
  return destructor !== undefined && !isCounted && !destructor.facts.detachesParts;
}

function ownership(slot: Slot, provenance: Provenance, body: Body, library: Library): Claim[] {
  const pointer = suppliedPointer(slot);
  if (
    !pointer ||
    isPyObjectPointer(pointer) ||
    slot.notes.owner?.isFirm ||
    (pointer.kind === "pointer" && pointer.reference)
  )
    return [];
  const [id, where, what] = [objectId(pointer), body.where(), label(slot)];
  const doubt = (reason: string) => claim(slot, "doubt", reason, reason);
  switch (provenance.kind) {
    case "new":
    case "reference":
    case "detached": {
      // Nobody frees an object through a pointer to const.
      const release =
        id !== undefined && targetOf(pointer)?.isConst ? undefined : releaseOf(provenance, pointer, library);
      const how = { new: "allocates", reference: "takes a reference to", detached: "gives up" }[provenance.kind];
      return release ? [claim(slot, "free", release, `${where} ${how} ${what}, and keeps no pointer to it`)] : [];
    }
    case "static":
    case "global": {
      // A pool hands out static memory too, and its destructor takes that back.
      if (id !== undefined && library.disposals.has(id) && freersOf(id, library.declared).length === 0) return [];
      const reason = `${where} gives ${provenance.kind === "static" ? "static memory" : "a global's value"} as ${what}`;
      const mayChange = provenance.kind === "global" && staysPointer(slot);
      const isInert = library.disposals.get(id ?? "")?.isCounted === true && provenance.kind === "static";
      const denial = against(slot, "free", reason);
      return [
        isInert ? denial : preventingCrash(denial),
        against(slot, "owner", reason),
        ...(provenance.kind === "static" && canBeLent(id, library) ? [claim(slot, "lent", true, reason)] : []),
        ...(mayChange ? [doubt(`${reason}, which another call may free`)] : []),
      ];
    }
    case "argument":
    case "borrowed": {
      const owner = body.slotAt(provenance.index);
      const isPool =
        provenance.kind === "borrowed" &&
        id !== undefined &&
        library.disposals.has(id) &&
        freersOf(id, library.declared).length === 0;
      const isMoved = body.parameters.some(([other, { freed }]) => other === owner && freed !== "never");
      if (!owner || isPool || isMoved) return [];
      const reason = `${where} gives a part of ${label(owner)} as ${what}`;
      const denial = preventingCrash(against(slot, "free", reason));
      if (!staysPointer(slot)) return [denial];
      const borrowed = [denial, claim(slot, "owner", owner.index, reason)];
      if (provenance.kind === "argument" || isTextPointer(pointer)) return borrowed;
      if (!provenance.isOwned)
        return [...borrowed, doubt(`${label(owner)} only points to ${what}, and may outlive it`)];
      const counting = referenceFunctionsOf(id, library);
      if (counting && !targetOf(pointer)?.isConst && slot.index === RESULT)
        return [
          ...borrowed,
          claim(slot, "ref", counting, `\`${counting.take}\` keeps ${what} alive if ${label(owner)} lets go of it`),
        ];
      const isCounted = library.disposals.get(id ?? "")?.isCounted;
      if (isCounted) return [...borrowed, doubt(`${label(owner)} may let go of ${what}`)];
      return canBeLent(id, library) ? [...borrowed, claim(slot, "lent", true, reason)] : borrowed;
    }
    default:
      return [];
  }
}
