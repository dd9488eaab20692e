/** Finds the virtual functions that a subclass could override. */
import type { Cursor } from "../../clang/ast.js";
import { accessOf, is, isFinal, templateOf } from "../../clang/cpp.js";
import { CppKind } from "../../clang/cpp-kinds.js";
import type { VirtualMethod } from "../../model/cpp.js";
import type { CppReaderContext } from "./context.js";
import { operatorOf, qualifiersOf, signatureOf, simpleNameOf } from "./functions.js";
import { type MemberTable, signatureKey } from "./members.js";

interface Overrider {
  readonly method: Cursor;
  readonly definedIn: Cursor;
  /** As seen from the class that is asked about, through its bases. */
  readonly access: VirtualMethod["access"];
}

/** A virtual function, with the declaration by which its name in the model is found later. */
export interface FoundVirtual {
  readonly cursor: Cursor;
  readonly method: VirtualMethod;
}

function finalOverriders(definition: Cursor, members: MemberTable): Map<string, Overrider> {
  const found = new Map<string, Overrider>();
  const derives = (a: Overrider, b: Overrider): boolean =>
    members.ancestors(a.definedIn).some(({ entity }) => entity === b.definedIn.entity);
  const { bases, methods } = members.of(definition);
  for (const base of bases) {
    const limit = accessOf(base.specifier);
    for (const [key, inherited] of finalOverriders(base.definition, members)) {
      const rival = found.get(key);
      // In a diamond the more derived one wins. Of unrelated ones, a pure one is the one that must be overridden.
      const wins = !rival || derives(inherited, rival) || (!derives(rival, inherited) && is(inherited.method, "pure"));
      const access = limit === "public" || inherited.access === "private" ? inherited.access : limit;
      if (wins) found.set(key, { ...inherited, access });
    }
  }
  for (const method of methods) {
    if (method.kind === CppKind.Destructor || !is(method, "virtual")) continue;
    found.set(signatureKey(method), { method, definedIn: definition, access: accessOf(method) });
  }
  return found;
}

export function virtualsOf(definition: Cursor, context: CppReaderContext): FoundVirtual[] {
  return [...finalOverriders(definition, context.members).values()]
    .filter(({ method }) => !isFinal(templateOf(method) ?? method) && !is(method, "deleted"))
    .map(({ method: cursor, definedIn, access }) => {
      const signature = signatureOf(cursor, [cursor], context);
      // A base that cannot be named from outside is still found through the class that derives from it.
      const owner = context.names.tag(definedIn) ?? context.names.tag(definition);
      const method = {
        ...signature,
        simpleName: simpleNameOf(cursor, context),
        operator: operatorOf(cursor),
        definedIn: owner?.cpp.qualifiedName ?? definedIn.name,
        qualifiers: [...qualifiersOf(cursor), ...(signature.isNoexcept ? ["noexcept"] : [])].join(" "),
        access,
        isPure: is(cursor, "pure"),
      };
      return { cursor, method };
    });
}
