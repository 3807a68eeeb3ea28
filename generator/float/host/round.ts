/** Rounds a real term to a format, in the host's arithmetic, where the result neither overflows nor is flushed. */
import { integerIn } from "../../mir/make.js";
import type { Expr, HostSort } from "../../mir/mir.js";
import { type Guarded, giveUp } from "../evaluate.js";
import { type Format, leastExponent, type Mode, SINGLE, topExponent } from "../formats.js";
import { isOperation, type Terms } from "../terms.js";
import type { Near, Reals } from "./reals.js";
import type { Shape } from "./shapes.js";

/** Each is a condition on the settings. */
export interface Manner {
  /** When each way of rounding is the one in force. */
  readonly modes: Readonly<Record<Mode, Expr>>;
  /** Whether a result may be subnormal. */
  readonly isGradual: Expr;
  readonly signals: Expr;
  /** Whether it rounds to nearest, and nobody needs to know if that is exact. */
  readonly isHeedless: Expr;
}

export interface Rounded extends Guarded {
  /** When the two flags are raised. */
  readonly inexact: Expr;
  readonly underflows: Expr;
}

const one = (t: Terms, condition: Expr): Expr => t.select(condition, t.int(1), t.int(0));

/** Cut as it stands, so that its parts stay within a lane. */
const lowBits = (t: Terms, term: Expr, width: number): Expr => t.plain("unsigned", term, t.int(width));

export function round(reals: Reals, term: Expr, format: Format, manner: Manner): Rounded {
  const { t, n, shapes } = reals;
  const { modes, isGradual, signals, isHeedless } = manner;
  const wide = nearestFor(reals, term, format);
  const size = n.abs(wide.value);
  const [least, faintest] = [0, format.fraction + 1].map((below) =>
    n.constant(size.sort as HostSort, 2 ** (leastExponent(format) - below)),
  );
  // The host's rounding can reach a power of two, but not cross it.
  const isInRange = t.all(n.more(size, t.select(isGradual, faintest, least)), n.less(size, 2 ** topExponent(format)));
  const near = format.width < 64 && wide.value.sort === "double" ? toSingle(reals, wide, shapes.of(term).bits) : wide;
  const valid = t.all(near.valid, isInRange);

  const bits = t.op(format.width === 64 ? "bitsOfDouble" : "bitsOfSingle", near.value);
  const isNegative = n.less(near.value, 0);
  const truncated = t.op("subtract", bits, one(t, t.select(isNegative, near.above, near.below)));
  const goesAway = t.select(isNegative, modes.down, modes.up);
  if (format.width < 32) {
    const odd = lowBits(t, t.op("or", truncated, one(t, near.inexact)), 31);
    const { magnitude, inexact, isTiny } = narrow(reals, odd, shapes.of(term), format, manner, goesAway);
    const value = t.op("or", t.by("shiftLeft", t.field(bits, 31, 1), format.width - 1), magnitude);
    return { value, valid, inexact: t.all(signals, inexact), underflows: t.all(signals, inexact, isTiny) };
  }
  const stepped = t.op("add", truncated, one(t, t.all(near.inexact, goesAway)));
  const directed = t.by("unsigned", t.op("or", stepped, one(t, t.all(modes.odd, near.inexact))), format.width);
  const [value, inexact] = [t.select(modes.nearest, bits, directed), t.all(signals, near.inexact)];
  const heedless = inexact === t.false ? t.false : isHeedless;
  return {
    value: t.select(heedless, bits, value),
    valid,
    inexact: t.select(heedless, t.false, inexact),
    underflows: t.false,
  };
}

/** `single` is the magnitude, rounded to odd in single precision. That rounds to any narrower format as the real does. */
function narrow(
  { t, n }: Reals,
  single: Expr,
  shape: Shape,
  format: Format,
  { modes, isGradual }: Manner,
  goesAway: Expr,
): Record<"magnitude" | "inexact" | "isTiny", Expr> {
  const spare = SINGLE.fraction - format.fraction;
  // Adding the least normal number to a tiny one gives it the places of a subnormal.
  const [size, least] = [t.op("singleOfBits", single), n.constant("single", 2 ** leastExponent(format))];
  const lifted = n.add(size, least);
  const kept = n.subtract(lifted, least);
  const cut = t.op("subtract", t.op("bitsOfSingle", lifted), one(t, n.more(kept, size)));
  const tiny = t.by("subtract", t.op("or", cut, one(t, n.unequal(kept, size))), 2 ** SINGLE.fraction);
  const isTiny = isGradual === t.false ? t.false : n.less(size, least);
  const odd = t.select(isTiny, lowBits(t, tiny, 31), single);

  const isExact =
    shape.bits <= format.fraction + 1 && (isTiny === t.false || shape.low >= leastExponent(format) - format.fraction);
  const inexact = isExact ? t.false : t.not(t.by("equal", lowBits(t, odd, spare), 0));
  const dropped = (bias: Expr): Expr => {
    const rebiased = t.by("subtract", t.op("add", odd, bias), (SINGLE.bias - format.bias) << SINGLE.fraction);
    return t.plain("shiftRight", lowBits(t, rebiased, format.width - 1 + spare), t.int(spare));
  };
  const nearest = dropped(t.by("add", lowBits(t, t.plain("shiftRight", odd, t.int(spare)), 1), 2 ** (spare - 1) - 1));
  const directed = t.op(
    "or",
    dropped(t.select(goesAway, t.int(2 ** spare - 1), t.int(0))),
    one(t, t.all(modes.odd, inexact)),
  );
  return { magnitude: isExact ? dropped(t.int(0)) : t.select(modes.nearest, nearest, directed), inexact, isTiny };
}

/** The nearest host number, or one that rounds to the format in every way as the real does. */
function nearestFor(reals: Reals, term: Expr, format: Format): Near {
  const { t, n, shapes } = reals;
  if (!isOperation(term, "root", "divide"))
    return reals.nearest(term, format.width === 64 ? "double" : reals.sortFor(term));
  // A quotient or a root of singles that is not a number of 25 bits is too far from one for its double to be that.
  const isShort = format.width < 64 && term.args.every((arg) => arg.sort !== "real" || shapes.isSingle(arg));
  const a = reals.moderate(term.args[0]);
  if (term.operator === "divide") {
    const b = reals.moderate(term.args[1]);
    return isShort
      ? reals.exactly(t.op("hostDivide", a.value, b.value), a.valid, b.valid)
      : reals.nearest(term, "double");
  }
  // A root that is rounded to odd, two bits past the format's last, rounds as the true root does.
  if ((integerIn(term.args[1]) ?? 0n) < format.fraction + 2) giveUp();
  const root = t.op("hostRoot", a.value);
  if (isShort) return reals.exactly(root, a.valid);
  const [high, low] = n.exactProduct(root, root);
  return reals.sided(root, n.subtract(n.subtract(a.value, high), low), a.valid);
}

/** Rounding twice goes wrong only if the double is inexact and halfway between two singles. */
function toSingle(reals: Reals, wide: Near, significant: number): Near {
  const { t, n } = reals;
  const value = n.toSingle(wide.value);
  if (significant <= SINGLE.fraction + 1) return reals.exactly(value, wide.valid);
  const back = n.toDouble(value);
  const isLevel = n.equal(wide.value, back);
  const isHalfway = t.by("equal", t.field(t.op("bitsOfDouble", wide.value), 0, 29), 2 ** 28);
  return {
    value,
    valid: t.all(wide.valid, t.not(t.all(isHalfway, wide.inexact))),
    inexact: t.any(t.not(isLevel), wide.inexact),
    above: t.any(n.more(wide.value, back), t.all(isLevel, wide.above)),
    below: t.any(n.less(wide.value, back), t.all(isLevel, wide.below)),
  };
}
