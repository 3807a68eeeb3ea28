/** Integers of which some bits are known, and the others are copies of the bits of named values. */
import type { Operator } from "../mir/mir.js";

/** `width` bits of a symbol, from its bit `from`, that lie at bit `at`. */
export interface Piece {
  readonly symbol: string | number;
  readonly from: number;
  readonly at: number;
  readonly width: number;
}

export interface Pieces {
  /** Zero wherever a piece lies. */
  readonly known: bigint;
  /** In the order of `at`. There is at least one. */
  readonly pieces: readonly Piece[];
  /** Only this many low bits are right: a sum may have carried out of them. */
  readonly rightTo?: number;
}

export type Partly = Pieces | bigint;

/** An address is a block and an offset in it. The symbol `n` is the number of the block that is `n` after the first. */
export const OFFSET_BITS = 5;

export function symbolic(symbol: Piece["symbol"], from: number, at: number, width: number, known = 0n): Pieces {
  return { known, pieces: [{ symbol, from, at, width }] };
}

const maskOf = ({ at, width }: Piece): bigint => ((1n << BigInt(width)) - 1n) << BigInt(at);
const occupied = ({ pieces }: Pieces): bigint => pieces.reduce((all, piece) => all | maskOf(piece), 0n);
const widened = (value: Partly): Pieces => (typeof value === "bigint" ? { known: value, pieces: [] } : value);

function joined(known: bigint, parts: readonly Piece[]): Partly {
  const pieces: Piece[] = [];
  for (const piece of parts.toSorted((a, b) => a.at - b.at)) {
    const last = pieces.at(-1);
    const goesOn = last?.symbol === piece.symbol && last.at + last.width === piece.at;
    if (goesOn && last.from + last.width === piece.from)
      pieces.splice(-1, 1, { ...last, width: last.width + piece.width });
    else if (piece.width > 0) pieces.push(piece);
  }
  return pieces.length > 0 ? { known, pieces } : known;
}

function between({ pieces }: Pieces, low: number, high: number): Piece[] {
  return pieces.flatMap((piece) => {
    const [at, end] = [Math.max(piece.at, low), Math.min(piece.at + piece.width, high)];
    return at < end ? { symbol: piece.symbol, from: piece.from + at - piece.at, at, width: end - at } : [];
  });
}

function shifted(value: Pieces, places: number): Partly {
  const pieces = between(value, -places, Number.POSITIVE_INFINITY).map((each) => ({ ...each, at: each.at + places }));
  return joined(value.known << BigInt(places), pieces);
}

function masked(value: Pieces, mask: bigint): Partly {
  const digits = [...(mask & occupied(value)).toString(2)].reverse().join("");
  const runs = [...digits.matchAll(/1+/g)];
  return joined(
    value.known & mask,
    runs.flatMap((run) => between(value, run.index, run.index + run[0].length)),
  );
}

/** The block of an address, if that is what the value is. */
export function blockOf({ known, pieces }: Pieces): number | undefined {
  const [{ symbol, from, at }] = pieces;
  const isAddress = pieces.length === 1 && from === 0 && at === OFFSET_BITS && known >> BigInt(OFFSET_BITS) === 0n;
  return isAddress && typeof symbol === "number" ? symbol : undefined;
}

function advanced(value: Pieces, amount: bigint): Partly | undefined {
  const block = blockOf(value);
  if (block === undefined) return undefined;
  const [{ width }] = value.pieces;
  const total = value.known + BigInt.asIntN(OFFSET_BITS + width, amount);
  const carry = total >> BigInt(OFFSET_BITS);
  if (carry > 64n || carry < -64n) return undefined;
  const sum = symbolic(block + Number(carry), 0, OFFSET_BITS, width, BigInt.asUintN(OFFSET_BITS, total));
  return carry === 0n && total === value.known + amount ? sum : { ...sum, rightTo: OFFSET_BITS + width };
}

export function areEqual(first: Partly, second: Partly): boolean | undefined {
  const [a, b] = [widened(first), widened(second)];
  if (a.rightTo || b.rightTo) return undefined;
  if (((a.known ^ b.known) & ~(occupied(a) | occupied(b))) !== 0n) return false;
  const match = (test: (x: Piece, y: Piece) => boolean): boolean =>
    a.pieces.length === b.pieces.length && a.pieces.every((x, at) => test(x, b.pieces[at]));
  if (!match((x, y) => x.from === y.from && x.at === y.at && x.width === y.width)) return undefined;
  if (match((x, y) => x.symbol === y.symbol)) return true;
  return blockOf(a) !== undefined && blockOf(b) !== undefined && a.pieces[0].width > 16 ? false : undefined;
}

/** The result of an operation whose operands are not both constants, if it can be told. */
export function operateOn(operator: Operator, a: Partly, b: Partly): Partly | boolean | undefined {
  if (operator === "equal") return areEqual(a, b);
  if (typeof a === "bigint") {
    return ["add", "and", "or", "xor"].includes(operator) ? operateOn(operator, b, a) : undefined;
  }
  if (operator === "unsigned" && typeof b === "bigint" && b <= (a.rightTo ?? b)) {
    return joined(BigInt.asUintN(Number(b), a.known), between(a, 0, Number(b)));
  }
  const other = widened(b);
  if (a.rightTo || other.rightTo) return undefined;
  if (operator === "or" || operator === "xor") {
    const clash = (occupied(a) & (occupied(other) | other.known)) | (occupied(other) & a.known);
    const known = operator === "or" ? a.known | other.known : a.known ^ other.known;
    return clash === 0n ? joined(known, [...a.pieces, ...other.pieces]) : undefined;
  }
  if (typeof b !== "bigint") return undefined;
  switch (operator) {
    case "add":
    case "subtract":
      return advanced(a, operator === "add" ? b : -b);
    case "shiftLeft":
    case "shiftRight":
      return shifted(a, Number(operator === "shiftLeft" ? b : -b));
    case "and":
      return masked(a, b);
    case "modulo":
      return b > 0n && (b & (b - 1n)) === 0n ? masked(a, b - 1n) : undefined;
    default:
      return undefined;
  }
}
