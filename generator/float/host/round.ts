/** Rounds a real term to a format, in the host's arithmetic, where the result is a normal number. */
import { integerIn } from "../../mir/make.js";
import type { Expr } from "../../mir/mir.js";
import { type Guarded, giveUp } from "../evaluate.js";
import { type Format, leastExponent, type Mode, SINGLE, topExponent } from "../formats.js";
import { isOperation } from "../terms.js";
import type { Near, Reals } from "./reals.js";

/** `modes` says when each way of rounding is the one in force. */
export function round(
  reals: Reals,
  term: Expr,
  format: Format,
  modes: Readonly<Record<Mode, Expr>>,
): Guarded & { inexact: Expr } {
  const { t, n } = reals;
  const wide = nearestFor(reals, term, format);
  const size = n.abs(wide.value);
  // The host's rounding can reach a power of two, but not cross it.
  const isInRange = t.all(n.more(size, 2 ** leastExponent(format)), n.less(size, 2 ** topExponent(format)));
  const significant = reals.shapes.of(term).bits;
  const near = format.width < 64 && wide.value.sort === "double" ? toSingle(reals, wide, significant) : wide;
  const valid = t.all(near.valid, isInRange);

  const width = Math.max(format.width, 32);
  const one = (condition: Expr): Expr => t.select(condition, t.int(1), t.int(0));
  const bits = t.op(width === 64 ? "bitsOfDouble" : "bitsOfSingle", near.value);
  const isNegative = n.less(near.value, 0);
  const truncated = t.op("subtract", bits, one(t.select(isNegative, near.above, near.below)));
  const goesAway = t.select(isNegative, modes.down, modes.up);
  if (format.width === width) {
    const stepped = t.op("add", truncated, one(t.all(near.inexact, goesAway)));
    const directed = t.by("unsigned", t.op("or", stepped, one(t.all(modes.odd, near.inexact))), width);
    return { value: t.select(modes.nearest, bits, directed), valid, inexact: near.inexact };
  }

  // A single that is rounded to odd rounds to any narrower format as the real does.
  const spare = SINGLE.fraction - format.fraction;
  const odd = t.by("unsigned", t.op("or", truncated, one(near.inexact)), 31);
  const inexact = significant <= format.fraction + 1 ? t.false : t.not(t.by("equal", t.field(odd, 0, spare), 0));
  const cut = (bias: Expr): Expr => {
    const rebiased = t.by("subtract", t.op("add", odd, bias), (SINGLE.bias - format.bias) << SINGLE.fraction);
    return t.plain("shiftRight", t.plain("unsigned", rebiased, t.int(format.width - 1 + spare)), t.int(spare));
  };
  const nearest = cut(t.by("add", t.field(odd, spare, 1), 2 ** (spare - 1) - 1));
  const directed = t.op("or", cut(t.select(goesAway, t.int(2 ** spare - 1), t.int(0))), one(t.all(modes.odd, inexact)));
  const magnitude = inexact === t.false ? cut(t.int(0)) : t.select(modes.nearest, nearest, directed);
  return { value: t.op("or", t.by("shiftLeft", t.field(bits, 31, 1), format.width - 1), magnitude), valid, inexact };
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
