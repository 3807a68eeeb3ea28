/** Where each register lies in a machine's state. Offsets are in bytes, and values are little-endian. */

export const VECTOR_LENGTHS: readonly number[] = [128, 256, 512, 1024, 2048];

/** A file of registers of one kind. Each has room for the longest vector length, so no offset depends on it. */
export interface Bank {
  readonly offset: number;
  readonly count: number;
  readonly stride: number;
  /** No case or user can name it. asl/prelude/state.asl says what it holds. */
  readonly hidden?: true;
}

/** No offset ever changes, since each model's code has them built in. */
export const BANKS = {
  X: { offset: 0, count: 31, stride: 8 },
  SP: { offset: 248, count: 1, stride: 8 },
  SVCR: { offset: 256, count: 1, stride: 8 },
  FPCR: { offset: 264, count: 1, stride: 8 },
  FPSR: { offset: 272, count: 1, stride: 8 },
  FPMR: { offset: 280, count: 1, stride: 8 },
  NZCV: { offset: 288, count: 1, stride: 8 },
  PC: { offset: 296, count: 1, stride: 8 },
  TPIDR_EL0: { offset: 304, count: 1, stride: 8 },
  TPIDR2_EL0: { offset: 312, count: 1, stride: 8 },
  FFR: { offset: 320, count: 1, stride: 32 },
  Branched: { offset: 352, count: 1, stride: 8, hidden: true },
  Modes: { offset: 360, count: 1, stride: 8, hidden: true },
  Monitor: { offset: 368, count: 2, stride: 8, hidden: true },
  ZT0: { offset: 448, count: 1, stride: 64 },
  P: { offset: 512, count: 16, stride: 32 },
  Z: { offset: 1024, count: 32, stride: 256 },
  ZAvector: { offset: 9216, count: 256, stride: 256 },
} as const satisfies Record<string, Bank>;

export type BankName = keyof typeof BANKS;

/** The banks whose registers have names. */
export const NAMED_BANKS: readonly BankName[] = (Object.keys(BANKS) as BankName[]).filter(
  (bank) => !("hidden" in BANKS[bank]),
);

/** The bytes of state that a machine of this streaming vector length uses. */
export function stateSize(svl: number): number {
  return BANKS.ZAvector.offset + (svl / 8) * BANKS.ZAvector.stride;
}

/** Past the state: the running machine's vector lengths, as 32-bit words, then room for an instruction's vectors. */
export const SVL_OFFSET: number = stateSize(2048);
export const NSVL_OFFSET: number = SVL_OFFSET + 4;
export const FPCR_MASK_OFFSET: number = SVL_OFFSET + 8;
export const SCRATCH_OFFSET: number = SVL_OFFSET + 256;
export const WORKSPACE_SIZE: number = 1 << 20;

/** A register, as cases name it. */
export interface Register {
  readonly name: string;
  readonly bank: BankName;
  readonly index: number;
  readonly offset: number;
}

function registerName(bank: BankName, index: number): string {
  if (bank === "ZAvector") return `za[${index}]`;
  return BANKS[bank].count === 1 ? bank.toLowerCase() : `${bank.toLowerCase()}${index}`;
}

/** Every register of the largest machine, in the order of their offsets. */
export const REGISTERS: readonly Register[] = NAMED_BANKS.flatMap((bank) =>
  Array.from({ length: BANKS[bank].count }, (_, index) => ({
    name: registerName(bank, index),
    bank,
    index,
    offset: BANKS[bank].offset + index * BANKS[bank].stride,
  })),
);

const BY_NAME = new Map(REGISTERS.map((register) => [register.name, register]));

export function registerNamed(name: string): Register | undefined {
  return BY_NAME.get(name);
}

/** The register that holds the byte at `offset`. */
export function registerAt(offset: number): Register {
  let low = 0;
  for (let high = REGISTERS.length - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (REGISTERS[middle].offset <= offset) low = middle;
    else high = middle - 1;
  }
  return REGISTERS[low];
}

/** The width in bits of a bank's registers. `vl` is the vector length in force: `svl` in streaming mode. */
export function registerWidth(bank: BankName, svl: number, vl: number): number {
  if (bank === "Z") return vl;
  if (bank === "P" || bank === "FFR") return vl / 8;
  return bank === "ZAvector" ? svl : BANKS[bank].stride * 8;
}

/** The bits that can be set, for the registers that have no others. */
export const DEFINED_BITS: Partial<Record<BankName, bigint>> = { SVCR: 0x3n, NZCV: 0xf0000000n };
