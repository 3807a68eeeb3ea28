// prelude
// The platform: an AArch64 application at EL0 under Linux. A release's own checks are folded against what is here.
//
// `REGISTER_FIELD` gives the value of `REGISTER.FIELD`. Any field that is not named is zero. So memory is little-endian
// and unaligned accesses are allowed, and pointer authentication, tags, guarded control stacks, branch targets,
// transactions and 64-byte accesses are not enabled.

// What the system lacks, and what it always has. Any other feature is a matter for the device.
func PlatformLacks(feature : Feature) => boolean
begin
    return feature IN {
        FEAT_AA32, FEAT_AA32EL0, FEAT_AA32EL1, FEAT_AA32EL2, FEAT_AA32EL3, FEAT_AA64EL2, FEAT_AA64EL3, FEAT_EL2,
        FEAT_EL3, FEAT_SEL2, FEAT_RME, FEAT_NV, FEAT_NV2, FEAT_VHE,
        // Debug, profiling, partitioning and error reporting.
        FEAT_BRBE, FEAT_SPE, FEAT_TRF, FEAT_ITE, FEAT_MPAM, FEAT_MPAMv0p1, FEAT_MPAMv1p0, FEAT_MPAMv2, FEAT_RAS,
        // Of the ways to compute a pointer's code, the platform has QARMA5.
        FEAT_PACIMP, FEAT_PACQARMA3
    };
end;

func PlatformHas(feature : Feature) => boolean
begin
    return feature IN {FEAT_AA64, FEAT_AA64EL0, FEAT_AA64EL1, FEAT_EL0, FEAT_EL1, FEAT_PACQARMA5, FEAT_TGran4K};
end;

func IsFeatureImplemented(feature : Feature) => boolean;
func CurrentVL() => integer;
func CurrentSVL() => integer;
func CurrentNSVL() => integer;

constant PSTATE_EL = '00';
constant TSTATE_depth : integer = 0;

// Not in Debug state.
constant EDSCR_STATUS = '000010';

// Floating point, SVE and SME are not trapped.
constant CPACR_EL1_FPEN = '11';
constant CPACR_EL1_ZEN = '11';
constant CPACR_EL1_SMEN = '11';
constant SMCR_EL1_FA64 = '1';
constant SMCR_EL1_EZT0 = '1';

// Nor are FPMR, TPIDR2_EL0, memory copy and set, DC ZVA, cache maintenance, CTR_EL0, the waits or the counter.
constant SCTLR_EL1_EnFPM = '1';
constant SCTLR_EL1_EnTP2 = '1';
constant SCTLR_EL1_MSCEn = '1';
constant SCTLR_EL1_DZE = '1';
constant SCTLR_EL1_UCI = '1';
constant SCTLR_EL1_UCT = '1';
constant SCTLR_EL1_nTWE = '1';
constant SCTLR_EL1_nTWI = '1';
constant CNTKCTL_EL1_EL0VCTEN = '1';

// Linux sets this and QEMU does not. It is asked only where it matters.
func SCTLR_EL1_SA0() => bit
begin
    return if IsAlignedSize(SP_EL0(), 16) || ImpDefBool("SPAlignmentChecked") then '1' else '0';
end;

// Addresses have 48 bits, in pages of 4 KiB. The top byte of an application's is ignored.
constant TCR_EL1_T0SZ = '010000';
constant TCR_EL1_T1SZ = '010000';
constant TCR_EL1_TG1 = '10';
constant TCR_EL1_TBI0 = '1';

// DC ZVA clears 4 << BS bytes.
func DCZID_EL0_BS() => bits(4) begin return ChooseInteger("DCZID_EL0.BS", 2, 9, 4)[3:0]; end;
func DCZID_EL0_TBS() => bits(4) begin return DCZID_EL0_BS(); end;

// The system keeps the key of PACGA to itself.
func APGAKeyHi_EL1() => bits(64) begin return UnknownBits{64}("APGAKey_EL1"); end;
func APGAKeyLo_EL1() => bits(64) begin return UnknownBits{64}("APGAKey_EL1"); end;

// No page is guarded, so nothing reads what the last branch was.
constant InGuardedPage = FALSE;

accessor BTypeNext() <=> value : bits(2)
begin
    getter return '00'; end;
    setter pass; end;
end;

accessor BTypeCompatible() <=> value : boolean
begin
    getter return TRUE; end;
    setter pass; end;
end;

// Nothing is being profiled or counted.
constant SPESampleInFlight = FALSE;

accessor Branchtypetaken() <=> value : BranchType
begin
    getter return BranchType_UNKNOWN; end;
    setter pass; end;
end;

// A wait ends at once, which the architecture always allows.
accessor EventRegister() <=> value : bit
begin
    getter return '1'; end;
    setter pass; end;
end;

func AArch64_InterruptPending() => boolean begin return TRUE; end;
func InterruptPending() => boolean begin return TRUE; end;

// Only a trapped floating-point exception needs these, and this platform traps none.
func GetAccumulatedFPExceptions() => bits(8) begin return Zeros{8}(); end;
func SetAccumulatedFPExceptions(exceptions : bits(8)) begin pass; end;
