// prelude
// Enable checks, and ways to end, for a spec that has no shared pseudocode.

func UsingAArch32() => boolean begin return FALSE; end;
func Halted() => boolean begin return FALSE; end;
func IsFullA64Enabled() => boolean begin return IsFeatureImplemented(FEAT_SME_FA64); end;
func IsSVEEnabled(level : bits(2)) => boolean begin return IsFeatureImplemented(FEAT_SVE) || PSTATE.SM == '1'; end;

type DecodeType of enumeration { Decode_UNDEF, Decode_NOP, Decode_OK };

func EndOfDecode(reason : DecodeType)
begin
    if reason == Decode_UNDEF then Undefined(); elsif reason == Decode_NOP then EndOfInstruction(); end;
end;

func ExecuteAsNOP() begin EndOfInstruction(); end;

func CheckStreamingSVEEnabled()
begin
    if PSTATE.SM == '0' then RaiseTrap("not in streaming mode"); end;
end;

func CheckSMEAndZAEnabled()
begin
    if PSTATE.ZA == '0' then RaiseTrap("ZA off"); end;
end;

func CheckStreamingSVEAndZAEnabled()
begin
    CheckStreamingSVEEnabled();
    CheckSMEAndZAEnabled();
end;

func CheckSMEZT0Enabled() begin CheckSMEAndZAEnabled(); end;
func CheckSMEEnabled() begin pass; end;
func CheckFPMREnabled() begin pass; end;

func CheckSVEEnabled()
begin
    if !IsFeatureImplemented(FEAT_SVE) then CheckStreamingSVEEnabled(); end;
end;

func CheckNonStreamingSVEEnabled()
begin
    CheckSVEEnabled();
    if PSTATE.SM == '1' && !IsFullA64Enabled() then RaiseTrap("in streaming mode"); end;
end;

func MaxImplementedSVL() => integer begin return ImpDefInt("Max implemented SVL"); end;
func MaxImplementedVL() => integer begin return ImpDefInt("Max implemented VL"); end;
