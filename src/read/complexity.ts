/** Keeps from the later stages the types whose depth or breadth would overflow their stacks, or never let them end. */
import { FerruleError } from "../diagnostics/diagnostic.js";
import { recordTooComplex } from "../diagnostics/limits.js";
import type { RecordDeclaration } from "../model/declarations.js";
import { limits } from "../model/limits.js";
import { type CType, unqualified } from "../model/types.js";

interface Measure {
  readonly depth: number;
  readonly parts: number;
}

const PAST_LIMITS = `a type of more than ${limits.typeDepth} levels or ${limits.typeParts} parts`;
const measures = new WeakMap<CType, Measure>();

export function partsOf(type: CType): readonly CType[] {
  if (type.kind === "pointer") return [type.target];
  if (type.kind === "array") return [type.element];
  if (type.kind === "standard") return type.args;
  return type.kind === "function" ? [type.result, ...type.params.map((each) => each.type)] : [];
}

function around(inner: readonly Measure[]): Measure {
  return {
    depth: inner.reduce((deepest, { depth }) => Math.max(deepest, depth + 1), 0),
    parts: inner.reduce((sum, { parts }) => sum + parts, 1),
  };
}

function measure(type: CType): Measure {
  // Nothing that is made from such a type can be spelled either.
  if (type.kind === "unsupported" && type.spelling === PAST_LIMITS) return { depth: Infinity, parts: Infinity };
  const known = measures.get(type) ?? around(partsOf(type).map(measure));
  measures.set(type, known);
  return known;
}

/** The type, or in its place one that has whatever uses it skipped. */
export function withinLimits(type: CType): CType {
  const { depth, parts } = measure(type);
  const isWithin = depth <= limits.typeDepth && parts <= limits.typeParts;
  return isWithin ? type : { ...unqualified, kind: "unsupported", spelling: PAST_LIMITS };
}

/** Throws if structs hold each other too deeply. In C, one is defined before any that holds it, so recursion is short. */
export function checkRecords(records: readonly RecordDeclaration[]): void {
  const byId = new Map(records.map((record) => [record.id, record]));
  const known = new Map<string, Measure>();
  const ofField = (type: CType): Measure => {
    if (type.kind === "array") return ofField(type.element);
    const record = type.kind === "record" ? byId.get(type.id) : undefined;
    return record ? ofRecord(record) : around([]);
  };
  const ofRecord = ({ id, fields = [], place }: RecordDeclaration): Measure => {
    const found = known.get(id) ?? around(fields.map(({ type }) => ofField(type)));
    if (found.depth > limits.recordDepth || found.parts > limits.recordParts)
      throw new FerruleError(recordTooComplex(place, limits.recordDepth, limits.recordParts));
    known.set(id, found);
    return found;
  };
  for (const record of records) ofRecord(record);
}
