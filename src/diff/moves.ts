/** Cases whose data is moved toward lane 0 and the first vectors of ZA. Each is a guess, which a trial settles. */
import { type Register, registerNamed, registerWidth, VECTOR_LENGTHS } from "../../runtime/state/layout.js";
import { type Case, initialValue, type State, vectorLength } from "../cases/index.js";
import type { Model } from "../model/index.js";
import { fields, registersOf, stateOf } from "./edits.js";

/** Into how many bands an instruction may divide ZA, taking the same row of each. */
const BANDS = [1, 2, 4];

/** The state in which each register has become what `move` says, or nothing. Values that meet are ORed. */
function moved(testCase: Case, move: (register: Register, value: bigint) => [string, bigint] | undefined): State {
  const values = new Map<string, bigint>();
  for (const [name, value] of registersOf(testCase)) {
    const target = move(registerNamed(name) as Register, value);
    if (target) values.set(target[0], (values.get(target[0]) ?? 0n) | target[1]);
  }
  return stateOf(values, testCase.initial.mem);
}

/** Each of the cases once, and none that is the same as `old`. */
function distinct(old: Case, cases: readonly Case[]): Case[] {
  const byText = new Map(cases.map((testCase) => [JSON.stringify(testCase), testCase]));
  byText.delete(JSON.stringify(old));
  return [...byText.values()];
}

/** The case at shorter vector lengths, the shortest first. */
export function shorter(testCase: Case): Case[] {
  const { svl, vl = svl } = testCase;
  const lengths = VECTOR_LENGTHS.filter((length) => length < svl || (length === svl && vl !== svl));
  const cases = lengths.flatMap((length) =>
    BANDS.flatMap((bands) => [false, true].map((folds) => resized(testCase, length, bands, folds))),
  );
  return distinct(testCase, cases);
}

/** What no longer fits a register or a band of ZA is cut off, or else it `folds` onto what is left. */
function resized(testCase: Case, svl: number, bands: number, folds: boolean): Case {
  const { vl: _, ...rest } = testCase;
  const [oldRows, rows] = [testCase.svl, svl].map((length) => length / 8 / bands);
  const oldLength = vectorLength(testCase, initialValue(testCase, "svcr"));
  const initial = moved(testCase, ({ name, bank, index }, value) => {
    const row = index % oldRows;
    if (bank === "ZAvector" && row >= rows && !folds) return undefined;
    const width = registerWidth(bank, svl, svl);
    const end = folds ? registerWidth(bank, testCase.svl, oldLength) : 1;
    let kept = 0n;
    for (let low = 0; low < end; low += width) kept |= BigInt.asUintN(width, value >> BigInt(low));
    return [bank === "ZAvector" ? `za[${Math.floor(index / oldRows) * rows + (row % rows)}]` : name, kept];
  });
  return { ...(rest as Case), svl, initial };
}

/** The case with its vectors and predicates shifted down over the lanes in which they all are zero. */
export function inFirstLanes(testCase: Case): Case[] {
  const vectors = registersOf(testCase).filter(([name]) => /^z[\da]/.test(name));
  const used = vectors.reduce((bits, [, value]) => bits | value, 0n);
  const lowest = (used & -used).toString(2).length - 1;
  const cases = [8, 16, 32, 64].map((size) => {
    const shift = BigInt(lowest - (lowest % size));
    const initial = moved(testCase, ({ name, bank }, value) => {
      if (bank === "Z" || bank === "ZAvector") return [name, value >> shift];
      return [name, bank === "P" ? value >> (shift / 8n) : value];
    });
    return { ...testCase, initial };
  });
  return distinct(testCase, cases);
}

/** The case with no select register and at most one field, an offset, made zero: its rows are then each band's first. */
export function inFirstRows(testCase: Case, model: Model): Case[] {
  const { parts, without } = fields(testCase, model);
  const words = [...parts.map((field) => without([field])), testCase];
  const cases = BANDS.flatMap((bands) => {
    const rows = testCase.svl / 8 / bands;
    const initial = moved(testCase, ({ name, bank, index }, value) =>
      bank === "X" ? undefined : [bank === "ZAvector" ? `za[${index - (index % rows)}]` : name, value],
    );
    return words.map((word) => ({ ...word, initial }));
  });
  return distinct(testCase, cases);
}
