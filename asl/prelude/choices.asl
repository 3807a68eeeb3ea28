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

func ImpDefInt(choice : string) => integer
begin
    case choice of
        when "Aligned quantity for atomic access" => return 16;
        when "Max implemented SVL" => return if ImpDefBool("LongerVectorsImplemented") then 2048 else CurrentSVL();
        when "Max implemented VL" => return if ImpDefBool("LongerVectorsImplemented") then 2048 else CurrentNSVL();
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

func SETPreSizeChoice(memset : SETParams) => integer
begin
    return ChooseShare("Unpredictable_PrologueSize", memset.setsize, SetUnit(memset));
end;

func SETPostSizeChoice(memset : SETParams) => integer
begin
    if memset.stage == MOPSStage_Epilogue then return memset.setsize; end;
    return ChooseShare("Unpredictable_EpilogueSize", memset.setsize, SetUnit(memset));
end;

func CPYSizeChoice(memcpy : CPYParams) => integer begin return 1; end;
func SETSizeChoice(memset : SETParams, unit : integer) => integer begin return unit; end;
func MemCpyParametersIllformedM(memcpy : CPYParams) => boolean begin return FALSE; end;
func MemCpyParametersIllformedE(memcpy : CPYParams) => boolean begin return FALSE; end;
func MemSetParametersIllformedM(memset : SETParams) => boolean begin return FALSE; end;
func MemSetParametersIllformedE(memset : SETParams) => boolean begin return FALSE; end;
