/** Tells ASL0's angle brackets, as in `x<7:0>` and `<a, b>`, from less-than and greater-than, in one pass. */
import * as T from "./tokens.js";

const OPENERS = new Set([T.LParen, T.LBracket, T.LBrace]);
const CLOSERS = new Set([T.RParen, T.RBracket, T.RBrace]);
/** These can follow a comparison, but stand in a slice only inside brackets or an `if`. */
const BREAKS = new Set([T.AndAlso, T.OrElse, T.Implies, T.Iff, T.Equal, T.NotEqual, T.Then, T.Else, T.Do, T.Assign]);
/** These cannot follow a slice on its line. */
const OPERANDS = new Set([T.Name, T.Numeral, T.BitString, T.LParen]);

const isOperand = ({ tokenType, first }: T.Token): boolean => OPERANDS.has(tokenType) && !first;

/** A `<` opens a bracket if it does not have space on both sides and a `>` is there to close it. */
export function pairAngles(tokens: readonly T.Token[]): void {
  /** The indices of open brackets, and of each `<` that may be one. */
  const open: number[] = [];
  const isAngleOpen = (): boolean => open.length > 0 && tokens[open[open.length - 1]].tokenType === T.Less;

  for (let i = 0; i < tokens.length; i++) {
    const token = tokens[i];
    const type = token.tokenType;
    if (type === T.Less) {
      const before = tokens[i - 1];
      const isTight = before?.end === token.startOffset || token.end === tokens[i + 1].startOffset;
      if (isTight || !T.endsOperand(before)) open.push(i);
    } else if (type === T.Greater) {
      const next = tokens[i + 1];
      if (!isAngleOpen() || isOperand(next)) continue;
      const pair = token.end === next.startOffset ? `>${next.image}` : "";
      // Inside brackets there is no assignment, so `>=` compares.
      if ((pair === ">>" && isOperand(tokens[i + 2])) || (pair === ">=" && open.length > 1)) continue;
      T.retype(tokens[open.pop() as number], T.LAngle);
      T.retype(token, T.RAngle);
    } else if (OPENERS.has(type)) open.push(i);
    else if (type === T.Semicolon) open.length = 0;
    else if (CLOSERS.has(type)) {
      while (isAngleOpen()) open.pop();
      open.pop();
    } else if (BREAKS.has(type)) {
      while (isAngleOpen() && tokens[open[open.length - 1] + 1].tokenType !== T.If) open.pop();
    }
  }
}
