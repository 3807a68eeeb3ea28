// prelude
// Taking an exception leaves the application's world. It ends the instruction, with an outcome.

func Undefined();
func EndOfInstruction();
func See(encoding : string);
func RaiseTrap(detail : string);
func RaiseFault(detail : string);

// The detail is `what`, or `what #0x1` with the number.
func RaiseException(what : string);
func RaiseException(what : string, number : bits(16));

func AArch64_Undefined() begin Undefined(); end;
func AArch64_UndefinedFault() begin Undefined(); end;
func AArch64_SPAlignmentFault() begin RaiseFault("SP is misaligned"); end;
func AArch64_CallSupervisor(immediate : bits(16)) begin RaiseException("svc", immediate); end;
func AArch64_SoftwareBreakpoint(immediate : bits(16)) begin RaiseException("brk", immediate); end;

// Linux answers a trapped system instruction as it does an undefined one.
func AArch64_SystemAccessTrap(level : bits(2), class : integer) begin Undefined(); end;

func SMEAccessTrap(cause : SMEExceptionType, level : bits(2))
begin
    case cause of
        when SMEExceptionType_Streaming => RaiseTrap("in streaming mode");
        when SMEExceptionType_NotStreaming => RaiseTrap("not in streaming mode");
        when SMEExceptionType_InactiveZA => RaiseTrap("ZA off");
        otherwise => RaiseTrap("SME is not enabled");
    end;
end;

func AArch64_Abort(fault : FaultRecord)
begin
    RaiseFault(if fault.statuscode == Fault_Alignment then "misaligned access" else "the access aborted");
end;

func AArch64_Abort(address : bits(64), fault : FaultRecord) begin AArch64_Abort(fault); end;

// What is left is the trap of something that the platform has not enabled.
func AArch64_TakeException(level : bits(2), taken : ExceptionRecord, link : bits(64), offset : integer)
begin
    // By name, since not every release has each.
    case "" ++ taken.exceptype of
        when "Exception_MemCpyMemSet" => RaiseException("the registers do not suit this stage of a memory copy or set");
        when "Exception_AdvSIMDFPAccessTrap" => RaiseTrap("floating point is not enabled");
        when "Exception_SVEAccessTrap" => RaiseTrap("SVE is not enabled");
        when "Exception_GCSFail" => RaiseFault("guarded control stacks are not enabled");
        when "Exception_PACFail" => RaiseFault("pointer authentication failed");
        otherwise => Undefined();
    end;
end;

// The word is needed only for a syndrome, which no application sees.
func ThisInstr() => bits(32) begin return UnknownBits{32}("ThisInstr"); end;
