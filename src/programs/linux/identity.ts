/** What Linux tells a program about the processor: its HWCAPs, and the ID registers whose reads it answers. */
import type { ModelInfo } from "../../../runtime/definition.js";
import { withDependants } from "../../../runtime/features.js";
import { BITS, FIELDS, ID_REGISTERS } from "../../peers/features.js";

/** The platform has these but does not enable them, so no program should count on them. */
const NOT_ENABLED = ["FEAT_PAuth", "FEAT_MTE", "FEAT_BTI", "FEAT_GCS", "FEAT_LS64"];
/** A release may not test these. */
const BASIC = ["FEAT_FP", "FEAT_AdvSIMD"];

/** The fields that say again what other features imply: a word, the lowest bit, a value, and those features. */
const IMPLIED: readonly (readonly [word: string, low: number, value: number, ...features: string[]])[] = [
  ["HWCAP", 10, 1, "FP16"],
  ["HWCAP", 11, 1],
  ["HWCAP", 38, 1, "SVE", "SVE2p2"],
  ["HWCAP2", 9, 1, "SVE", "I8MM"],
  ["HWCAP2", 12, 1, "SVE", "BF16"],
  ["HWCAP2", 26, 15, "SME"],
  ["HWCAP2", 33, 1, "SVE", "EBF16"],
  ["HWCAP2", 39, 3, "SME2"],
  ["HWCAP2", 55, 3, "FP8"],
  ["PFR0", 0, 0x11],
  ["PFR0", 16, 0x11, "FP16"],
  ["ZFR0", 20, 1, "SVE", "BF16"],
  ["ZFR0", 44, 1, "SVE", "I8MM"],
  ["SMFR0", 32, 0xfd, "SME"],
  ["SMFR0", 33, 1, "SME2"],
  ["SMFR0", 44, 5, "SME2"],
  ["SMFR0", 52, 15, "SME_I16I64"],
  ["FPFR0", 0, 3, "FP8"],
];

/** MRS of a register with op0 = 3, op1 = 0 and CRn = 0. */
const READ_ID = { mask: 0xfffff000, value: 0xd5380000 } as const;
/** By op2 where CRm is 0: MIDR_EL1, with the implementer that is reserved for software; MPIDR_EL1; and REVIDR_EL1. */
const PROCESSOR_IDS: Readonly<Record<number, bigint>> = { 0: 0x000f0000n, 5: 1n << 31n, 6: 0n };

export class Identity {
  private readonly present: ReadonlySet<string>;
  private readonly words = new Map<string, bigint>();

  constructor({ features, encodings }: ModelInfo, without: readonly string[]) {
    const lacksGroup = (group: string): boolean => !encodings.some((encoding) => encoding.group === group);
    const absent = ["sve", "sme"].filter(lacksGroup).map((group) => `FEAT_${group.toUpperCase()}`);
    const off = new Set(withDependants([...without, ...absent, ...NOT_ENABLED]));
    this.present = new Set([...BASIC, ...features].filter((feature) => !off.has(feature)));
    const has = (name: string): boolean => this.has(`FEAT_${name}`);
    const add = (word: string, low: number, value: number): unknown =>
      this.words.set(word, this.word(word) | (BigInt(value) << BigInt(low)));
    for (const [word, fields] of Object.entries(FIELDS)) {
      for (const [low, names] of Object.entries(fields)) add(word, +low, names.split(" ").findLastIndex(has) + 1);
    }
    for (const [word, runs] of Object.entries(BITS)) {
      for (const [low, names] of Object.entries(runs)) {
        for (const [index, name] of names.split(" ").entries()) add(word, +low + index, +has(name));
      }
    }
    for (const [word, low, value, ...needed] of IMPLIED) if (needed.every(has)) add(word, low, value);
  }

  has(feature: string): boolean {
    return this.present.has(feature);
  }

  /** Such as `HWCAP2`. */
  word(name: string): bigint {
    return this.words.get(name) ?? 0n;
  }

  /** What an instruction reads, if it is an MRS that Linux carries out for the program. */
  read(instruction: number): bigint | undefined {
    if ((instruction & READ_ID.mask) >>> 0 !== READ_ID.value) return undefined;
    const [crm, op2] = [(instruction >> 8) & 15, (instruction >> 5) & 7];
    if (crm === 0) return PROCESSOR_IDS[op2];
    if (crm < 2 || crm > 7) return undefined;
    return this.word(Object.entries(ID_REGISTERS).find(([, at]) => at[0] === crm && at[1] === op2)?.[0] ?? "");
  }
}
