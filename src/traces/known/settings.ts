/**
 * The vector lengths, SVCR and FPCR, which a trace may never give, though every vector instruction depends on them.
 * Each has a guess, and the other values that nothing in the trace has ruled out.
 */
import { type Register, registerWidth, VECTOR_LENGTHS } from "../../../runtime/state/layout.js";
import type { Write } from "../step.js";
import { FPCR, type KnownRegisters, SVCR } from "./registers.js";

export interface Lengths {
  readonly svl: number;
  readonly vl: number;
}

/** The lengths that a device may have. By default, all. */
export interface Permitted {
  readonly svl?: readonly number[];
  readonly vl?: readonly number[];
}

interface Setup extends Lengths {
  readonly svcr: number;
}

const SVCR_VALUES = [0, 3, 2, 1];
/** RMode, FZ, DN, FZ16, AH, FIZ, NEP, EBF and AHP. */
const FPCR_FIELDS = [3 << 22, 1 << 24, 1 << 25, 1 << 19, 2, 1, 4, 1 << 13, 1 << 26];

export class Settings implements Lengths {
  svl = 128;
  vl = 128;
  /** The first is the guess. */
  private setups: Setup[] = [];
  private readonly ruledOut = new Set<string>();
  private readonly values: DataView;
  private readonly known: DataView;

  constructor(
    private readonly registers: KnownRegisters,
    private readonly permitted: Permitted,
  ) {
    this.values = new DataView(registers.bytes.buffer);
    this.known = new DataView(registers.known.buffer);
    this.reopen();
  }

  /** A register's size in bytes. */
  sizeOf({ bank }: Register, svcr: number = this.registers.bytes[SVCR.offset]): number {
    return registerWidth(bank, this.svl, svcr & 1 ? this.svl : this.vl) / 8;
  }

  /** Allows every length again, as after an instruction that may have changed them. */
  reopen(): void {
    const { svl = VECTOR_LENGTHS, vl = VECTOR_LENGTHS } = this.permitted;
    const all = svl.flatMap((streaming) => vl.map((other) => ({ svl: streaming, vl: other })));
    const rank = (lengths: Lengths): number =>
      (lengths.svl === this.svl ? 0 : 2) + (lengths.vl === this.vl ? 0 : 2) + (lengths.svl === lengths.vl ? 0 : 1);
    const isFirst = this.setups.length === 0;
    this.withSvcr(all.sort((a, b) => (isFirst ? Number(b.svl === b.vl) - Number(a.svl === a.vl) : rank(a) - rank(b))));
  }

  /** Follows a write to SVCR or FPCR, or the forgetting of either. */
  follow(): void {
    const lengths = new Map(this.setups.map(({ svl, vl }) => [svl * 4096 + vl, { svl, vl }]));
    this.withSvcr([...lengths.values()]);
    this.ruledOut.clear();
  }

  /** Learns from the number of digits that a line has. */
  measure({ register, size }: Write): void {
    if (size === undefined || this.setups.length === 1) return;
    const fits = ({ svl, vl, svcr }: Setup): boolean =>
      registerWidth(register.bank, svl, svcr & 1 ? svl : vl) === size * 8;
    if (!this.setups.every(fits)) this.keep(this.setups.filter(fits));
  }

  /** Rules out each other value with which an instruction would not have given the device's result. */
  narrow(agrees: () => boolean, withLengths: boolean): void {
    if (withLengths && this.setups.length > 1) {
      const [guess, ...others] = this.setups;
      this.keep([guess, ...others.filter((setup) => this.agreesWith(setup, agrees))]);
    }
    const fpcr = this.fpcr;
    for (const mask of FPCR_FIELDS) {
      for (const value of this.othersOf(mask)) {
        this.fpcr = (fpcr & ~mask) | value;
        if (!agrees()) this.ruledOut.add(`${value}/${mask}`);
        this.fpcr = fpcr;
      }
    }
  }

  /** Looks for other values with which an instruction gives the device's result, and makes them the guess. */
  revise(agrees: () => boolean, withFpcr: boolean): boolean {
    const fitting = this.setups.slice(1).filter((setup) => this.agreesWith(setup, agrees));
    this.keep(fitting);
    if (fitting.length > 0) return true;
    const fpcr = this.fpcr;
    const edits = withFpcr ? FPCR_FIELDS.flatMap((mask) => this.othersOf(mask).map((value) => ({ mask, value }))) : [];
    const pairs = edits.flatMap((one) => edits.filter(({ mask }) => mask > one.mask).map((other) => [one, other]));
    for (const changes of [...edits.map((edit) => [edit]), ...pairs]) {
      this.fpcr = changes.reduce((sum, { mask, value }) => (sum & ~mask) | value, fpcr);
      // The first instruction to show FPCR may also be the first to show the mode.
      const setups = this.setups.filter(({ svl, vl }) => svl === this.svl && vl === this.vl);
      const agreeing = setups.filter((setup) => this.agreesWith(setup, agrees));
      if (agreeing.length === 0) continue;
      if (agreeing[0] !== this.setups[0]) this.keep(agreeing);
      for (const { mask } of changes) this.ruledOut.add(`${fpcr & mask}/${mask}`);
      return true;
    }
    this.fpcr = fpcr;
    return false;
  }

  /** Makes the guess one with which an instruction runs at all, if there is one. */
  require(runs: () => boolean): boolean {
    const running = this.setups.filter((setup) => this.agreesWith(setup, runs));
    this.keep(running);
    return running.length > 0;
  }

  private get fpcr(): number {
    return this.values.getInt32(FPCR.offset, true);
  }

  private set fpcr(value: number) {
    this.values.setInt32(FPCR.offset, value, true);
  }

  private othersOf(mask: number): number[] {
    if ((this.known.getInt32(FPCR.offset, true) & mask) !== 0) return [];
    const unit = mask & -mask;
    const values = Array.from({ length: mask / unit + 1 }, (_, index) => index * unit);
    return values.filter((value) => value !== (this.fpcr & mask) && !this.ruledOut.has(`${value}/${mask}`));
  }

  private withSvcr(lengths: readonly Lengths[]): void {
    const [value, known] = [this.registers.bytes[SVCR.offset], this.registers.known[SVCR.offset]];
    const values = [...new Set([value, ...SVCR_VALUES])].filter((svcr) => ((svcr ^ value) & known) === 0);
    this.keep(values.flatMap((svcr) => lengths.map((each) => ({ ...each, svcr }))));
  }

  private agreesWith(setup: Setup, agrees: () => boolean): boolean {
    const guess = { svl: this.svl, vl: this.vl, svcr: this.registers.bytes[SVCR.offset] };
    this.apply(setup);
    try {
      return agrees();
    } finally {
      this.apply(guess);
    }
  }

  private keep(setups: Setup[]): void {
    if (setups.length === 0) return;
    this.setups = setups;
    this.apply(setups[0]);
    const open = setups.reduce((bits, { svcr }) => bits | (svcr ^ setups[0].svcr), 0);
    this.registers.known[SVCR.offset] |= ~open;
  }

  private apply({ svl, vl, svcr }: Setup): void {
    [this.svl, this.vl] = [svl, vl];
    const { bytes, known } = this.registers;
    bytes[SVCR.offset] = (bytes[SVCR.offset] & known[SVCR.offset]) | (svcr & ~known[SVCR.offset]);
  }
}
