/** Directed rounding for the formats that the host has: start from its nearest result, and step at most once. */

/**
 * What to add to the bits of the nearest result (-1, 0 or 1) to round as a directed FPCR.RMode asks.
 * `side` is the sign of the exact result less the nearest, and `negative` is the sign bit.
 * An overflow is a nearest result of infinity with the exact one on its near side.
 */
export function directedStep(fpcr: number, negative: number, side: number): number {
  const outward = (side ^ -negative) + negative;
  const away = +(((fpcr >> 22) & 3) === 1 + negative);
  return (outward + away) >> 1;
}

/** Adds `step` to the 64 bits whose low word is `words[index]`. */
export function stepDouble(words: Int32Array, index: number, step: number): void {
  const low = words[index];
  const next = (low + step) | 0;
  words[index] = next;
  if ((low ^ next) < 0 && (low === 0 || next === 0)) words[index + 1] += step;
}
