/** Sorts what a module has by the submodule or class that it is in. Names here are still whole paths. */
import type { Hint } from "../../mappings/hint.js";
import type { AccessorPlan, CallablePlan, CppClassPlan, StaticPlan } from "../../plan/cpp/plan.js";
import type { ModulePlan } from "../../plan/module-plan.js";
import type { ClassPlan, EnumPlan, FieldPlan, FunctionPlan } from "../../plan/plan.js";
import { scopeOf } from "../../surface/cpp/naming.js";

/** An attribute, whether the runtime or generated functions read it. */
export type Attribute = Pick<FieldPlan, "name" | "doc" | "hint" | "accepts" | "isConst">;

export interface StubScope {
  readonly submodules: { readonly name: string }[];
  readonly enums: EnumPlan[];
  readonly constants: { readonly name: string; readonly hint: Hint; readonly doc: string | undefined }[];
  readonly classes: (ClassPlan & { readonly cpp: CppClassPlan | undefined })[];
  readonly aliases: { readonly name: string; readonly className: string }[];
  readonly functions: FunctionPlan[];
  readonly callables: (CallablePlan & { readonly name: string })[];
  readonly properties: Attribute[];
  /** A class's static members that can change, or a module's `vars`. */
  readonly variables: Attribute[];
}

function accessed({ path, doc, get, set }: AccessorPlan): Attribute {
  const accepts = set?.signature.parameters.at(-1)?.hint;
  return { name: path, doc, hint: get.signature.returns, accepts, isConst: false };
}

function stored({ path, isConst, access }: StaticPlan): Attribute {
  return { ...(access.kind === "described" ? access.field : accessed(access)), name: path, isConst };
}

export class StubScopes {
  private readonly scopes = new Map<string, StubScope>();

  constructor(plan: ModulePlan) {
    const { cpp } = plan;
    const globals = [...plan.variables, ...(cpp?.statics ?? []).map(stored)];
    this.add(
      "submodules",
      (cpp?.submodules ?? []).map((name) => ({ name })),
    );
    this.add("enums", plan.enums);
    this.add("constants", [...plan.constants, ...globals.filter(({ isConst }) => isConst)]);
    this.add(
      "classes",
      plan.classes.map((each) => ({ ...each, cpp: cpp?.classes.get(each.id) })),
    );
    this.add(
      "aliases",
      plan.aliases.flatMap(({ attribute }) => attribute ?? []),
    );
    this.add("functions", plan.functions);
    this.add(
      "callables",
      (cpp?.callables ?? []).map((each) => ({ ...each, name: each.path })),
    );
    this.add("properties", (cpp?.properties ?? []).map(accessed));
    this.add(
      "variables",
      globals.filter(({ isConst }) => !isConst),
    );
  }

  at(path: string): StubScope {
    const scope = this.scopes.get(path) ?? {
      submodules: [],
      enums: [],
      constants: [],
      classes: [],
      aliases: [],
      functions: [],
      callables: [],
      properties: [],
      variables: [],
    };
    this.scopes.set(path, scope);
    return scope;
  }

  get all(): StubScope[] {
    return [...this.scopes.values()];
  }

  private add<Kind extends keyof StubScope>(kind: Kind, items: readonly StubScope[Kind][number][]): void {
    for (const item of items) (this.at(scopeOf(item.name))[kind] as (typeof item)[]).push(item);
  }
}
