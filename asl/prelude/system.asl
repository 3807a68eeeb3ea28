// prelude
// System registers and system instructions, which a release leaves to Arm's register descriptions. One that is not
// here is beyond the reach of EL0. Each is named by op0, op1, CRn, CRm and op2.

func RequireFeature(feature : Feature)
begin
    if !IsFeatureImplemented(feature) then Undefined(); end;
end;

func RequireControl(control : bit)
begin
    if control == '0' then Undefined(); end;
end;

func ReadSystemRegister(name : bits(16)) => bits(64)
begin
    var value = Zeros{64}();
    case name of
        when '11 011 0000 0000 001' =>
            RequireControl(SCTLR_EL1.UCT);
            value = ChooseInteger("CTR_EL0", 0, 2 ^ 38 - 1, 0x8444c004)[63:0];
        when '11 011 0000 0000 111' => value[4:0] = (NOT SCTLR_EL1.DZE) :: DCZID_EL0.BS;
        when '11 011 0010 0100 00x' =>
            RequireFeature(FEAT_RNG);
            let failed = ImpDefBool("Unpredictable_RandomNumberFails");
            if !failed then value = UnknownBits{64}("RNDR"); end;
            PSTATE.[N, Z, C, V] = if failed then '0100' else '0000';
        // GCSPR_EL0: there is no guarded control stack.
        when '11 011 0010 0101 001' => RequireFeature(FEAT_GCS);
        when '11 011 0100 0010 000' => value[31:28] = PSTATE.[N, Z, C, V];
        when '11 011 0100 0010 010' =>
            RequireFeature(FEAT_SME);
            CheckSMEAccess();
            value[1:0] = PSTATE.[ZA, SM];
        when '11 011 0100 0010 101' => RequireFeature(FEAT_DIT); value[24] = PSTATE.DIT;
        when '11 011 0100 0010 110' => RequireFeature(FEAT_SSBS2); value[12] = PSTATE.SSBS;
        when '11 011 0100 0010 111' => RequireFeature(FEAT_MTE); value[25] = PSTATE.TCO;
        when '11 011 0100 0100 000' => AArch64_CheckFPEnabled(); value[31:0] = KeptOfFPCR(FPCR());
        when '11 011 0100 0100 001' => AArch64_CheckFPEnabled(); value = KeptOfFPSR(FPSR());
        when '11 011 0100 0100 010' => RequireFPMR(); value = KeptOfFPMR(FPMR());
        when '11 011 1101 0000 010' => value = TPIDR_EL0();
        // TPIDRRO_EL0: Linux leaves it zero.
        when '11 011 1101 0000 011' => pass;
        when '11 011 1101 0000 101' => RequireTPIDR2(); value = TPIDR2_EL0();
        when '11 011 1110 0000 000' =>
            RequireControl(CNTKCTL_EL1.EL0VCTEN);
            value = ChooseInteger("CNTFRQ_EL0", 1, 2 ^ 32 - 1, 10 ^ 9)[63:0];
        when '11 011 1110 0000 x10' =>
            if name[2] == '1' then RequireFeature(FEAT_ECV); end;
            RequireControl(CNTKCTL_EL1.EL0VCTEN);
            value = UnknownBits{64}("CNTVCT_EL0");
        otherwise => Undefined();
    end;
    return value;
end;

func WriteSystemRegister(name : bits(16), value : bits(64))
begin
    case name of
        when '11 011 0100 0010 000' => PSTATE.[N, Z, C, V] = value[31:28];
        when '11 011 0100 0010 010' =>
            RequireFeature(FEAT_SME);
            CheckSMEAccess();
            SetPSTATE_SM(value[0]);
            SetPSTATE_ZA(value[1]);
        when '11 011 0100 0010 101' => RequireFeature(FEAT_DIT); PSTATE.DIT = value[24];
        when '11 011 0100 0010 110' => RequireFeature(FEAT_SSBS2); PSTATE.SSBS = value[12];
        when '11 011 0100 0010 111' => RequireFeature(FEAT_MTE); PSTATE.TCO = value[25];
        when '11 011 0100 0100 000' => AArch64_CheckFPEnabled(); SetFPCR(KeptOfFPCR(value[31:0]));
        when '11 011 0100 0100 001' => AArch64_CheckFPEnabled(); FPSR() = KeptOfFPSR(value);
        when '11 011 0100 0100 010' => RequireFPMR(); FPMR() = KeptOfFPMR(value);
        when '11 011 1101 0000 010' => TPIDR_EL0() = value;
        when '11 011 1101 0000 101' => RequireTPIDR2(); TPIDR2_EL0() = value;
        otherwise => Undefined();
    end;
end;

// These fields mean something only to AArch32. A device may keep them or not.

func KeptOfFPCR(value : bits(32)) => bits(32)
begin
    let old = value AND 0x370000[31:0];
    return if IsZero(old) || ImpDefBool("FPCR.Len and Stride are kept") then value else value XOR old;
end;

func KeptOfFPSR(value : bits(64)) => bits(64)
begin
    let keepsFlags = !IsZero(value[31:28]) && ImpDefBool("FPSR.NZCV is kept");
    return value AND (if keepsFlags then 0xf800009f else 0x0800009f)[63:0];
end;

constant FPMR_BITS = 0x3fff7fc1ff[63:0];

func KeptOfFPMR(value : bits(64)) => bits(64)
begin
    let defined = value AND FPMR_BITS;
    return if defined == value || ImpDefBool("FPMR keeps its reserved bits") then value else defined;
end;

func RequireFPMR()
begin
    RequireFeature(FEAT_FPMR);
    RequireControl(SCTLR_EL1.EnFPM);
    AArch64_CheckFPEnabled();
end;

func RequireTPIDR2()
begin
    RequireFeature(FEAT_SME);
    RequireControl(SCTLR_EL1.EnTP2);
end;

func RunSystemInstruction(name : bits(16), operand : bits(64))
begin
    if name[15:7] != '01 011 0111' then Undefined(); end;
    case name[6:0] of
        // DC ZVA, DC GVA and DC GZVA.
        when '0100 001' => RequireControl(SCTLR_EL1.DZE); AArch64_MemZero(operand, CacheType_Data);
        when '0100 011', '0100 100' =>
            RequireFeature(FEAT_MTE);
            RequireControl(SCTLR_EL1.DZE);
            AArch64_MemZero(operand, if name[0] == '1' then CacheType_Tag else CacheType_Data_Tag);
        // IC IVAU, and the forms of DC that clean by address.
        when '0101 001', '1010 001', '1011 001', '1110 001' => MaintainCache(operand);
        when '1100 001' => RequireFeature(FEAT_DPB); MaintainCache(operand);
        when '1101 001' => RequireFeature(FEAT_DPB2); MaintainCache(operand);
        when '1010 011', '1010 101', '110x 011', '110x 101', '1110 011', '1110 101' =>
            RequireFeature(FEAT_MTE);
            MaintainCache(operand);
        when '1x11 000', '1x11 111' =>
            RequireFeature(FEAT_OCCMO);
            if name[0] == '1' then RequireFeature(FEAT_MTE); end;
            MaintainCache(operand);
        // GCSSS1 does nothing while there is no guarded control stack.
        when '0111 010' => RequireFeature(FEAT_GCS);
        otherwise => Undefined();
    end;
end;

// There is no cache to maintain, and a device that has none need not look at the address.
func MaintainCache(address : bits(64))
begin
    RequireControl(SCTLR_EL1.UCI);
    if !IsMemoryAccessible(address, 1, FALSE) && ImpDefBool("Unpredictable_CacheMaintenanceFaults") then
        RequireMemory(address, 1, FALSE);
    end;
end;

// GCSPOPM and GCSSS2 do nothing either.
func RunSystemInstructionWithResult(name : bits(16))
begin
    if name IN {'01 011 0111 0111 0x1'} then RequireFeature(FEAT_GCS); else Undefined(); end;
end;

// Releases pass the five parts of a name as bits or as integers.

func SystemName(op0 : integer, op1 : integer, crn : integer, crm : integer, op2 : integer) => bits(16)
begin
    return op0[1:0] :: op1[2:0] :: crn[3:0] :: crm[3:0] :: op2[2:0];
end;

func AArch64_SysRegRead(op0 : bits(2), op1 : bits(3), crn : bits(4), crm : bits(4), op2 : bits(3), t : integer)
begin
    X{64}(t) = ReadSystemRegister(op0 :: op1 :: crn :: crm :: op2);
end;

func AArch64_SysRegRead(op0 : integer, op1 : integer, crn : integer, crm : integer, op2 : integer, t : integer)
begin
    X{64}(t) = ReadSystemRegister(SystemName(op0, op1, crn, crm, op2));
end;

func AArch64_SysRegWrite(op0 : bits(2), op1 : bits(3), crn : bits(4), crm : bits(4), op2 : bits(3), t : integer)
begin
    WriteSystemRegister(op0 :: op1 :: crn :: crm :: op2, X{64}(t));
end;

func AArch64_SysRegWrite(op0 : integer, op1 : integer, crn : integer, crm : integer, op2 : integer, t : integer)
begin
    WriteSystemRegister(SystemName(op0, op1, crn, crm, op2), X{64}(t));
end;

func AArch64_SysInstr(op0 : bits(2), op1 : bits(3), crn : bits(4), crm : bits(4), op2 : bits(3), t : integer)
begin
    RunSystemInstruction(op0 :: op1 :: crn :: crm :: op2, X{64}(t));
end;

func AArch64_SysInstr(op0 : integer, op1 : integer, crn : integer, crm : integer, op2 : integer, t : integer)
begin
    RunSystemInstruction(SystemName(op0, op1, crn, crm, op2), X{64}(t));
end;

func AArch64_SysInstrWithResult(op0 : bits(2), op1 : bits(3), crn : bits(4), crm : bits(4), op2 : bits(3), t : integer)
begin
    RunSystemInstructionWithResult(op0 :: op1 :: crn :: crm :: op2);
end;

func AArch64_SysInstrWithResult(op0 : integer, op1 : integer, crn : integer, crm : integer, op2 : integer, t : integer)
begin
    RunSystemInstructionWithResult(SystemName(op0, op1, crn, crm, op2));
end;

// No 128-bit register or instruction is within reach.

func AArch64_SysRegRead128(op0 : bits(2), op1 : bits(3), crn : bits(4), crm : bits(4), op2 : bits(3),
    t : integer, t2 : integer)
begin
    Undefined();
end;

func AArch64_SysRegRead128(op0 : integer, op1 : integer, crn : integer, crm : integer, op2 : integer,
    t : integer, t2 : integer)
begin
    Undefined();
end;

func AArch64_SysRegWrite128(op0 : bits(2), op1 : bits(3), crn : bits(4), crm : bits(4), op2 : bits(3),
    t : integer, t2 : integer)
begin
    Undefined();
end;

func AArch64_SysRegWrite128(op0 : integer, op1 : integer, crn : integer, crm : integer, op2 : integer,
    t : integer, t2 : integer)
begin
    Undefined();
end;

func AArch64_SysInstr128(op0 : bits(2), op1 : bits(3), crn : bits(4), crm : bits(4), op2 : bits(3),
    t : integer, t2 : integer)
begin
    Undefined();
end;

func AArch64_SysInstr128(op0 : integer, op1 : integer, crn : integer, crm : integer, op2 : integer,
    t : integer, t2 : integer)
begin
    Undefined();
end;
