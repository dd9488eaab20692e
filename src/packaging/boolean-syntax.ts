/** The grammar that environment markers and licence expressions share: operands, `and`, `or` and parentheses. */

/** Any token that is not `and`, `or` or a parenthesis counts as an operand. */
export function isBooleanExpression(tokens: readonly string[]): boolean {
  let depth = 0;
  let wantsOperand = true;
  for (const token of tokens) {
    const followsOperand = token === "and" || token === "or" || token === ")";
    if (followsOperand === wantsOperand) return false;
    depth += token === "(" ? 1 : token === ")" ? -1 : 0;
    if (depth < 0) return false;
    wantsOperand = token === "and" || token === "or" || token === "(";
  }
  return depth === 0 && !wantsOperand;
}
