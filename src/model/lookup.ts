import type { EnumDeclaration, Model, RecordDeclaration } from "./declarations.js";
import type { CType } from "./types.js";

/** Finds the declarations behind the ids that types carry. */
export class Lookup {
  private readonly records: ReadonlyMap<string, RecordDeclaration>;
  private readonly enums: ReadonlyMap<string, EnumDeclaration>;

  constructor(model: Pick<Model, "records" | "enums">) {
    this.records = new Map(model.records.map((record) => [record.id, record]));
    this.enums = new Map(model.enums.map((declaration) => [declaration.id, declaration]));
  }

  record(id: string): RecordDeclaration {
    const found = this.records.get(id);
    if (!found) throw new Error(`the model has no record "${id}"`);
    return found;
  }

  enum(id: string): EnumDeclaration {
    const found = this.enums.get(id);
    if (!found) throw new Error(`the model has no enum "${id}"`);
    return found;
  }

  /** The record that `type` points to, if it is such a pointer. */
  pointee(type: CType): RecordDeclaration | undefined {
    return type.kind === "pointer" && type.target.kind === "record" ? this.record(type.target.id) : undefined;
  }
}
