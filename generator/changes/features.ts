/** Older releases test a feature with `HaveX()`, newer ones with `IsFeatureImplemented(FEAT_X)`. */
import { keyOf } from "../read/own/gates.js";
import type { Expr } from "../syntax/ast.js";

/** The tests that are not named after their feature. Most releases that call them do not define them. */
const IRREGULAR: Readonly<Record<string, string>> = {
  Have128BitDescriptorExt: "FEAT_D128",
  HaveAtomicExt: "FEAT_LSE",
  HaveBRBExt: "FEAT_BRBE",
  HaveBit128PMULLExt: "FEAT_PMULL",
  HaveCRCExt: "FEAT_CRC32",
  HaveDOTPExt: "FEAT_DotProd",
  HaveFCADDExt: "FEAT_FCMA",
  HaveFJCVTZSExt: "FEAT_JSCVT",
  HaveFP16MulNoRoundingToFP32Ext: "FEAT_FHM",
  HaveFlagFormatExt: "FEAT_FlagM2",
  HaveFlagManipulateExt: "FEAT_FlagM",
  HaveFrintExt: "FEAT_FRINTTS",
  HaveInt8MatMulExt: "FEAT_I8MM",
  HavePACExt: "FEAT_PAuth",
  HaveQRDMLAHExt: "FEAT_RDM",
  HaveSMEB16B16: "FEAT_B16B16",
  HaveSVE2AES: "FEAT_SVE_AES",
  HaveSVE2BitPerm: "FEAT_SVE_BitPerm",
  HaveSVE2PMULL128: "FEAT_SVE_PMULL128",
  HaveSVE2SHA3: "FEAT_SVE_SHA3",
  HaveSVE2SM4: "FEAT_SVE_SM4",
  HaveSVEB16B16: "FEAT_B16B16",
  HaveSVEFP32MatMulExt: "FEAT_F32MM",
  HaveSVEFP64MatMulExt: "FEAT_F64MM",
  HaveSelfHostedTrace: "FEAT_TRF",
  HaveStatisticalProfiling: "FEAT_SPE",
  HaveTHExt: "FEAT_THE",
  HaveVirtHostExt: "FEAT_VHE",
};

/** The feature that a function such as `HaveSME2` tests, though perhaps without its underscores. */
export function featureOfTest(name: string): string {
  return IRREGULAR[name] ?? `FEAT_${name.replace(/^Have(?:Feat)?|Ext$/g, "")}`;
}

/** If `expr` tests a feature: a key that is the same for each way to write the test, and the name that is written. */
export function featureTested(expr: Expr): { key: string; name: string } | undefined {
  if (expr.kind !== "call") return undefined;
  const { name, args } = expr;
  if (name === "IsFeatureImplemented" && args.length === 1 && args[0].kind === "name") {
    return { key: keyOf(args[0].name), name: args[0].name };
  }
  if (args.length > 0 || !/^Have[A-Z0-9]/.test(name)) return undefined;
  return { key: keyOf(featureOfTest(name)), name: `${name}()` };
}
