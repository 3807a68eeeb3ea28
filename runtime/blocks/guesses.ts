/** The values that predicates usually have where a block starts. Code for a known predicate is far shorter. */
import { CurrentVL } from "../primitives/platform.js";
import { BANKS } from "../state/layout.js";
import { views } from "../state/workspace.js";

const { offset, count, stride } = BANKS.P;

/** For a predicate's address, its value in parts of 64 bits. */
export type Guesses = ReadonlyMap<number, readonly bigint[]>;

/** The address of the predicate that holds a byte of the workspace. */
export function predicateAt(address: number): number | undefined {
  return address >= offset && address < offset + count * stride ? address - ((address - offset) % stride) : undefined;
}

/** Finds the value that each predicate has most of the time, by Boyer and Moore's vote. */
export class Votes {
  private readonly leaders = Array.from({ length: count }, () => ({ parts: [] as bigint[], lead: 0 }));
  private samples = 0;

  sample(): void {
    const length = Math.ceil(CurrentVL() / 512);
    this.samples++;
    for (let index = 0; index < count; index++) {
      const [leader, first] = [this.leaders[index], (offset + index * stride) >> 3];
      if (leader.lead === 0) leader.parts = [...views.U64.subarray(first, first + length)];
      let isSame = true;
      for (let at = 0; at < length; at++) isSame &&= leader.parts[at] === views.U64[first + at];
      leader.lead += isSame ? 1 : -1;
    }
  }

  guesses(): Guesses {
    const clear = [...this.leaders.entries()].filter(([, { lead }]) => 4 * lead > this.samples);
    return new Map(clear.map(([index, { parts }]) => [offset + index * stride, parts]));
  }
}
