/** Scrambles a list of safe integers into 32 bits. */
export function hash(...keys: readonly number[]): number {
  let state = 0x243f6a88;
  for (const key of keys) state = mix(mix(state ^ key) + Math.floor(key / 2 ** 32));
  return state >>> 0;
}

export function hashText(text: string): number {
  let state = text.length;
  for (let index = 0; index < text.length; index++) state = mix(state ^ text.charCodeAt(index));
  return state >>> 0;
}

function mix(input: number): number {
  let bits = (input + 0x9e3779b9) | 0;
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return bits ^ (bits >>> 16);
}

/** Choices with their relative weights. */
export type Weighted<T> = readonly (readonly [weight: number, choice: T])[];

/** The choice that lies `fraction` of the way through the weights. */
export function choiceAt<T>(choices: Weighted<T>, fraction: number): T {
  let total = 0;
  for (const choice of choices) total += choice[0];
  let left = fraction * total;
  for (const choice of choices) {
    left -= choice[0];
    if (left < 0) return choice[1];
  }
  return choices[choices.length - 1][1];
}

/** A stream of random numbers (Doty-Humphrey's Small Fast Counting generator) that is a function of its keys alone. */
export class Random {
  private a: number;
  private b: number;
  private c: number;
  private counter = 1;

  constructor(...keys: readonly number[]) {
    this.a = hash(1, ...keys) | 0;
    this.b = hash(2, ...keys) | 0;
    this.c = hash(3, ...keys) | 0;
  }

  /** An unsigned 32-bit integer. */
  next(): number {
    const result = (this.a + this.b + this.counter) | 0;
    this.counter = (this.counter + 1) | 0;
    this.a = this.b ^ (this.b >>> 9);
    this.b = (this.c + (this.c << 3)) | 0;
    this.c = (((this.c << 21) | (this.c >>> 11)) + result) | 0;
    return result >>> 0;
  }

  /** An integer from 0 to `limit - 1`, for a limit up to 2^32. */
  below(limit: number): number {
    return Math.floor((this.next() / 2 ** 32) * limit);
  }

  /** An integer from `low` to `high`, both included. */
  between(low: number, high: number): number {
    return low + this.below(high - low + 1);
  }

  chance(probability: number): boolean {
    return this.next() < probability * 2 ** 32;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  weighted<T>(choices: Weighted<T>): T {
    return choiceAt(choices, this.next() / 2 ** 32);
  }

  bytes(count: number): Uint8Array {
    const bytes = new Uint8Array(count);
    for (let index = 0; index < count; index++) bytes[index] = this.next() >>> 24;
    return bytes;
  }
}
