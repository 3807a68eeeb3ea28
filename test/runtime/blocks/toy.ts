/** Made-up instructions, one for each thing that a block must get right. */
import { modelOf } from "../../generator/generate/support.js";
import { tempDir } from "../../support/index.js";

const EACH_ELEMENT = `CheckSVEEnabled();
let VL = CurrentVL();
let mask = P{VL DIV 8}(m);
var vector = Z{VL}(d);
var address = X{64}(n);
for e = 0 to (VL DIV 32) - 1 do`;

const OPERATIONS = {
  set: "X{64}(d) = SignExtend{64}(imm);",
  add: "X{64}(d) = X{64}(n) + X{64}(m) + SInt(imm);",
  compare: "let (_, flags) = Difference(X{64}(n), X{64}(m), d); PSTATE.[N,Z,C,V] = flags;",
  branch: "if (PSTATE.N :: PSTATE.Z :: PSTATE.C :: PSTATE.V)[d MOD 4] == '1' then _PC = PC64() + 4 * SInt(imm); end;",
  repeat: "X{64}(d) = X{64}(d) - 1; if !IsZero(X{64}(d)) then _PC = PC64() + 4 * SInt(imm); end;",
  jump: "let target = X{64}(n); X{64}(d) = PC64() + 4; _PC = target;",
  load: "X{64}(d) = X{64}(d) + 1; X{64}(m) = SignExtend{64}(LoadMemory{16}(X{64}(n) + SInt(imm)));",
  store: "StoreMemory(X{64}(n) + 4 * SInt(imm), X{32}(d));",
  pair: "StoreMemory(X{64}(n), X{64}(d)); FPSR().IXC = X{64}(d)[0]; StoreMemory(X{64}(m), X{64}(d) :: X{64}(n));",
  divide: "if !IsZero(X{64}(m)) then X{64}(d) = (SInt(X{64}(n)) DIVRM Abs(SInt(X{64}(m))))[63:0]; end;",
  rotate: "X{64}(d) = ZeroExtend{64}(ROR(X{32}(n), UInt(imm[4:0]))) XOR ROR(X{64}(m), UInt(X{64}(n)[5:0]));",
  third: "X{64}(d) = Third(X{64}(n), if m == 0 then Way_Up else Way_Down);",
  count: `var left = X{64}(n); var ones : integer = 0;
while !IsZero(left) do left = left AND (left - 1); ones = ones + 1; X{64}(m) = left; end;
X{64}(d) = ones[63:0];`,
  choose: `if X{64}(n)[0] == '1' && ImpDefBool("Toy") then X{64}(d) = Ones{64}(); end;
if X{64}(n)[2:0] == '110' then X{64}(d) = ARBITRARY : bits(64); end;`,
  open: `if ImpDefBool("Unpredictable_TOY") then X{64}(d) = X{64}(d) + 1; end;`,
  mode: "if X{64}(n)[3:0] == '0000' then _SVCR[1] = NOT _SVCR[1]; end; X{64}(d) = _SVCR;",
  fetch: `${EACH_ELEMENT}
    vector[e*:32] = if mask[4 * e] == '1' then LoadMemory{32}(address) else Zeros{32}();
    address = address + 4;
end;
Z{VL}(d) = vector;`,
  scatter: `${EACH_ELEMENT}
    if mask[4 * e] == '1' then StoreMemory(address + SInt(vector[e*:32][9:0]), vector[e*:32][15:0]); end;
end;`,
  lanes: `${EACH_ELEMENT}
    if mask[4 * e] == '1' then vector[e*:32] = vector[e*:32] * address[31:0] + e; end;
    assert vector[e*:32] != 7[31:0];
end;
Z{VL}(d) = vector;`,
  below: `let VL = CurrentVL(); var mask : bits(VL DIV 8);
for e = 0 to (VL DIV 32) - 1 do mask[e*:4] = if e < UInt(X{64}(n)) then '0001' else '0000'; end;
P{VL DIV 8}(d) = mask;`,
  slide: `let VL = CurrentVL(); let both = Z{VL}(n) :: Z{VL}(m); let low = UInt(X{64}(n)[6:0]);
Z{VL}(d) = both[(low + VL) - 1:low]; Z{VL}(m) = Z{VL}(n)[VL - 25:0] :: X{64}(d)[23:0];`,
  partial: `let VL = CurrentVL(); var whole : bits(VL); var some : bits(VL);
for e = 0 to (VL DIV 16) - 1 do whole[e*:16] = Z{VL}(n)[e*:16] + e; end;
for e = 0 to (VL DIV 32) - 1 do if whole[32 * e] == '1' then some[e*:32] = whole[e*:32]; end; end;
Z{VL}(d) = some;`,
  field: `var vector = V{128}(d); let low = UInt(X{64}(m)[5:0]); let width = UInt(imm[5:0]) + 1;
vector[low+:width] = (V{128}(n) :: V{128}(m))[(2 * low)+:width]; V{128}(d) = vector;`,
  grow: `var total : integer = SInt(X{64}(n)); var left : integer = UInt(X{64}(m)[5:0]);
while left > 0 do left = left - ChooseInteger("ToyStride", 1, Min(left, 3), 1); total = 2 * total + 1; end;
X{64}(d) = total[63:0] XOR total[127:64];`,
};

const SHARED = `
type Way of enumeration { Way_Up, Way_Down };

func Difference(a : bits(64), b : bits(64), borrow : integer) => (bits(64), bits(4))
begin
    var taken : integer = 0;
    for position = 0 to 7 do if position < borrow then taken = 1 - taken; end; end;
    let whole = UInt(a) - UInt(b) - taken;
    let result = whole[63:0];
    let zero = if IsZero(result) then '1' else '0';
    let carry = if whole == UInt(result) then '1' else '0';
    let overflow = if SInt(a) - SInt(b) - taken == SInt(result) then '0' else '1';
    return (result, result[63] :: zero :: carry :: overflow);
end;

func Third(value : bits(64), way : Way) => bits(64)
begin
    var part = Real(SInt(value));
    for turn = 0 to 7 do if turn == 7 then part = part / 3.0; end; end;
    if value[3:0] == '0101' then RaiseTrap("five"); end;
    return (if way == Way_Up then RoundUp(part) else RoundDown(part))[63:0];
end;
`;

type Name = keyof typeof OPERATIONS;
const NAMES = Object.keys(OPERATIONS) as Name[];

export const word = (name: Name, { d = 0, n = 0, m = 0, imm = 0 } = {}) =>
  (((NAMES.indexOf(name) + 1) << 24) | ((imm & 0x7fff) << 9) | (m << 6) | (n << 3) | d) >>> 0;

const page = (name: Name) => `@instruction ${name}
@dialect asl1
@encoding ${name}
@bits ${(NAMES.indexOf(name) + 1).toString(2).padStart(8, "0")} imm:15 Rm:3 Rn:3 Rd:3
@syntax ${name.toUpperCase()} #<d>, #<n>, #<m>, #<imm>
@symbols
<d> = Rd
<n> = Rn
<m> = Rm
<imm> = imm
@decode
let d = UInt(Rd);
let n = UInt(Rn);
let m = UInt(Rm);
@operation
${OPERATIONS[name]}
`;

export function toyModel(options = {}) {
  const pages = Object.fromEntries(NAMES.map((name) => [`${name}.asl`, page(name)]));
  return modelOf([tempDir({ ...pages, "shared.asl": SHARED })], options);
}
