/** Names what went wrong in a mismatch, in words that all mismatches of one sort share. */
import { type BankName, registerNamed } from "../../runtime/state/layout.js";
import { untagged } from "../../runtime/state/region-table.js";
import {
  type Case,
  compareResults,
  Evaluator,
  floatFormatOf,
  type LaneFormat,
  lanesOf,
  type RegisterDifference,
  type Result,
} from "../cases/index.js";
import { describeOutcome, Operands } from "../cases/instruction.js";
import { bytesOf } from "../cases/judging/bits.js";
import type { Need } from "../cases/judging/needs.js";
import type { Model } from "../model/index.js";
import type { Profile } from "../model/profile.js";

/** The gravest first. A mismatch is named after its gravest difference, so one lane is enough to show it. */
const SORTS = {
  stray: (place: string) => `a stray write to ${place}`,
  value: (place: string) => `a wrong value in ${place}`,
  uncleared: (place: string) => `an old value left in place of zero in ${place}`,
  tiny: (place: string) => `a wrong zero or subnormal in ${place}`,
  rounding: (place: string) => `a wrong last bit in ${place}`,
  nan: (place: string) => `a wrong NaN in ${place}`,
  upper: (place: string) => `old bits left above bit 127 in ${place}`,
  flags: () => "wrong flags in FPSR",
} as const;

type Sort = keyof typeof SORTS;

const GRAVITY = Object.keys(SORTS) as Sort[];

export const STRAY_STORE: string = SORTS.stray("memory");

/** The cause of a result that needs answers which the device's other results rule out. */
export function contradictionCause(need: Need): string {
  return `more than one answer to ${[...new Set(need.flatMap((way) => Object.keys(way)))].join(", ")}`;
}

export class Causes {
  private readonly written = new Set<string>();
  private readonly traced: Evaluator;

  constructor(
    private readonly model: Model,
    profile: Profile = {},
  ) {
    const stored = (address: bigint, size: number): void => {
      for (let byte = 0; byte < size; byte++) this.written.add(byteName(address + BigInt(byte)));
    };
    this.traced = new Evaluator(model, { write: ({ name }) => this.written.add(name), stored }, profile);
  }

  of(testCase: Case, own: Result, actual: Result): string {
    if (own.outcome !== actual.outcome) {
      return `${actual.outcome} in place of ${own.outcome === "trap" ? describeOutcome(own) : own.outcome}`;
    }
    this.written.clear();
    if (own.outcome === "ok") this.traced.evaluate(testCase);
    // `own` may rest on other answers than the model's.
    for (const name of ["pc", ...Object.keys(own.final)]) this.written.add(name);
    for (const address of bytesOf(own.final.mem).keys()) this.written.add(byteName(address));
    const differences = compareResults(testCase, actual, own);
    if (differences.length === 0) return STRAY_STORE;
    const operands = new Operands(this.model, Number(testCase.word));
    const named = differences.flatMap((difference): [Sort, string][] => {
      if (difference.kind === "outcome") return [];
      if (difference.kind === "register") return [[this.sortOf(difference, operands), placeOf(difference.register)]];
      const start = BigInt(difference.address);
      const bytes = Array.from({ length: difference.actual.length / 2 }, (_, byte) => byteName(start + BigInt(byte)));
      return [[bytes.every((byte) => this.written.has(byte)) ? "value" : "stray", "memory"]];
    });
    const [sort, place] = named.sort(([a, first], [b, second]) => graver(a, b) || (first < second ? -1 : 1))[0];
    return SORTS[sort](place);
  }

  /** `expected` is the peer's value, and `actual` the model's. */
  private sortOf({ register, width, initial, expected, actual }: RegisterDifference, operands: Operands): Sort {
    if (register === "fpsr") return "flags";
    if (!this.written.has(register)) return "stray";
    const format = operands.formatOf(register);
    if (!format) return "value";
    const [before, peers, own] = [initial, expected, actual].map((value) => lanesOf(value, width, format.size));
    // An Advanced SIMD or scalar instruction clears the rest of Z.
    const clearsUpper = placeOf(register) === "Z" && !/\bz\d/.test(operands.assembly);
    const sortOfLane = (lane: number): Sort => {
      const isLeft = own[lane] === 0n && peers[lane] === before[lane];
      if (isLeft && clearsUpper && lane * format.size >= 128) return "upper";
      if (format.kind === "float" || format.kind === "bfloat") return sortOfLanes(peers[lane], own[lane], format);
      return isLeft && format.kind === "bits" ? "uncleared" : "value";
    };
    return own.flatMap((value, lane) => (value === peers[lane] ? [] : [sortOfLane(lane)])).sort(graver)[0] ?? "value";
  }
}

function graver(a: Sort, b: Sort): number {
  return GRAVITY.indexOf(a) - GRAVITY.indexOf(b);
}

/** The top byte of an address is a tag. */
function byteName(address: bigint): string {
  return `mem ${untagged(address)}`;
}

function placeOf(register: string): string {
  const bank = registerNamed(register)?.bank as BankName;
  return bank === "ZAvector" ? "ZA" : bank;
}

/** How two floating-point lanes differ. */
export function sortOfLanes(a: bigint, b: bigint, format: LaneFormat): Sort {
  const float = floatFormatOf(format);
  if (!float) return "value";
  const smallestNormal = 1n << BigInt(float.fractionBits);
  const infinity = ((1n << BigInt(float.exponentBits)) - 1n) * smallestNormal;
  const magnitudes = [a, b].map((lane) => BigInt.asUintN(format.size - 1, lane));
  const nans = magnitudes.filter((magnitude) => magnitude > infinity).length;
  if (nans > 0) return nans === 2 ? "nan" : "value";
  if (magnitudes.every((magnitude) => magnitude <= smallestNormal)) return "tiny";
  return a - b === 1n || b - a === 1n ? "rounding" : "value";
}
