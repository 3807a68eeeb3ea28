/** The features that Linux announces in its hardware capability words. */
import type { Platform } from "./harness/harness.js";

const HWCAP: Readonly<Record<string, number>> = {
  FEAT_FP: 0,
  FEAT_AdvSIMD: 1,
  FEAT_FP16: 9,
  FEAT_SVE: 22,
  FEAT_SVE_BFSCALE: 40,
  FEAT_SVE2p2: 41,
  FEAT_SME2p2: 42,
  FEAT_SSVE_BitPerm: 43,
  FEAT_SSVE_AES: 44,
  FEAT_SSVE_FEXPA: 45,
  FEAT_SME_TMOP: 46,
  FEAT_SME_MOP4: 47,
};

const HWCAP2: Readonly<Record<string, number>> = {
  FEAT_SVE2: 1,
  FEAT_I8MM: 13,
  FEAT_BF16: 14,
  FEAT_AFP: 20,
  FEAT_SME: 23,
  FEAT_SME_I16I64: 24,
  FEAT_SME_F64F64: 25,
  FEAT_SME_FA64: 30,
  FEAT_EBF16: 32,
  FEAT_SVE2p1: 36,
  FEAT_SME2: 37,
  FEAT_SME2p1: 38,
  FEAT_SME_B16B16: 41,
  FEAT_SME_F16F16: 42,
  FEAT_SVE_B16B16: 45,
  FEAT_FPMR: 48,
  FEAT_LUT: 49,
  FEAT_FAMINMAX: 50,
  FEAT_FP8: 51,
  FEAT_SME_LUTv2: 57,
  FEAT_SME_F8F16: 58,
  FEAT_SME_F8F32: 59,
  FEAT_SSVE_FP8FMA: 60,
  FEAT_SSVE_FP8DOT4: 61,
  FEAT_SSVE_FP8DOT2: 62,
};

/** A feature that is in neither table is never taken to be there. */
export function announcedFeatures({ hwcap, hwcap2 }: Platform): ReadonlySet<string> {
  const present = (table: Readonly<Record<string, number>>, word: bigint): string[] =>
    Object.keys(table).filter((name) => (word >> BigInt(table[name])) & 1n);
  return new Set([...present(HWCAP, hwcap), ...present(HWCAP2, hwcap2)]);
}
