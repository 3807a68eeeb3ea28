/** The control and status bits, and the formats narrower than double precision. */

export const FPCR_BITS = { FIZ: 1, AH: 2, EBF: 1 << 13, FZ16: 1 << 19, RMODE: 3 << 22, FZ: 1 << 24 } as const;
export const FPSR_BITS = { IOC: 1, OFC: 4, UFC: 8, IXC: 16 } as const;

/** The values of FPCR.RMode, in place. */
export const RMODES = { NEAREST: 0, UP: 1 << 22, DOWN: 2 << 22, TO_ZERO: 3 << 22 } as const;

export const LEAST_NORMAL = { SINGLE: 1.1754943508222875e-38, DOUBLE: 2.2250738585072014e-308 } as const;

export interface Format {
  /** The width of the fraction, and how much narrower that is than single precision's. */
  readonly fraction: number;
  readonly spare: number;
  /** The exponent of the least normal number. */
  readonly minExponent: number;
  /** The sign bit, and the bits of the largest finite number. One more than that is what overflow gives. */
  readonly sign: number;
  readonly largest: number;
  /** The FPCR bit that flushes tiny results. */
  readonly flush: number;
  /** What to take from a double's high word to give its exponent this format's bias. */
  readonly rebias: number;
  /** A high word, so biased, below which no rounding overflows. */
  readonly safe: number;
}

function format(exponent: number, fraction: number, largest: number, flush: number): Format {
  const bias = (1 << (exponent - 1)) - 1;
  return {
    fraction,
    spare: 23 - fraction,
    minExponent: 1 - bias,
    sign: 1 << (exponent + fraction),
    largest,
    flush,
    rebias: (1023 - bias) << 20,
    safe: (largest << (23 - fraction)) >> 3,
  };
}

export const FORMATS: Readonly<Record<"SINGLE" | "HALF" | "BFLOAT" | "E5M2" | "E4M3", Format>> = {
  SINGLE: format(8, 23, 0x7f7fffff, FPCR_BITS.FZ),
  HALF: format(5, 10, 0x7bff, FPCR_BITS.FZ16),
  BFLOAT: format(8, 7, 0x7f7f, FPCR_BITS.FZ),
  E5M2: format(5, 2, 0x7b, 0),
  E4M3: format(4, 3, 0x7e, 0),
};
