/** The `frl_type` of each type that the module uses. */
import { cFlags, Identifiers } from "../mappings/c-text.js";
import { signatureKey } from "../mappings/functions.js";
import type { Lookup } from "../model/lookup.js";
import { assignable, spell } from "../model/spelling.js";
import { type CType, isPyObjectPointer, isWideChar } from "../model/types.js";
import type { Selection } from "../surface/selection.js";
import type { TypeEntry } from "./plan.js";

const plainKinds = {
  void: "FRL_VOID",
  bool: "FRL_BOOL",
  char: "FRL_CHAR",
  handle: "FRL_UNSIGNED",
  real: "FRL_REAL",
  complex: "FRL_COMPLEX",
  record: "FRL_RECORD",
  pointer: "FRL_POINTER",
  array: "FRL_ARRAY",
  function: "FRL_FUNCTION",
  standard: "FRL_UNSUPPORTED",
  unsupported: "FRL_UNSUPPORTED",
} as const;

export interface ClassSource {
  /** Brings the record's or enum's class into the module, and gives its name if it has one. */
  className(id: string): string | undefined;
  readonly selection: Selection;
}

/** The same type, spelled with no typedef. */
function withoutTypedefs(type: CType): CType {
  const plain = { ...type, typedefs: [], qualifiedByTypedef: false };
  if (plain.kind === "pointer") return { ...plain, target: withoutTypedefs(plain.target) };
  return plain.kind === "array" ? { ...plain, element: withoutTypedefs(plain.element) } : plain;
}

export class TypeTable {
  private readonly byName = new Map<string, TypeEntry>();
  private readonly identifiers = new Identifiers();

  constructor(
    private readonly lookup: Lookup,
    private readonly classes: ClassSource,
  ) {}

  get entries(): readonly TypeEntry[] {
    return [...this.byName.values()];
  }

  ref(type: CType): string {
    return `FRL_TYPE(${this.entry(type).id})`;
  }

  entry(qualified: CType): TypeEntry {
    // An array's const belongs to its elements, and has to be kept.
    const type = qualified.kind === "array" ? qualified : assignable(qualified);
    const spelling = spell(type, this.lookup);
    const known = this.byName.get(spelling);
    if (known) return known;

    const target = isPyObjectPointer(type)
      ? undefined
      : type.kind === "pointer"
        ? type.target
        : type.kind === "array"
          ? type.element
          : undefined;
    const name = this.readableName(type, spelling);
    const id = this.identifiers.take(
      type.kind === "function" ? (type.typedefs[0] ?? "function") : name.replaceAll("*", " pointer "),
    );
    const { key, accepted } = this.acceptedSpelling(type, spelling);
    const entry: TypeEntry = {
      id,
      key,
      name,
      kind: this.kindOf(type, accepted),
      traits: cFlags({ FRL_CONST_TARGET: target?.isConst, FRL_WIDE_CHAR: isWideChar(type) }),
      layout:
        type.kind === "pointer"
          ? "FRL_LAYOUT(void *)"
          : accepted !== undefined && this.hasLayout(type)
            ? `FRL_LAYOUT(${accepted})`
            : "FRL_NO_LAYOUT",
      target: target ? this.ref(target) : "NULL",
      detail: this.detailOf(type, id),
    };
    this.byName.set(spelling, entry);
    return entry;
  }

  /**
   * The compiler may reject a type's name, as ambiguous for one. The entry then does without typedefs, and if that fails
   * too, without a layout. `key` is what the next rejection is blamed on. A rejected struct becomes opaque.
   */
  private acceptedSpelling(type: CType, spelling: string): { key?: string; accepted?: string } {
    const plain = spell(withoutTypedefs(type), this.lookup);
    const isRejected = (text: string): boolean => this.classes.selection.unavailable(`type:${text}`) !== undefined;
    if (spelling !== plain && !isRejected(spelling)) return { key: `type:${spelling}`, accepted: spelling };
    if (type.kind === "record") return { key: `record:${type.id}`, accepted: plain };
    return isRejected(plain) ? {} : { key: `type:${plain}`, accepted: plain };
  }

  /** A type with no name in C is spelled with `__typeof__`, which would mean nothing to a reader. */
  private readableName(type: CType, spelling: string): string {
    let leaf = type;
    while (leaf.kind === "pointer" || leaf.kind === "array")
      leaf = leaf.kind === "pointer" ? leaf.target : leaf.element;
    if (!spelling.includes("__typeof__") || (leaf.kind !== "record" && leaf.kind !== "enum")) return spelling;
    const unnamed = leaf.kind === "record" ? this.lookup.record(leaf.id) : this.lookup.enum(leaf.id);
    return spelling.replace(unnamed.spelling, () => this.classes.className(unnamed.id) ?? "enum");
  }

  private kindOf(type: CType, spelling: string | undefined): string {
    if (isPyObjectPointer(type)) return "FRL_OBJECT";
    if (spelling === undefined) return "FRL_UNSUPPORTED";
    return type.kind === "integer" || type.kind === "enum" ? `FRL_INTEGER_KIND(${spelling})` : plainKinds[type.kind];
  }

  private hasLayout(type: CType): boolean {
    if (type.kind === "record") return this.lookup.record(type.id).fields !== undefined;
    if (type.kind === "array") return type.length !== undefined && this.hasLayout(type.element);
    return !["void", "function", "standard", "unsupported"].includes(type.kind);
  }

  private detailOf(type: CType, typeId: string): TypeEntry["detail"] {
    if (type.kind === "function") return { kind: "prototype", signature: signatureKey(type, this.lookup), typeId };
    if ((type.kind !== "record" && type.kind !== "enum") || this.classes.className(type.id) === undefined)
      return { kind: "none" };
    return { kind: type.kind === "record" ? "class" : "enum", id: type.id };
  }
}
