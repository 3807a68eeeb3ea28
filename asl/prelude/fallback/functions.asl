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

func ImpDefBit(choice : string) => bit begin return ImpDefBits{1}(choice); end;

// The rest of ASL1's standard library.

func ReplicateBit{N}(zero : boolean) => bits(N) begin return if zero then Zeros{N}() else Ones{N}(); end;
func AlignDown{N}(x : bits(N), power : integer) => bits(N) begin return AlignDownP2(x, power); end;
func AlignUp{N}(x : bits(N), power : integer) => bits(N) begin return AlignUpP2(x, power); end;

// Each gives the last bit that was shifted out too.

func LSL_C{N}(x : bits(N), places : integer) => (bits(N), bit)
begin
    assert places > 0;
    let wider = LSL('0' :: x, places);
    return (wider[0+:N], wider[N]);
end;

func LSR_C{N}(x : bits(N), places : integer) => (bits(N), bit)
begin
    assert places > 0;
    let wider = LSR(x :: '0', places);
    return (wider[1+:N], wider[0]);
end;

func ASR_C{N}(x : bits(N), places : integer) => (bits(N), bit)
begin
    assert places > 0;
    let wider = ASR(x :: '0', places);
    return (wider[1+:N], wider[0]);
end;

func ROR_C{N}(x : bits(N), places : integer) => (bits(N), bit)
begin
    assert places > 0;
    let turned = ROR(x, places);
    return (turned, (turned :: '0')[N]);
end;

func ROL_C{N}(x : bits(N), places : integer) => (bits(N), bit)
begin
    assert places > 0;
    let turned = ROL(x, places);
    return (turned, ('0' :: turned)[0]);
end;

// What `++` makes of an operand.
func TextOf(x : integer) => string;
func TextOf(x : real) => string;
func TextOf(x : boolean) => string;
func TextOf{N}(x : bits(N)) => string;
