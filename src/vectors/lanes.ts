import { putEdge, putNaN, putOrdinary, putRelated, putTiny, putZero } from "./floats.js";
import {
  BFLOAT16,
  DOUBLE,
  E4M3,
  E5M2,
  type FloatFormat,
  getNumber,
  HALF,
  nudge,
  putNumber,
  SINGLE,
} from "./formats.js";
import type { Hints } from "./hints.js";
import { putIntegerEdge, putRandom, putRelatedInteger, putSmall } from "./integers.js";
import type { Random, Weighted } from "./random.js";

type LaneKind = "edge" | "ordinary" | "related" | "zero" | "tiny" | "nan" | "any";

/** Each kind of lane as often as its share, so that choosing one is a single index. */
function blend(shares: Partial<Record<LaneKind, number>>): readonly LaneKind[] {
  return Object.entries(shares).flatMap(([kind, share]) => new Array<LaneKind>(share).fill(kind as LaneKind));
}

/** All of a case's vectors share a blend: two zeros, or four finite products, must meet in one lane to matter. */
const BLENDS: Weighted<readonly LaneKind[]> = [
  [35, blend({ edge: 7, ordinary: 4, related: 7, any: 2 })],
  [20, blend({ edge: 1, ordinary: 8, related: 11 })],
  [15, blend({ edge: 16, related: 4 })],
  [10, blend({ ordinary: 20 })],
  [10, blend({ tiny: 9, related: 6, ordinary: 3, zero: 2 })],
  [6, blend({ zero: 15, edge: 3, ordinary: 2 })],
  [4, blend({ any: 20 })],
];

/** Which NaN an instruction passes on, and with which sign, shows only where there are many. */
const NANS = { share: 0.12, blend: blend({ nan: 10, ordinary: 6, edge: 4 }) } as const;

interface Drawn {
  readonly bytes: Uint8Array;
  /** Absent for integers. */
  readonly format: FloatFormat | undefined;
}

/** Draws the vectors of one case. Each may be related, lane by lane, to those drawn before it. */
export class VectorDrawer {
  private readonly drawn: Drawn[] = [];
  private readonly kinds: readonly LaneKind[];
  private readonly half: FloatFormat;
  /** The probability that a vector is splat from one lane, which makes every pairing of lanes a related one. */
  private readonly splats: number;

  constructor(
    private readonly random: Random,
    private readonly hints: Hints,
  ) {
    this.kinds =
      hints.floating && !hints.defaultNaNs && random.chance(NANS.share) ? NANS.blend : random.weighted(BLENDS);
    this.half = random.chance(hints.bfloat ? 0.95 : 0.05) ? BFLOAT16 : HALF;
    this.splats = random.chance(0.06) ? 0.7 : 0.01;
  }

  /** A vector of `size` bytes, in lanes of `laneBytes`: 1, 2, 4 or 8. */
  draw(size: number, laneBytes: number): Uint8Array {
    const { random, drawn } = this;
    const bytes = new Uint8Array(size);
    const format = random.chance(this.hints.floating ? 0.92 : 0.04) ? this.formatOf(laneBytes) : undefined;
    // Instructions mostly read their operands together, so the partner is mostly the last one read.
    const partner = drawn.length > 0 && random.chance(0.25) ? random.pick(drawn) : drawn.at(-1);
    const end = random.chance(this.splats) ? laneBytes : size;
    for (let at = 0; at < end; at += laneBytes) {
      if (format) this.putFloat(bytes, at, format, partner);
      else this.putInteger(bytes, at, laneBytes, partner);
    }
    for (let at = end; at < size; at++) bytes[at] = bytes[at - laneBytes];
    drawn.push({ bytes, format });
    return bytes;
  }

  private formatOf(laneBytes: number): FloatFormat {
    if (laneBytes === 1) return this.random.chance(0.5) ? E5M2 : E4M3;
    return laneBytes === 2 ? this.half : laneBytes === 4 ? SINGLE : DOUBLE;
  }

  private putInteger(bytes: Uint8Array, at: number, size: number, partner: Drawn | undefined): void {
    const { random } = this;
    const kind = random.pick(this.kinds);
    if (kind === "related" && partner) putRelatedInteger(random, bytes, at, size, partner.bytes);
    else if (kind === "edge" || kind === "related") putIntegerEdge(random, bytes, at, size);
    else if (kind === "tiny") putSmall(random, bytes, at, size);
    else if (kind !== "zero") putRandom(random, bytes, at, size);
  }

  private putFloat(bytes: Uint8Array, at: number, format: FloatFormat, partner: Drawn | undefined): void {
    const { random } = this;
    const kind = random.pick(this.kinds);
    if (kind === "related" && this.putRelatedFloat(bytes, at, format, partner)) return;
    if (kind === "ordinary") putOrdinary(random, bytes, at, format);
    else if (kind === "zero") putZero(random, bytes, at, format);
    else if (kind === "tiny") putTiny(random, bytes, at, format);
    else if (kind === "nan") putNaN(random, bytes, at, format);
    else if (kind === "any") putRandom(random, bytes, at, format.bytes);
    else if (kind === "edge" || random.chance(0.5)) putEdge(random, bytes, at, format);
    else putOrdinary(random, bytes, at, format);
  }

  /** Says whether there was a lane to relate to. */
  private putRelatedFloat(bytes: Uint8Array, at: number, format: FloatFormat, partner: Drawn | undefined): boolean {
    const { random, drawn } = this;
    if (!partner?.format) return false;
    const product = drawn.length > 1 && random.chance(0.3);
    const other = product ? this.productAt(at, format.bytes) : laneOf(partner, at);
    if (Number.isNaN(other)) return false;
    if (other !== 0 && Number.isFinite(other)) putRelated(random, bytes, at, format, other);
    else {
      // Zeros and infinities meet their like, of either sign, and each other.
      const infinite = random.chance(other === 0 ? 0.25 : 0.75);
      putNumber(bytes, at, format, (random.chance(0.5) ? 1 : -1) * (infinite ? Number.MAX_VALUE : 0));
      if (infinite) nudge(bytes, at, format.bytes, 1);
    }
    return true;
  }

  /** What a multiply-add or a dot product of the last two vectors would add to the `size` bytes at `at`. */
  private productAt(at: number, size: number): number {
    const first = this.drawn[this.drawn.length - 2];
    const second = this.drawn[this.drawn.length - 1];
    const step = first.format && this.random.chance(0.7) ? first.format.bytes : size;
    let sum = 0;
    for (let offset = at; offset < at + size; offset += step) sum += laneOf(first, offset) * laneOf(second, offset);
    return sum;
  }
}

/** The lane that holds the byte at `at`, as a number. */
function laneOf({ bytes, format }: Drawn, at: number): number {
  return format ? getNumber(bytes, (at % bytes.length) & -format.bytes, format) : Number.NaN;
}
