// prelude
// What an instruction can use when the spec has no shared pseudocode. A release's own definition comes before these.

func HaveSME() => boolean begin return IsFeatureImplemented(FEAT_SME); end;
func HaveSME2() => boolean begin return IsFeatureImplemented(FEAT_SME2); end;
func HaveSME2p1() => boolean begin return IsFeatureImplemented(FEAT_SME2p1); end;
func HaveSMEI16I64() => boolean begin return IsFeatureImplemented(FEAT_SME_I16I64); end;
func HaveSMEF64F64() => boolean begin return IsFeatureImplemented(FEAT_SME_F64F64); end;
func HaveSMEF16F16() => boolean begin return IsFeatureImplemented(FEAT_SME_F16F16); end;
func HaveSMEB16B16() => boolean begin return IsFeatureImplemented(FEAT_SME_B16B16); end;
func HaveSVE() => boolean begin return IsFeatureImplemented(FEAT_SVE); end;
func HaveSVE2() => boolean begin return IsFeatureImplemented(FEAT_SVE2); end;
func HaveSVE2p1() => boolean begin return IsFeatureImplemented(FEAT_SVE2p1); end;
func HaveTME() => boolean begin return IsFeatureImplemented(FEAT_TME); end;

// The runtime's tuned primitives, for widths of 16, 32 and 64.
func FPAdd_ZA{N}(a : bits(N), b : bits(N), fpcr : FPCR_Type) => bits(N);
func FPSub_ZA{N}(a : bits(N), b : bits(N), fpcr : FPCR_Type) => bits(N);
func BFAdd_ZA(a : bits(16), b : bits(16), fpcr : FPCR_Type) => bits(16);
func BFSub_ZA(a : bits(16), b : bits(16), fpcr : FPCR_Type) => bits(16);

// A predicate has a bit for each byte of a vector. That of an element's first byte governs it.
func ActivePredicateElement{N}(predicate : bits(N), element : integer, size : integer) => boolean
begin
    return predicate[element * (size DIV 8)] == '1';
end;
