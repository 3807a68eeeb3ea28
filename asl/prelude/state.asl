// prelude
// The machine's state. Each variable here is a bank of the runtime, and has room for the longest vector length.
// Where a release declares a variable of the same name, its accessors work on this one.

var _R : array [[31]] of bits(64);
var _P : array [[16]] of bits(256);
var _Z : array [[32]] of bits(2048);
var _ZA : array [[256]] of bits(2048);
var _ZT0 : bits(512);
var _FFR : bits(256);

var _SP : bits(64);
var _SVCR : bits(64);
var _FPSR : bits(64);
var _FPMR : bits(64);
var _NZCV : bits(64);
var _TPIDR_EL0 : bits(64);
var _TPIDR2_EL0 : bits(64);

// Other names for `_R` and `_ZA`.
var _X : array [[31]] of bits(64);
var _ZAvector : array [[256]] of bits(2048);

// PSTATE's DIT, SSBS and TCO, each at the position that it has in its own register.
var _Modes : bits(64);

// The exclusive monitor: see exclusives.asl.
var _Monitor : array [[2]] of bits(64);

// The machine moves on to the next word unless `_Branched` is set.
var _Address : bits(64);
var _Branched : bits(64);

accessor _PC() <=> value : bits(64)
begin
    getter return _Address; end;
    setter
        _Address = value;
        _Branched[0+:32] = 1[31:0];
    end;
end;

accessor SP_EL0() <=> value : bits(64)
begin
    getter return _SP; end;
    setter _SP = value; end;
end;

func NextInstrAddr{N}() => bits(N) begin return (_PC + 4)[0+:N]; end;
func NextInstrAddr(N : integer) => bits(N) begin return NextInstrAddr{N}(); end;

accessor TPIDR_EL0() <=> value : bits(64)
begin
    getter return _TPIDR_EL0; end;
    setter _TPIDR_EL0 = value; end;
end;

accessor TPIDR2_EL0() <=> value : bits(64)
begin
    getter return _TPIDR2_EL0; end;
    setter _TPIDR2_EL0 = value; end;
end;
