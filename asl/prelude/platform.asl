// prelude
// The platform: an AArch64 application at EL0, for which the system has enabled every feature that it implements.

func IsFeatureImplemented(feature : Feature) => boolean;
func CurrentVL() => integer;
func CurrentSVL() => integer;
func CurrentNSVL() => integer;

func UsingAArch32() => boolean begin return FALSE; end;
func Halted() => boolean begin return FALSE; end;
func IsFullA64Enabled() => boolean begin return IsFeatureImplemented(FEAT_SME_FA64); end;
func IsSVEEnabled(level : bits(2)) => boolean begin return IsFeatureImplemented(FEAT_SVE) || PSTATE.SM == '1'; end;

// Ways for an instruction to end

func Undefined();
func EndOfInstruction();
func See(encoding : string);
func RaiseTrap(detail : string);
func RaiseFault(detail : string);

type DecodeType of enumeration { Decode_UNDEF, Decode_NOP, Decode_OK };

func EndOfDecode(reason : DecodeType)
begin
    if reason == Decode_UNDEF then Undefined(); elsif reason == Decode_NOP then EndOfInstruction(); end;
end;

func ExecuteAsNOP() begin EndOfInstruction(); end;

// Enable checks

func CheckStreamingSVEEnabled();
func CheckSMEAndZAEnabled();
func CheckStreamingSVEAndZAEnabled();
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

// Choices that the architecture leaves open. Their answers are in the runtime's table of choices.

func ImpDefBool(choice : string) => boolean;
func ConstrainUnpredictableBool(choice : Unpredictable) => boolean;
func NoteUnknown(what : string);

func Unpredictable()
begin
    NoteUnknown("UNPREDICTABLE");
    Undefined();
end;

func ImpDef(what : string)
begin
    NoteUnknown(what);
    Undefined();
end;

func MaxImplementedSVL() => integer
begin
    return if ImpDefBool("LongerVectorsImplemented") then 2048 else CurrentSVL();
end;

func MaxImplementedVL() => integer
begin
    return if ImpDefBool("LongerVectorsImplemented") then 2048 else CurrentNSVL();
end;
