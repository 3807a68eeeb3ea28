/** What passes between WebAssembly and TypeScript and is no integer of 64 bits. */

const texts: string[] = [];
const numbers = new Map<string, number>();

/** WebAssembly holds a string, such as a member of an enumeration, as this number. */
export function numberOf(text: string): number {
  let number = numbers.get(text);
  if (number === undefined) {
    number = texts.push(text) - 1;
    numbers.set(text, number);
  }
  return number;
}

export const textOf = (number: number): string => texts[number];

/** The signed integer that has these limbs of 64 bits, the lowest first. */
export function fromLimbs(...limbs: bigint[]): bigint {
  return limbs.reduceRight((above, limb) => (above << 64n) | BigInt.asUintN(64, limb));
}
