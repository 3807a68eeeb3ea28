/** The shared functions that runtime/float answers faster than their compiled pseudocode. */

export interface Tuned {
  /** The function's name in ASL. */
  name: string;
  /** The types of its parenthesised arguments: "bits(N)", "integer", "boolean", "enumeration", "FPCR" or "FPMR". */
  args: readonly string[];
  result: string;
  /** The export of runtime/float that takes and returns values. */
  implementation: string;
  /** Whether it answers every input. If not, it returns undefined for the rest, and has then changed nothing. */
  complete: boolean;
  /** The export `(count, to, a, b, fpcr)` that works on contiguous lanes in the workspace. */
  lanes?: string;
  /** The export `(to, ...args): boolean` that takes the address of each bits argument. False means declined. */
  at?: string;
}

const B16 = "bits(16)";

function addition(name: string, type: string, implementation: string): Tuned {
  const lanes = `${implementation}_lanes`;
  return { name, args: [type, type, "FPCR"], result: type, implementation, complete: true, lanes };
}

export const TUNED: readonly Tuned[] = [
  ...["FPAdd_ZA", "FPSub_ZA"].flatMap((name) => [16, 32, 64].map((n) => addition(name, `bits(${n})`, `${name}_${n}`))),
  ...["BFAdd_ZA", "BFSub_ZA"].map((name) => addition(name, B16, name)),
];
