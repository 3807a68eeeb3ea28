// prelude
// What the architecture leaves open. The answers are in the runtime's table of choices, or in a device's profile.

func ImpDefBool(choice : string) => boolean;
func ConstrainUnpredictableBool(choice : Unpredictable) => boolean;
func ChooseInteger(choice : string, low : integer, high : integer, preferred : integer) => integer;
func UnknownBits{width}(what : string) => bits(width);
func NoteUnknown(what : string);

// The checker adds `permitted`, from the `assert` or the `case` that follows the call.
func ConstrainUnpredictable(choice : Unpredictable, permitted : string) => Constraint;

func ConstrainUnpredictable(choice : Unpredictable) => Constraint
begin
    return ConstrainUnpredictable(choice, "Constraint_NONE,Constraint_UNKNOWN,Constraint_UNDEF,Constraint_NOP");
end;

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

func ImpDefBits{width}(choice : string) => bits(width) begin return UnknownBits{width}(choice); end;

func LongestLength(choice : string, current : integer) => integer
begin
    if !ImpDefBool("LongerVectorsImplemented") then return current; end;
    return Max(current, 1 << ChooseInteger(choice, 7, 11, 11));
end;

func ImpDefInt(choice : string) => integer
begin
    case choice of
        when "Aligned quantity for atomic access" => return 16;
        when "Maximum bytes used in a single block of a copy" => return 64;
        when "Max implemented SVL" => return LongestLength("Log2LongestSVL", CurrentSVL());
        when "Max implemented VL" => return LongestLength("Log2LongestVL", CurrentNSVL());
        otherwise => return UInt(UnknownBits{32}(choice));
    end;
end;

// The questions that the platform settles.
func PlatformDenies(choice : string) => boolean
begin
    return choice IN {
        "HaveEL", "AArch32 state is supported at at least EL0", "Secure-only implementation",
        "Unpredictable_SVEZEROUPPER", "Unpredictable_SMEZEROUPPER"
    };
end;

func PlatformAffirms(choice : string) => boolean begin return choice == "Highest EL using AArch64"; end;

// Memory copy and set. A size has the sign of the whole, which is negative where the copy runs that way.

func ChooseShare(choice : string, whole : integer, unit : integer) => integer
begin
    let units = ChooseInteger(choice, 0, Abs(whole) DIVRM unit, 0);
    return if whole < 0 then -units * unit else units * unit;
end;

func SetUnit(memset : SETParams) => integer begin return if memset.is_setg then 16 else 1; end;

func CPYPreSizeChoice(memcpy : CPYParams) => integer
begin
    return ChooseShare("Unpredictable_PrologueSize", memcpy.cpysize, 1);
end;

func CPYPostSizeChoice(memcpy : CPYParams) => integer
begin
    if memcpy.stage == MOPSStage_Epilogue then return memcpy.cpysize; end;
    return ChooseShare("Unpredictable_EpilogueSize", memcpy.cpysize, 1);
end;

// Registers that the other option left have a meaning: they are refused.
func HasOwnOption(memset : SETParams) => boolean
begin
    return memset.implements_option_a == (memset.nzcv[1] == '0');
end;

func SETPreSizeChoice(memset : SETParams) => integer
begin
    return ChooseShare("Unpredictable_PrologueSize", memset.setsize, SetUnit(memset));
end;

func SETPostSizeChoice(memset : SETParams) => integer
begin
    if memset.stage == MOPSStage_Epilogue then
        if !memset.is_setg || memset.setsize MOD 16 == 0 then return memset.setsize; end;
        // No main stage leaves part of a granule.
        if HasOwnOption(memset) then NoteUnknown("UNPREDICTABLE"); end;
        return 0;
    end;
    return ChooseShare("Unpredictable_EpilogueSize", memset.setsize, SetUnit(memset));
end;

constant MaxMOPSBlockSize : integer = 4096;

func BlockOf(left : integer) => integer begin return Max(1, Min(left, MaxMOPSBlockSize)); end;

// The size of a block shows only where a copy overwrites bytes that it has yet to read.
func CPYSizeChoice(memcpy : CPYParams) => integer
begin
    // No prologue leaves a forward-only copy with a positive size in option A, and the pseudocode gives it no meaning.
    if memcpy.implements_option_a && memcpy.forward && memcpy.stagecpysize > 0 then Unpredictable(); end;
    let ahead = SInt((memcpy.toaddress - memcpy.fromaddress)[55:0]);
    let gap = if memcpy.forward then ahead else -ahead;
    let left = Abs(memcpy.stagecpysize);
    let most = BlockOf(left);
    if gap > 0 && gap < left then return ChooseInteger("CopyBlockSize", 1, most, 1); end;
    // A byte at a time near a fault, so that the first byte that fails is the one named.
    let at = (if memcpy.implements_option_a then memcpy.cpysize else 0) - (if memcpy.forward then 0 else most);
    let mayRead = IsMemoryAccessible(memcpy.fromaddress + at, most, FALSE);
    return if mayRead && IsMemoryAccessible(memcpy.toaddress + at, most, TRUE) then most else 1;
end;

func SETSizeChoice(memset : SETParams, unit : integer) => integer
begin
    return if memset.is_setg then unit else BlockOf(Abs(memset.stagesetsize));
end;

// A device may refuse sizes and alignments that its own earlier stage would not have left. No device leaves a size of
// the wrong sign, so none need notice one.
func IsIllFormed(wrong_sign : boolean) => boolean
begin
    if wrong_sign then NoteUnknown("UNPREDICTABLE"); end;
    return wrong_sign || ImpDefBool("StageIsIllFormed");
end;

func IsCopyIllFormed(memcpy : CPYParams) => boolean
begin
    return IsIllFormed(!memcpy.implements_option_a && memcpy.nzcv[1] == '1' && memcpy.cpysize < 0);
end;

func IsSetIllFormed(memset : SETParams) => boolean
begin
    let wrong_sign = if memset.implements_option_a then memset.setsize > 0 else memset.setsize < 0;
    return IsIllFormed(HasOwnOption(memset) && wrong_sign);
end;

func MemCpyParametersIllformedM(memcpy : CPYParams) => boolean begin return IsCopyIllFormed(memcpy); end;
func MemCpyParametersIllformedE(memcpy : CPYParams) => boolean begin return IsCopyIllFormed(memcpy); end;
func MemSetParametersIllformedM(memset : SETParams) => boolean begin return IsSetIllFormed(memset); end;
func MemSetParametersIllformedE(memset : SETParams) => boolean begin return IsSetIllFormed(memset); end;
