/**
 * The classes of A64 word that the harness must treat apart. They are told from the bits and not from the model, so
 * that no mistake in a model can make the harness call the system or run its own code.
 */

export type Kind =
  /** To the PC plus an offset. */
  | "branch"
  | "register branch"
  /** ADR and ADRP. */
  | "address"
  /** A load or a prefetch at the PC plus an offset. */
  | "literal"
  /** SVC. */
  | "call"
  /** The HLT that an emulator takes as a request to open a file or to run a command. */
  | "semihosting"
  | "memory operation"
  | "plain";

const CLASSES: readonly (readonly [mask: number, value: number, kind: Kind])[] = [
  [0xffe0001f, 0xd4000001, "call"],
  [0xffffffff, 0xd45e0000, "semihosting"],
  [0xfe000000, 0xd4000000, "plain"],
  [0xfe000000, 0xd6000000, "register branch"],
  [0xff000000, 0x55000000, "register branch"],
  [0x1c000000, 0x14000000, "branch"],
  [0x1f000000, 0x10000000, "address"],
  [0x3b000000, 0x18000000, "literal"],
  [0x3b200c00, 0x19000400, "memory operation"],
];

export function kindOf(word: number): Kind {
  return CLASSES.find(([mask, value]) => (word & mask) >>> 0 === value)?.[2] ?? "plain";
}

/** The register to which the word writes an address that follows the PC. */
export function linkOf(word: number): string | undefined {
  const kind = kindOf(word);
  if (kind === "address") return `x${word & 31}`;
  const links = kind === "branch" ? word >>> 26 === 0x25 : kind === "register branch" && ((word >>> 21) & 7) === 1;
  return links ? "x30" : undefined;
}

/** XPACI, XPACD and XPACLRI, which use no key. */
export function stripsPointer(word: number): boolean {
  return (word & 0xfffffbe0) >>> 0 === 0xdac143e0 || word === 0xd50320ff;
}
