// prelude
// What releases in ASL0 declare without a body, or not at all.

// With one processor, no cache and no interrupt, these have nothing to do.
func AArch64_MarkExclusiveVA(address : bits(64), processor : integer, bytes : integer) begin pass; end;
func DataMemoryBarrier(domain : MBReqDomain, types : MBReqTypes) begin pass; end;
func DataSynchronizationBarrier(domain : MBReqDomain, types : MBReqTypes, nXS : boolean) begin pass; end;
func Hint_Prefetch(address : bits(64), hint : PrefetchHint, target : integer, stream : boolean) begin pass; end;
func Hint_Branch(kind : BranchType) begin pass; end;
func Hint_CLRBHB() begin pass; end;
func Hint_DGH() begin pass; end;
func Hint_Yield() begin pass; end;
func SendEvent() begin pass; end;
func EnterLowPowerState() begin pass; end;
func ConsumptionOfSpeculativeDataBarrier() begin pass; end;
func InstructionSynchronizationBarrier() begin pass; end;
func ProfilingSynchronizationBarrier() begin pass; end;
func TraceSynchronizationBarrier() begin pass; end;
func SpeculationBarrier() begin pass; end;
func SpeculativeStoreBypassBarrierToPA() begin pass; end;
func SpeculativeStoreBypassBarrierToVA() begin pass; end;
func SynchronizeContext() begin pass; end;
func SynchronizeErrors() begin pass; end;
func TakeUnmaskedSErrorInterrupts() begin pass; end;
func Hint_RangePrefetch(address : bits(64), length : integer, stride : integer, count : integer, reuse : integer,
                        operation : bits(6)) begin pass; end;
func IsSynchronizablePhysicalSErrorPending() => boolean begin return FALSE; end;
func LocalTimeoutEvent(timeout : integer) => boolean begin return TRUE; end;

// No format has so many bits, so this rounds as the true root does.
func Sqrt(x : real) => real begin return SqrtRounded(x, 100); end;

// Memory copy and set. These are not told the stage, so the main one does all that the prologue leaves.

func CPYPreSizeChoice(target : bits(64), source : bits(64), size : bits(64)) => bits(64)
begin
    return ChooseShare("Unpredictable_PrologueSize", SInt(size), 1)[63:0];
end;

func SETPreSizeChoice(target : bits(64), size : bits(64), tagged : boolean) => bits(64)
begin
    return ChooseShare("Unpredictable_PrologueSize", SInt(size), if tagged then 16 else 1)[63:0];
end;

func CPYPostSizeChoice(target : bits(64), source : bits(64), size : bits(64)) => bits(64) begin return Zeros{64}(); end;
func SETPostSizeChoice(target : bits(64), size : bits(64), tagged : boolean) => bits(64) begin return Zeros{64}(); end;
func CPYSizeChoice(target : bits(64), source : bits(64), size : bits(64)) => integer begin return 1; end;
func SETSizeChoice(target : bits(64), size : bits(64), unit : integer) => integer begin return unit; end;

func MemCpyDirectionChoice(source : bits(64), target : bits(64), size : bits(64)) => boolean
begin
    return ImpDefBool("CPY in the forward direction");
end;

func MemCpyZeroSizeCheck() => boolean
begin
    return ImpDefBool("Implementation option is checked with a cpysize of 0");
end;

func MemSetZeroSizeCheck() => boolean
begin
    return ImpDefBool("Implementation option is checked with a setsize of 0");
end;

func MemCpyParametersIllformedM(target : bits(64), source : bits(64), size : bits(64)) => boolean
begin
    return IsIllFormed(FALSE);
end;

func MemCpyParametersIllformedE(target : bits(64), source : bits(64), size : bits(64)) => boolean
begin
    return IsIllFormed(FALSE);
end;

func MemSetParametersIllformedM(target : bits(64), size : bits(64), tagged : boolean) => boolean
begin
    return IsIllFormed(FALSE);
end;

func MemSetParametersIllformedE(target : bits(64), size : bits(64), tagged : boolean) => boolean
begin
    return IsIllFormed(FALSE);
end;
