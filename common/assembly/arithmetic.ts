/** The sums that macros leave in operands. Only `+`, `-`, `*` and brackets: assemblers rank the rest differently. */

/** The value of an expression on decimal integers, if it is well formed. */
export function evaluate(expression: string): bigint | undefined {
  const tokens = expression.match(/\d+|\S/g) ?? [];
  let at = 0;
  let isWellFormed = true;
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;

  function sum(): bigint {
    let value = product();
    // A product's first operand takes the sign.
    while (tokens[at] === "+" || tokens[at] === "-") value += product();
    return value;
  }

  function product(): bigint {
    let value = operand();
    while (take("*")) value *= operand();
    return value;
  }

  function operand(): bigint {
    if (take("+")) return operand();
    if (take("-")) return -operand();
    if (take("(")) {
      const value = sum();
      isWellFormed &&= take(")");
      return value;
    }
    if (/^\d/.test(tokens[at] ?? "")) return BigInt(tokens[at++]);
    isWellFormed = false;
    return 0n;
  }

  const value = sum();
  return isWellFormed && at === tokens.length ? value : undefined;
}
