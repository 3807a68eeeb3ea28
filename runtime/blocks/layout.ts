/** How compiled blocks see the workspace, and what they keep past it in the WebAssembly memory. Offsets are in bytes. */
import { BANKS, type BankName, FPCR_MASK_OFFSET, NSVL_OFFSET, SVL_OFFSET, WORKSPACE_SIZE } from "../state/layout.js";

/** A cell is a register that a block holds in a local. FPSR is left in memory, where a call out can change it. */
export const CELL_BANKS: readonly string[] = Object.entries(BANKS)
  .filter(([name, { stride }]) => stride === 8 && name !== "FPSR")
  .map(([name]) => name);

export const CELLS: ReadonlySet<number> = new Set(
  CELL_BANKS.flatMap((name) => {
    const { offset, count } = BANKS[name as BankName];
    return Array.from({ length: count }, (_, index) => offset + 8 * index);
  }),
);

/** A block is compiled for one mode: one value of each of these words. An instruction that changes one is stepped. */
export const MODE_BANKS: readonly BankName[] = ["SVCR", "FPCR", "Modes"];
export const MODE_WORDS: readonly number[] = [
  ...MODE_BANKS.flatMap((name) => [BANKS[name].offset, BANKS[name].offset + 4]),
  ...[SVL_OFFSET, NSVL_OFFSET, FPCR_MASK_OFFSET],
];

const MEBIBYTE = 1 << 20;

/** How many more instructions may run. */
export const FUEL: number = WORKSPACE_SIZE;
/** The instruction that is calling out. */
export const CALLER: number = FUEL + 4;
/** How many bytes of the journal are in use. */
export const JOURNAL_USED: number = FUEL + 8;

/** What the running instruction has overwritten. An entry is 16 old bytes, their address, and how many of them count. */
export const JOURNAL: number = WORKSPACE_SIZE + 64;
export const JOURNAL_ENTRY = 24;
export const JOURNAL_SIZE: number = MEBIBYTE - 128;

/** A hash table of compiled blocks. An entry is a guest address, a unit and a mode of 16 bits, and a block's number. */
export const ENTRIES: number = WORKSPACE_SIZE + MEBIBYTE;
export const ENTRY_COUNT = 1 << 16;

/**
 * A window is a range of guest memory: its address, its length in 32 bits, and what turns an address into an offset.
 * Each load or store in a block has one, which is the last that it used, less all but one byte of its own size.
 */
export const WINDOW = 16;
export const RECENT_WINDOWS: number = ENTRIES + MEBIBYTE;
export const MOST_ACCESSES: number = MEBIBYTE / WINDOW;

/** The windows that may be read, and those that may be written: their number, and then each in address order. */
export const READABLE: number = RECENT_WINDOWS + MEBIBYTE;
export const WRITABLE: number = READABLE + MEBIBYTE / 2;
export const MOST_WINDOWS: number = MEBIBYTE / 2 / WINDOW - 1;

/** For each unit, how often the dispatcher has called it, in 32 bits. */
export const CALLS: number = READABLE + MEBIBYTE;
export const MOST_UNITS = 1 << 12;

/** Guest memory. */
export const ARENA: number = CALLS + MEBIBYTE;
