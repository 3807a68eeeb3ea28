// prelude
// The control and status registers that an application can see.

type FPCR_Type of bits(32) {
    [26] AHP, [25] DN, [24] FZ, [23:22] RMode, [21:20] Stride, [19] FZ16, [18:16] Len, [15] IDE, [13] EBF,
    [12] IXE, [11] UFE, [10] OFE, [9] DZE, [8] IOE, [2] NEP, [1] AH, [0] FIZ
};
type FPCRType of FPCR_Type;

type FPSR_Type of bits(64) { [27] QC, [7] IDC, [4] IXC, [3] UFC, [2] OFC, [1] DZC, [0] IOC };

type FPMR_Type of bits(64) {
    [37:32] LSCALE2, [31:24] NSCALE, [22:16] LSCALE, [15] OSC, [14] OSM, [8:6] F8D, [5:3] F8S2, [2:0] F8S1
};
type FPMRType of FPMR_Type;

// A bit that the machine does not implement reads as zero.
func FPCR() => FPCR_Type;
func SetFPCR(value : bits(32));

accessor FPMR() <=> value : FPMR_Type
begin
    getter return _FPMR; end;
    setter _FPMR = value; end;
end;

accessor FPSR() <=> value : FPSR_Type
begin
    getter return _FPSR; end;
    setter _FPSR = value; end;
end;

// `PSTATE.SM` stands for `PSTATE_SM()`, and so on.

accessor PSTATE_SM() <=> value : bit
begin
    getter return _SVCR[0]; end;
    setter _SVCR[0] = value; end;
end;

accessor PSTATE_ZA() <=> value : bit
begin
    getter return _SVCR[1]; end;
    setter _SVCR[1] = value; end;
end;

accessor PSTATE_DIT() <=> value : bit
begin
    getter return _Modes[24]; end;
    setter _Modes[24] = value; end;
end;

accessor PSTATE_SSBS() <=> value : bit
begin
    getter return _Modes[12]; end;
    setter _Modes[12] = value; end;
end;

accessor PSTATE_TCO() <=> value : bit
begin
    getter return _Modes[25]; end;
    setter _Modes[25] = value; end;
end;

accessor PSTATE_N() <=> value : bit
begin
    getter return _NZCV[31]; end;
    setter _NZCV[31] = value; end;
end;

accessor PSTATE_Z() <=> value : bit
begin
    getter return _NZCV[30]; end;
    setter _NZCV[30] = value; end;
end;

accessor PSTATE_C() <=> value : bit
begin
    getter return _NZCV[29]; end;
    setter _NZCV[29] = value; end;
end;

accessor PSTATE_V() <=> value : bit
begin
    getter return _NZCV[28]; end;
    setter _NZCV[28] = value; end;
end;
