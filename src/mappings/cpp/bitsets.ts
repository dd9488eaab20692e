/** `std::bitset`, as the `int` that has its bits. */
import { unqualified } from "../../model/types.js";
import { builtin } from "../hint.js";
import type { Family } from "./family.js";

const WIDEST = 64;

export const bitsets: Family = {
  whyFails: ({ spelling, length = 0 }) => (length > WIDEST ? `${spelling} has more than ${WIDEST} bits` : undefined),
  get: ({ length }) => [
    "unsigned long long bits;",
    "if (frl_get_ullong(value, &bits) < 0) return -1;",
    "out.emplace(bits);",
    `if ((*out).to_ullong() != bits) throw std::overflow_error("expected an integer of at most ${length} bits");`,
    "return 0;",
  ],
  from: () => ["return frl_from_unsigned(value.to_ullong());"],
  takes: () => builtin("int"),
  gives: () => builtin("int"),
  pattern: () => ({ match: "SCALAR", type: { ...unqualified, kind: "integer", name: "unsigned long long", size: 8 } }),
};
