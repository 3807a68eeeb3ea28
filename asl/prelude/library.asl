// prelude
// The standard library, which releases use and do not define. A function without a body is built into the generator.
// Where ASL0 passes a width as an argument, there is a second form that takes it so.

func UInt{N}(x : bits(N)) => integer;
func SInt{N}(x : bits(N)) => integer;
func BitCount{N}(x : bits(N)) => integer;
func HighestSetBit{N}(x : bits(N)) => integer;
func Min(a : integer, b : integer) => integer;
func Max(a : integer, b : integer) => integer;
func FloorLog2(x : integer) => integer;
func FloorLog2(x : real) => integer;
func Real(x : integer) => real;
func RoundDown(x : real) => integer;

func Unreachable() begin assert FALSE; end;

// Numbers

func Abs(x : integer) => integer begin return Max(x, -x); end;
func Abs(x : real) => real begin return if x < 0.0 then -x else x; end;
func Min(a : real, b : real) => real begin return if b < a then b else a; end;
func Max(a : real, b : real) => real begin return if b > a then b else a; end;
func IsEven(x : integer) => boolean begin return x MOD 2 == 0; end;
func IsOdd(x : integer) => boolean begin return x MOD 2 == 1; end;
func FloorPow2(x : integer) => integer begin return 1 << FloorLog2(x); end;
func IsPow2(x : integer) => boolean begin return x > 0 && FloorPow2(x) == x; end;
func CeilLog2(x : integer) => integer begin return FloorLog2(2 * x - 1); end;
func CeilPow2(x : integer) => integer begin return if x == 0 then 1 else 1 << CeilLog2(x); end;
func ILog2(x : real) => integer begin return FloorLog2(Abs(x)); end;
func RoundUp(x : real) => integer begin return -RoundDown(-x); end;
func RoundTowardsZero(x : real) => integer begin return if x < 0.0 then RoundUp(x) else RoundDown(x); end;

// The root, cut to `fraction` bits after its leading one. If that loses anything, the last bit is set.
func SqrtRounded(x : real, fraction : integer) => real;

// Making bit vectors

func Zeros{N}() => bits(N) begin return 0[0+:N]; end;
func Zeros(N : integer) => bits(N) begin return Zeros{N}(); end;
func Ones{N}() => bits(N) begin return (-1)[0+:N]; end;
func Ones(N : integer) => bits(N) begin return Ones{N}(); end;

func ZeroExtend{N, M}(x : bits(M)) => bits(N)
begin
    assert N >= M;
    return UInt(x)[0+:N];
end;

func SignExtend{N, M}(x : bits(M)) => bits(N)
begin
    assert N >= M;
    return SInt(x)[0+:N];
end;

func Extend{N, M}(x : bits(M), unsigned : boolean) => bits(N)
begin
    return if unsigned then ZeroExtend{N}(x) else SignExtend{N}(x);
end;

func Replicate{N, M}(x : bits(M)) => bits(N)
begin
    assert N MOD M == 0;
    if N >= 128 && M >= 8 then
        var result : bits(N);
        for part = 0 to (N DIV M) - 1 do result[part*:M] = x; end;
        return result;
    end;
    return (UInt(x) * (UInt(Ones{N}()) DIVRM UInt(Ones{M}())))[0+:N];
end;

func ZeroExtend{M}(x : bits(M), N : integer) => bits(N) begin return ZeroExtend{N}(x); end;
func SignExtend{M}(x : bits(M), N : integer) => bits(N) begin return SignExtend{N}(x); end;
func Extend{M}(x : bits(M), N : integer, unsigned : boolean) => bits(N) begin return Extend{N}(x, unsigned); end;
func Replicate{M}(x : bits(M), copies : integer) => bits(M * copies) begin return Replicate{M * copies}(x); end;

// Looking at bit vectors

func Len{N}(x : bits(N)) => integer begin return N; end;
func IsZero{N}(x : bits(N)) => boolean begin return UInt(x) == 0; end;
func IsOnes{N}(x : bits(N)) => boolean begin return x == Ones{N}(); end;
func CountLeadingZeroBits{N}(x : bits(N)) => integer begin return (N - 1) - HighestSetBit(x); end;

func CountLeadingSignBits{N}(x : bits(N)) => integer
begin
    return CountLeadingZeroBits(if SInt(x) < 0 then NOT x else x) - 1;
end;

func LowestSetBit{N}(x : bits(N)) => integer begin return BitCount((x - 1) AND (NOT x)); end;

func HighestSetBitNZ{N}(x : bits(N)) => integer
begin
    assert !IsZero(x);
    return HighestSetBit(x);
end;

func LowestSetBitNZ{N}(x : bits(N)) => integer
begin
    assert !IsZero(x);
    return LowestSetBit(x);
end;

// Shifts

func LSL{N}(x : bits(N), places : integer) => bits(N) begin return (UInt(x) << Min(places, N))[0+:N]; end;
func LSR{N}(x : bits(N), places : integer) => bits(N) begin return (UInt(x) >> Min(places, N))[0+:N]; end;
func ASR{N}(x : bits(N), places : integer) => bits(N) begin return (SInt(x) >> Min(places, N))[0+:N]; end;

func ROR{N}(x : bits(N), places : integer) => bits(N)
begin
    assert places >= 0;
    return if N == 0 then x else (x :: x)[(places MOD N)+:N];
end;

func ROL{N}(x : bits(N), places : integer) => bits(N)
begin
    assert places >= 0;
    return if N == 0 then x else ROR(x, N - (places MOD N));
end;

// Alignment, to a size or to a power of two

func AlignDownSize(x : integer, size : integer) => integer begin return x - (x MOD size); end;
func AlignUpSize(x : integer, size : integer) => integer begin return x + ((-x) MOD size); end;
func IsAlignedSize(x : integer, size : integer) => boolean begin return x MOD size == 0; end;
func AlignDownP2(x : integer, power : integer) => integer begin return AlignDownSize(x, 1 << power); end;
func AlignUpP2(x : integer, power : integer) => integer begin return AlignUpSize(x, 1 << power); end;
func IsAlignedP2(x : integer, power : integer) => boolean begin return IsAlignedSize(x, 1 << power); end;

func AlignDownSize{N}(x : bits(N), size : integer) => bits(N) begin return AlignDownSize(UInt(x), size)[0+:N]; end;
func AlignUpSize{N}(x : bits(N), size : integer) => bits(N) begin return AlignUpSize(UInt(x), size)[0+:N]; end;
func IsAlignedSize{N}(x : bits(N), size : integer) => boolean begin return IsAlignedSize(UInt(x), size); end;
func AlignDownP2{N}(x : bits(N), power : integer) => bits(N) begin return AlignDownSize(x, 1 << power); end;
func AlignUpP2{N}(x : bits(N), power : integer) => bits(N) begin return AlignUpSize(x, 1 << power); end;
func IsAlignedP2{N}(x : bits(N), power : integer) => boolean begin return IsAlignedSize(x, 1 << power); end;
