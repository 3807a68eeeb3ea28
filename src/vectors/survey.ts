/** Finds the words of an encoding that do anything, where random ones seldom do: those of MRS, say. */
import type { Core } from "../../runtime/core.js";
import { type EncodingInfo, fieldMask } from "../../runtime/definition.js";
import type { Machine } from "../../runtime/machine.js";
import { machineOptions } from "../model/profile.js";
import { Random, type Weighted } from "./random.js";
import { type Device, STREAMING_WITH_ZA } from "./setup.js";
import { drawWord, isExcluded, withField } from "./words.js";

/** The values of the bits in `mask` with which a word is not UNDEFINED. There may be none. */
export interface FewWords {
  readonly mask: number;
  readonly values: readonly number[];
}

const SAMPLES = 32;
/** With this many defined among the samples, redrawing finds the defined words soon enough. */
const ENOUGH = 4;
/** A field this wide is taken to number a register, or to be a plain value. */
const WIDE = 5;
const MAX_SEARCHED_BITS = 15;
/** Long enough for every instruction that needs a long vector. */
const LENGTH = 512;

export class Survey {
  private readonly machine: Machine;
  private readonly modes: readonly number[];

  constructor(core: Core, device: Device) {
    const near = (lengths: Weighted<number>): number =>
      (lengths.findLast(([, bits]) => bits <= LENGTH) ?? lengths[0])[1];
    this.machine = core.createMachine(
      machineOptions(core, device.profile ?? {}, { svl: near(device.svl), vl: near(device.vl) }),
    );
    this.modes = device.lacks.has("FEAT_SME") ? [0] : [0, STREAMING_WITH_ZA];
  }

  /** `undefined` for an ordinary encoding. The answer depends on no seed. */
  fewWords(encoding: EncodingInfo): FewWords | undefined {
    const random = new Random(encoding.value);
    let defined = 0;
    for (let sample = 0; sample < SAMPLES; sample++) {
      if (this.isDefined(drawWord(random, encoding), this.modes) && ++defined === ENOUGH) return undefined;
    }
    let word = drawWord(random, encoding);
    let mask = 0;
    for (const [index, [, low, width]] of encoding.fields.entries()) {
      // Registers are even and apart, as pairs and accesses with write-back need them.
      if (width >= WIDE) word = withField(word, low, width, 2 * index + 2);
      else mask |= fieldMask(low, width) & ~encoding.mask;
    }
    word = (word & ~encoding.mask & ~mask) | encoding.value;
    if ((mask >>> 0).toString(2).replaceAll("0", "").length > MAX_SEARCHED_BITS) return undefined;
    const values: number[] = [];
    let value = 0;
    do {
      const tried = (word | value) >>> 0;
      if (!isExcluded(tried, encoding) && this.isDefined(tried, [0])) values.push(value);
      value = (value - mask) & mask;
    } while (value !== 0);
    return values.length > 0 || defined === 0 ? { mask, values } : undefined;
  }

  private isDefined(word: number, modes: readonly number[]): boolean {
    const { machine } = this;
    return modes.some((svcr) => {
      machine.reset();
      machine.set("svcr", BigInt(svcr));
      try {
        return machine.step(word) !== "undefined";
      } catch (error) {
        if ((error as Error).name !== "PseudocodeError") throw error;
        return true;
      }
    });
  }
}

/** Words of the encoding that are likely to be defined: each of the few, or else `count` random ones. */
export function likelyWords(survey: Survey, encoding: EncodingInfo, count: number): number[] {
  const random = new Random(1);
  const few = survey.fewWords(encoding);
  if (!few) return Array.from({ length: count }, () => drawWord(random, encoding));
  return few.values.map((value) => ((drawWord(random, encoding) & ~few.mask) | value) >>> 0);
}

/** `word` with a value that is defined or, if it `misses`, one bit from that. */
export function amongFew(
  random: Random,
  encoding: EncodingInfo,
  word: number,
  { mask, values }: FewWords,
  misses: boolean,
): number {
  if (values.length === 0) return word;
  const defined = ((word & ~mask) | random.pick(values)) >>> 0;
  const bits = Array.from({ length: 32 }, (_, bit) => 1 << bit).filter((bit) => mask & bit);
  const drawn = bits.length > 0 && misses ? (defined ^ random.pick(bits)) >>> 0 : defined;
  return isExcluded(drawn, encoding) ? word : drawn;
}
