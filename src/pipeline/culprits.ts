/**
 * Finds the declarations to drop when a C++ unit does not compile. Most errors lead to a generated line. But GCC's
 * back-trace ends at the class when an implicit member, such as a copy constructor, instantiates a template that fails.
 */
import type { Origin } from "../emit/source.js";
import { compilerErrors } from "../toolchain/messages.js";
import { originOf, rejectedKeys } from "./rejections.js";

/** The compiler's messages if the unit still fails without the declarations of those keys. */
export type Attempt = (without: readonly string[]) => Promise<string | undefined>;

export class CulpritSearch {
  /** The headers compile with no binding at all. */
  private hasSoundBase = false;

  constructor(
    private readonly fileName: string,
    private readonly attempt: Attempt,
  ) {}

  /** A complaint for each key to drop. Empty if no declaration is at fault. */
  async blame(messages: string, origins: readonly Origin[]): Promise<Map<string, string>> {
    const [first] = compilerErrors(messages);
    if (!first) return new Map();
    // A type comes before all that needs it, so that the last key of a failing prefix is the one at fault.
    const isType = (key: string) => Number(/^(record|enum):/.test(key));
    const keys = [...new Set(origins.map(({ key }) => key))].sort((a, b) => isType(b) - isType(a));
    if (!originOf(first, this.fileName, origins) && !this.hasSoundBase) {
      if ((await this.attempt(keys)) !== undefined) return new Map();
      this.hasSoundBase = true;
    }
    const traced = rejectedKeys(messages, this.fileName, origins, true);
    return traced.size > 0 ? traced : this.bisect(keys);
  }

  private async bisect(keys: readonly string[]): Promise<Map<string, string>> {
    let [passing, failing] = [0, keys.length + 1];
    let failure: string | undefined;
    while (failing - passing > 1) {
      const kept = Math.floor((passing + failing) / 2);
      const messages = await this.attempt(keys.slice(kept));
      if (messages === undefined) passing = kept;
      else [failing, failure] = [kept, messages];
    }
    const [culprit, [error]] = [keys[failing - 1], compilerErrors(failure ?? "")];
    return new Map(culprit !== undefined && error ? [[culprit, error.complaint]] : []);
  }
}
