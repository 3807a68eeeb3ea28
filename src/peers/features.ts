/**
 * The features that a Linux process is told of. Each shows in a field of an ID register, in a hardware capability bit,
 * or in both, and a system may leave out either: QEMU announces FEAT_AFP only in the one and FEAT_FPMR only in the other.
 */

/** ID_AA64..._EL1, by CRm and op2. */
export const ID_REGISTERS = {
  PFR0: [4, 0],
  PFR1: [4, 1],
  PFR2: [4, 2],
  ZFR0: [4, 4],
  SMFR0: [4, 5],
  FPFR0: [4, 7],
  ISAR0: [6, 0],
  ISAR1: [6, 1],
  ISAR2: [6, 2],
  ISAR3: [6, 3],
  MMFR0: [7, 0],
  MMFR1: [7, 1],
  MMFR2: [7, 2],
} as const;

type IdRegister = keyof typeof ID_REGISTERS;
type Word = IdRegister | "HWCAP" | "HWCAP2" | "HWCAP3";
export type Identity = Readonly<Partial<Record<Word, bigint>>>;

/** Four-bit fields by their lowest bit. The value n stands for the first n features; `-` is one that has no name here. */
export const FIELDS: Readonly<Partial<Record<IdRegister, Readonly<Record<number, string>>>>> = {
  PFR0: { 32: "SVE", 48: "DIT" },
  PFR1: { 0: "BTI", 4: "SSBS SSBS2", 8: "MTE MTE2 MTE3", 24: "SME SME2", 44: "GCS" },
  PFR2: { 32: "FPMR" },
  ZFR0: {
    0: "SVE2 SVE2p1 SVE2p2 SVE2p3",
    4: "SVE_AES SVE_PMULL128 SVE_AES2",
    16: "SVE_BitPerm",
    24: "SVE_B16B16 SVE_BFSCALE SVE_B16MM",
    32: "SVE_SHA3",
    40: "SVE_SM4",
    48: "SVE_F16F32MM",
    52: "F32MM",
    56: "F64MM",
  },
  SMFR0: { 52: "SME_I16I64", 56: "SME2 SME2p1 SME2p2 SME2p3" },
  ISAR0: {
    4: "AES PMULL",
    8: "SHA1",
    12: "SHA256 SHA512",
    16: "CRC32",
    20: "- LSE LSE128",
    28: "RDM",
    32: "SHA3",
    36: "SM3",
    40: "SM4",
    44: "DotProd",
    48: "FHM F16F32DOT F16F32MM",
    52: "FlagM FlagM2",
    60: "RNG",
  },
  ISAR1: {
    0: "DPB DPB2",
    4: "PAuth - PAuth2 FPAC FPACCOMBINE PAuth_LR",
    8: "PAuth - PAuth2 FPAC FPACCOMBINE PAuth_LR",
    12: "JSCVT",
    16: "FCMA",
    20: "LRCPC LRCPC2 LRCPC3",
    32: "FRINTTS",
    36: "SB",
    44: "BF16 EBF16",
    48: "DGH",
    52: "I8MM",
    60: "LS64",
  },
  ISAR2: {
    0: "- WFxT",
    4: "RPRES",
    12: "PAuth - PAuth2 FPAC FPACCOMBINE PAuth_LR",
    16: "MOPS",
    20: "HBC",
    48: "RPRFM",
    52: "CSSC CMPBR",
    56: "LUT",
  },
  ISAR3: { 4: "FAMINMAX", 16: "LSFE", 28: "FPRCVT" },
  MMFR0: { 60: "ECV" },
  MMFR1: { 44: "AFP" },
  MMFR2: { 32: "LSE2" },
};

/** Runs of single bits, by the lowest of each run. */
export const BITS: Readonly<Partial<Record<Word, Readonly<Record<number, string>>>>> = {
  SMFR0: {
    0: "SME_MOP4",
    16: "SME_TMOP",
    23: "SSVE_FEXPA SSVE_AES SSVE_BitPerm - - SSVE_FP8DOT2 SSVE_FP8DOT4 SSVE_FP8FMA",
    40: "SME_F8F32 SME_F8F16 SME_F16F16 SME_B16B16",
    48: "SME_F64F64",
    60: "SME_LUTv2 - - SME_FA64",
  },
  FPFR0: { 26: "F8F16MM F8F32MM FP8DOT2 FP8DOT4 FP8FMA FP8" },
  HWCAP: {
    0: "FP AdvSIMD - AES PMULL SHA1 SHA256 CRC32 LSE FP16 - - RDM JSCVT FCMA LRCPC",
    16: "DPB SHA3 SM3 SM4 DotProd SHA512 SVE FHM DIT LSE2 LRCPC2 FlagM SSBS2 SB PAuth",
    32: "GCS CMPBR FPRCVT F8F32MM F8F16MM SVE_F16F32MM - SVE_AES2",
    40: "SVE_BFSCALE SVE2p2 SME2p2 SSVE_BitPerm SSVE_AES SSVE_FEXPA SME_TMOP SME_MOP4",
  },
  HWCAP2: {
    0: "DPB2 SVE2 SVE_AES SVE_PMULL128 SVE_BitPerm SVE_SHA3 SVE_SM4 FlagM2 FRINTTS - F32MM F64MM - I8MM BF16 DGH",
    16: "RNG BTI MTE2 ECV AFP RPRES MTE3 SME SME_I16I64 SME_F64F64 - - - - SME_FA64 WFxT",
    32: "EBF16 - CSSC RPRFM SVE2p1 SME2 SME2p1 - - SME_B16B16 SME_F16F16 MOPS HBC SVE_B16B16 LRCPC3 LSE128",
    48: "FPMR LUT FAMINMAX FP8 FP8FMA FP8DOT4 FP8DOT2 - - SME_LUTv2 SME_F8F16 SME_F8F32",
    60: "SSVE_FP8FMA SSVE_FP8DOT4 SSVE_FP8DOT2",
  },
  HWCAP3: { 2: "LSFE LS64 SVE_B16MM SVE2p3 - SME2p3 F16MM F16F32DOT F16F32MM" },
};

/** For each feature that Linux can announce, whether it did. */
export function announcedFeatures(identity: Identity): ReadonlyMap<string, boolean> {
  const features = new Map<string, boolean>();
  const read = (table: typeof BITS, isSet: (bits: bigint, index: number) => boolean): void => {
    for (const [word, places] of Object.entries(table)) {
      for (const [low, names] of Object.entries(places)) {
        const bits = (identity[word as Word] ?? 0n) >> BigInt(low);
        for (const [index, name] of names.split(" ").entries()) {
          if (name !== "-") features.set(`FEAT_${name}`, features.get(`FEAT_${name}`) || isSet(bits, index));
        }
      }
    }
  };
  read(FIELDS, (bits, index) => (bits & 0xfn) > index);
  read(BITS, (bits, index) => ((bits >> BigInt(index)) & 1n) === 1n);
  return features;
}
