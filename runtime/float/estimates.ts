/**
 * Reals to about 106 bits, which give the exact answer to a question or else note a doubt. Generated code then asks
 * the rationals. An estimate is `(high + low) * 2^exponent`, where `high` is the double nearest to that sum. It is exact
 * if `slack` is zero, and otherwise out by less than `slack`. Each lives at a numbered place, so nothing is allocated.
 */

/** The number of places, the largest floor and the largest logarithm. */
export const ESTIMATE_LIMITS = { PLACES: 500, WHOLE: 2 ** 53 - 8, EXPONENT: 2 ** 22 } as const;
const { PLACES, WHOLE, EXPONENT } = ESTIMATE_LIMITS;

const HIGH = new Float64Array(PLACES + 1);
const LOW = new Float64Array(PLACES + 1);
const SLACK = new Float64Array(PLACES + 1);
const EXPONENTS = new Float64Array(PLACES + 1);
const DOUBT = new Int32Array(1);
const CELL = new Float64Array(1);
const WORDS = new Int32Array(CELL.buffer);

/** `high` is zero or within this factor of 1, and `low` and `slack` are zero or above LEAST, so no step underflows. */
const SPREAD = 2 ** 110;
const LEAST = 2 ** -600;
/** An addend further down than GAP places is under twice TINY, and only its sign is kept. Most are NEAR. */
const GAP = 400;
const NEAR = 60;
const TINY = 2 ** -280;
const REACH = 1000;
const POWERS = new Float64Array(2 * REACH + 1).fill(1);
for (let n = 1; n <= REACH; n++)
  [POWERS[REACH + n], POWERS[REACH - n]] = [POWERS[REACH + n - 1] * 2, POWERS[REACH - n + 1] / 2];

function doubt(): number {
  DOUBT[0] = 1;
  return 0;
}

export function wasDoubted(): boolean {
  const doubted = DOUBT[0] !== 0;
  DOUBT[0] = 0;
  return doubted;
}

function exponentOf(value: number): number {
  CELL[0] = value;
  return ((WORDS[1] >> 20) & 0x7ff) - 1023;
}

const sumError = (a: number, b: number): number => a - (a + b - (a + b - a)) + (b - (a + b - a));
const upperHalf = (a: number): number => a * 134217729 - (a * 134217729 - a);

function productError(a: number, b: number): number {
  const x = upperHalf(a);
  const y = upperHalf(b);
  return x * y - a * b + x * (b - y) + (a - x) * y + (a - x) * (b - y);
}

function put(to: number, high: number, low: number, slack: number, exponent: number): number {
  HIGH[to] = high;
  LOW[to] = low;
  SLACK[to] = slack;
  EXPONENTS[to] = exponent;
  return to;
}

const isFaint = (a: number): boolean =>
  (LOW[a] !== 0 && Math.abs(LOW[a]) < LEAST) || (SLACK[a] !== 0 && SLACK[a] < LEAST);
const isPlain = (a: number): boolean => LOW[a] === 0 && SLACK[a] === 0;

/** Brings a new estimate within the limits. */
function settle(a: number): number {
  const size = Math.abs(HIGH[a]);
  return size < SPREAD && size * SPREAD > 1 && !isFaint(a) ? a : rescale(a);
}

function rescale(a: number): number {
  if (HIGH[a] === 0 && SLACK[a] === 0) return a;
  const shift = exponentOf(HIGH[a]);
  if (isFaint(a) || Math.abs(shift) > REACH) return put(a, doubt(), 0, 0, 0);
  const scale = POWERS[REACH - shift];
  return settle(put(a, HIGH[a] * scale, LOW[a] * scale, SLACK[a] * scale, EXPONENTS[a] + shift));
}

export function estimateWhole(to: number, value: number): number {
  return put(to, value, 0, 0, 0);
}

export function estimateNegation(to: number, a: number): number {
  return put(to, -HIGH[a], -LOW[a], SLACK[a], EXPONENTS[a]);
}

/** `a + sign * b * 2^scale` */
function add(to: number, a: number, b: number, scale: number, sign: number): number {
  const second = EXPONENTS[b] + scale;
  if (HIGH[b] === 0) return put(to, HIGH[a], LOW[a], SLACK[a], EXPONENTS[a]);
  if (HIGH[a] === 0) return put(to, sign * HIGH[b], sign * LOW[b], SLACK[b], second);
  const exponent = Math.max(EXPONENTS[a], second);
  const gap = Math.abs(EXPONENTS[a] - second);
  const swaps = second > EXPONENTS[a];
  const big = swaps ? b : a;
  const small = swaps ? a : b;
  const bigSign = swaps ? sign : 1;
  const factor = gap > GAP ? 0 : (swaps ? 1 : sign) * POWERS[REACH - (gap | 0)];
  const x = bigSign * HIGH[big];
  const y = gap > GAP ? (swaps ? 1 : sign) * signOfEstimate(small) * TINY : factor * HIGH[small];
  const slack = gap > GAP ? TINY : Math.abs(factor) * SLACK[small];
  const xLow = bigSign * LOW[big];
  const yLow = factor * LOW[small];
  const carried = sumError(x, y);
  const rest = carried + (xLow + yLow);
  const lost = Math.abs(sumError(xLow, yLow)) + Math.abs(sumError(carried, xLow + yLow));
  const isRounded = lost !== 0 || (slack !== 0 && SLACK[big] !== 0);
  const total = (SLACK[big] + slack + lost) * (isRounded ? 1 + 2 ** -50 : 1);
  return settle(put(to, x + y + rest, sumError(x + y, rest), total, exponent));
}

/** `a + b * 2^scale` */
export function estimateSum(to: number, a: number, b: number, scale: number): number {
  const gap = EXPONENTS[b] + scale - EXPONENTS[a];
  if (Math.abs(gap) > NEAR || !isPlain(b) || SLACK[a] !== 0 || HIGH[a] === 0) return add(to, a, b, scale, 1);
  const x = HIGH[a];
  const y = HIGH[b] * POWERS[REACH + (gap | 0)];
  const carried = sumError(x, y);
  if (carried !== 0 && LOW[a] !== 0) return add(to, a, b, scale, 1);
  const rest = carried + LOW[a];
  return settle(put(to, x + y + rest, sumError(x + y, rest), 0, EXPONENTS[a]));
}

export function estimateProduct(to: number, a: number, b: number): number {
  if (!isPlain(a) || !isPlain(b)) doubt();
  return settle(put(to, HIGH[a] * HIGH[b], productError(HIGH[a], HIGH[b]), 0, EXPONENTS[a] + EXPONENTS[b]));
}

export function estimateQuotient(to: number, a: number, b: number): number {
  if (!isPlain(a) || !isPlain(b) || HIGH[b] === 0) return put(to, doubt(), 0, 0, 0);
  const high = HIGH[a] / HIGH[b];
  const low = (HIGH[a] - high * HIGH[b] - productError(high, HIGH[b])) / HIGH[b];
  return settle(put(to, high, low, Math.abs(low) * 2 ** -52, EXPONENTS[a] - EXPONENTS[b]));
}

/** The root of `a * 2^scale`, as `Real.root` cuts it. */
export function estimateRoot(to: number, a: number, scale: number, fraction: number): number {
  if (!isPlain(a) || HIGH[a] <= 0 || fraction < 1) return put(to, doubt(), 0, 0, 0);
  const shift = exponentOf(HIGH[a]);
  const exponent = EXPONENTS[a] + scale + shift;
  const half = Math.floor(exponent / 2);
  const square = HIGH[a] * POWERS[REACH - shift + ((exponent - 2 * half) | 0)];
  const root = Math.sqrt(square);
  const low = (square - root * root - productError(root, root)) / (2 * root);
  if (fraction > 70)
    return settle(
      put(to, root, low, low === 0 ? 0 : Math.abs(low) * 2 ** -50 + POWERS[REACH - Math.min(fraction, 200)], half),
    );
  const unit = POWERS[REACH + fraction];
  // Up to 52 places the cut falls within `root`, and past that within `low`.
  const [kept, cut] = fraction > 52 ? [root * unit, low * unit] : [0, root * unit];
  const whole = Math.floor(cut) - +(fraction <= 52 && low < 0 && Number.isInteger(cut));
  if (fraction > 52 && low !== 0 && Math.abs(cut - Math.round(cut)) < 2 ** -20) doubt();
  const last = low === 0 && whole === cut ? whole : 2 * Math.floor(whole / 2) + 1;
  return settle(put(to, kept + last, sumError(kept, last), 0, half - fraction));
}

export function signOfEstimate(a: number): number {
  if (SLACK[a] !== 0 && Math.abs(HIGH[a]) < (LOW[a] === 0 ? SLACK[a] : 2 * SLACK[a])) doubt();
  return +(HIGH[a] > 0) - +(HIGH[a] < 0);
}

/** The sign of `a - b * 2^scale`. */
export function compareEstimates(a: number, b: number, scale: number): number {
  const gap = EXPONENTS[b] + scale - EXPONENTS[a];
  if (isPlain(a) && isPlain(b) && Math.abs(gap) <= GAP) {
    const other = HIGH[b] * POWERS[REACH + (gap | 0)];
    return +(HIGH[a] > other) - +(HIGH[a] < other);
  }
  return signOfEstimate(add(PLACES, a, b, scale, -1));
}

/** Notes a doubt if the slack may carry the value past a neighbour of `high`, or past `high` itself if that matters. */
function confirm(a: number, isOnEdge: boolean): void {
  if (SLACK[a] * 2 ** 55 > Math.abs(HIGH[a]) || (isOnEdge && SLACK[a] > Math.abs(LOW[a]))) doubt();
}

/** The floor of `a * 2^scale`. */
export function floorOfEstimate(a: number, scale: number): number {
  const exponent = EXPONENTS[a] + scale;
  if (exponent < -GAP || HIGH[a] === 0) return signOfEstimate(a) >> 1;
  const value = exponent > GAP ? Infinity : HIGH[a] * POWERS[REACH + (exponent | 0)];
  if (Math.abs(value) >= WHOLE) return doubt();
  const whole = Math.floor(value);
  confirm(a, whole === value);
  return whole === value && LOW[a] < 0 ? whole - 1 : whole;
}

/** The floor of the logarithm of the magnitude. */
export function log2OfEstimate(a: number): number {
  if (HIGH[a] === 0 || Math.abs(EXPONENTS[a]) > EXPONENT / 2) return doubt();
  const shift = exponentOf(HIGH[a]);
  const isPower = Math.abs(HIGH[a]) === POWERS[REACH + shift];
  confirm(a, isPower);
  return EXPONENTS[a] + shift - +(isPower && LOW[a] !== 0 && LOW[a] < 0 === HIGH[a] > 0);
}
