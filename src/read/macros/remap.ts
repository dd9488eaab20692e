/** Restates a callee's attributes in terms of the parameters of a macro that forwards to it. */
import type { Attribute, Parameter } from "../../model/types.js";
import { joinTokens, tokenize } from "../text/tokens.js";

/** For each attribute that counts parameters, the index of its first argument that is a position. */
const FIRST_POSITION: Readonly<Record<string, number>> = {
  nonnull: 0,
  nonnull_if_nonzero: 0,
  alloc_size: 0,
  alloc_align: 0,
  format_arg: 0,
  null_terminated_string_arg: 0,
  fd_arg: 0,
  fd_arg_read: 0,
  fd_arg_write: 0,
  access: 1,
  format: 1,
  ownership_takes: 1,
  ownership_holds: 1,
  ownership_returns: 1,
};

export class Remapper {
  /** `sources` gives, for each of the callee's arguments, the index in `names` of the parameter that it is. */
  constructor(
    private readonly calleeParams: readonly Parameter[],
    private readonly sources: readonly (number | undefined)[],
    private readonly names: readonly string[],
  ) {}

  /** An expression over the callee's parameters; undefined if it needs one that the macro supplies itself. */
  expression(text: string): string | undefined {
    const tokens = tokenize(text).map((token) => {
      const position = this.calleeParams.findIndex(({ name }) => name === token);
      return position < 0 ? token : this.names[this.sources[position] ?? -1];
    });
    return tokens.every((token) => token !== undefined) ? joinTokens(tokens) : undefined;
  }

  attributes(attributes: readonly Attribute[]): Attribute[] {
    return attributes.flatMap((attribute) => this.attribute(attribute) ?? []);
  }

  private position(text: string): string | undefined {
    const source = this.sources[Number(text) - 1];
    return source === undefined ? undefined : String(source + 1);
  }

  private attribute({ name, args }: Attribute): Attribute | undefined {
    if (name === "nonnull") {
      // With no arguments it covers every pointer.
      const all = this.calleeParams.flatMap(({ type }, at) => (type.kind === "pointer" ? [String(at + 1)] : []));
      const kept = (args.length > 0 ? args : all).flatMap((arg) => this.position(arg) ?? []);
      return kept.length > 0 ? { name, args: kept } : undefined;
    }
    // The arguments of `malloc` are about the deallocator.
    if (name === "malloc") return { name, args };
    const first = Object.hasOwn(FIRST_POSITION, name) ? FIRST_POSITION[name] : undefined;
    const mapped = args.map((arg, at) => {
      if (first === undefined) return this.expression(arg);
      return at < first ? arg : this.position(arg);
    });
    return mapped.every((arg) => arg !== undefined) ? { name, args: mapped } : undefined;
  }
}
