/** What each tuned function must give, in exact arithmetic. */
import {
  AH,
  BFLOAT,
  DOUBLE,
  E4M3,
  E5M2,
  EBF,
  FIZ,
  type Format,
  FZ,
  FZ16,
  finite,
  HALF,
  IOC,
  IXC,
  isZero,
  NAN,
  NEAREST,
  negated,
  ODD,
  ONE,
  SINGLE,
  scaled,
  signed,
  times,
  Unit,
  type Value,
} from "./exact.js";

/** A call: the bits arguments in order, and the others by kind. */
export interface Call {
  bits: bigint[];
  fpcr: number;
  fpmr: bigint;
  integer: number;
  boolean: boolean;
  enumeration: string;
}

/** "fp8" is one or more bytes in a format that FPMR gives. */
export type Operand = Format | "fp8" | "integer";

export interface Rule {
  operands: Operand[];
  /** Undefined where the result takes rules that aren't written here, such as which NaN propagates. */
  answer(call: Call): { bits: bigint; flags: number } | undefined;
}

type Body = (unit: Unit, call: Call) => bigint | undefined;

function signalling(operands: Operand[], body: Body): Rule {
  return {
    operands,
    answer(call) {
      const unit = new Unit(call.fpcr);
      const bits = body(unit, call);
      return bits === undefined ? undefined : { bits, flags: unit.flags };
    },
  };
}

function quiet(operands: Operand[], body: Body): Rule {
  return signalling(operands, (unit, call) => {
    const bits = body(unit, call);
    unit.flags = 0;
    return bits;
  });
}

const number = (unit: Unit, f: Format, x: Value) => (x.kind === "nan" ? undefined : unit.write(f, x));

function add(f: Format, second: (x: Value) => Value): Rule {
  return quiet([f, f], (u, { bits }) => u.write(f, u.sum(u.read(f, bits[0]), second(u.read(f, bits[1])))));
}

function mulAdd(f: Format, source: Format): Rule {
  return quiet([f, source, source], (u, { bits: [addend, a, b] }) =>
    u.write(f, u.sum(u.read(f, addend), times(u.read(source, a), u.read(source, b)))),
  );
}

function dotAdd(f: Format): Rule {
  return quiet([SINGLE, f, f, f, f], (given, { bits: [addend, a0, a1, b0, b1] }) => {
    const fused = f === HALF || given.has(EBF);
    const u = fused ? given : Object.assign(new Unit(FZ | FIZ | (given.fpcr & AH)), { rounding: ODD });
    const rounded = (x: Value) => u.read(SINGLE, u.write(SINGLE, x));
    const products = [times(u.read(f, a0), u.read(f, b0)), times(u.read(f, a1), u.read(f, b1))];
    const pair = rounded(u.sum(...(fused ? products : products.map(rounded))));
    return u.write(SINGLE, u.sum(u.read(SINGLE, addend), pair));
  });
}

function mul(f: Format): Rule {
  return signalling([f, f], (u, { bits: [a, b] }) => number(u, f, times(u.use(f, a), u.use(f, b))));
}

function scale(f: Format): Rule {
  return signalling([f], (u, { bits: [a], integer }) => number(u, f, scaled(u.use(f, a), integer)));
}

function neg(f: Format): Rule {
  return quiet([f], (u, { bits: [a] }) => (u.has(AH) && u.read(f, a) === NAN ? a : a ^ f.sign));
}

function pick(f: Format, greater: boolean, kind: "" | "Num" | "Abs"): Rule {
  return signalling([f, f], (u, { bits }) => {
    if (kind === "Abs") u.fpcr = 0;
    const [x, y] = bits.map((each) => u.use(f, kind === "Abs" ? each % f.sign : each));
    if (x === NAN || y === NAN) return undefined;
    if (kind === "" && u.has(AH)) {
      if (isZero(x) && isZero(y)) return u.write(f, y);
      u.fpcr &= ~(FZ | FZ16);
    }
    const rank = (v: Value) => (v.negative ? -1n : 1n) * (v.kind === "infinite" ? ONE * ONE : v.size + 1n);
    return u.write(f, rank(x) > rank(y) === greater ? x : y);
  });
}

const field = (fpmr: bigint, low: number, width: number) => Number(BigInt.asUintN(width, fpmr >> BigInt(low)));
export const fp8Format = (fpmr: bigint, low: number): Format | undefined => [E5M2, E4M3][field(fpmr, low, 3)];

/** The 8-bit operations heed only AH. */
function fp8Mode(unit: Unit): void {
  unit.fpcr &= AH;
  unit.rounding = NEAREST;
}

function fp8DotAdd(f: Format, count: number): Rule {
  return quiet([f, "fp8", "fp8"], (u, { bits: [addend, a, b], fpmr }) => {
    fp8Mode(u);
    u.saturates = field(fpmr, 14, 1) === 1;
    const [first, second] = [fp8Format(fpmr, 0), fp8Format(fpmr, 3)];
    if (!first || !second) return u.write(f, NAN);
    const products = Array.from({ length: count }, (_, i) =>
      times(u.read(first, BigInt(field(a, 8 * i, 8))), u.read(second, BigInt(field(b, 8 * i, 8)))),
    );
    const down = field(fpmr, 16, f === HALF ? 4 : 7);
    return u.write(f, u.sum(u.read(f, addend), ...products.map((x) => scaled(x, -down))));
  });
}

function fromFP8(f: Format): Rule {
  return signalling(["fp8"], (u, { bits: [a], boolean: second, fpmr }) => {
    fp8Mode(u);
    const source = fp8Format(fpmr, second ? 3 : 0);
    return source && number(u, f, scaled(u.read(source, a), -field(fpmr, second ? 32 : 16, f === HALF ? 4 : 6)));
  });
}

function toFP8(f: Format): Rule {
  return signalling([f], (u, { bits: [a], fpmr }) => {
    fp8Mode(u);
    u.saturates = field(fpmr, 15, 1) === 1;
    const target = fp8Format(fpmr, 6);
    const x = scaled(u.read(f, a), Number(BigInt.asIntN(f === HALF ? 5 : 8, fpmr >> 24n)));
    if (!target || x.kind === "nan") return undefined;
    return u.write(target, x) - (x.kind === "infinite" && u.saturates ? 1n : 0n);
  });
}

function convert(to: Format, from: Format): Rule {
  return signalling([from], (u, { bits: [a] }) => {
    u.fpcr &= ~FZ16;
    return number(u, to, u.use(from, a));
  });
}

const toBFloat = signalling([SINGLE], (given, { bits: [a] }) => {
  const u = given.has(AH) ? new Unit(FZ) : given;
  return number(u, BFLOAT, u.read(SINGLE, a));
});

const roundInt = signalling([SINGLE], (u, { bits: [a], enumeration, boolean: exact }) => {
  u.rounding = enumeration;
  const x = u.read(SINGLE, a);
  if (exact && x.size % ONE !== 0n) u.flags |= IXC;
  return enumeration === ODD ? undefined : number(u, SINGLE, u.integral(x));
});

const toFixed = signalling([SINGLE], (u, { bits: [a], integer: fbits, boolean: unsigned, enumeration }) => {
  u.rounding = enumeration;
  const x = scaled(u.read(SINGLE, a), fbits);
  if (x.kind === "nan" || enumeration === ODD || fbits < 0) return undefined;
  const whole = signed(x.kind === "infinite" ? { ...x, size: ONE * ONE } : u.integral(x)) / ONE;
  const [least, most] = unsigned ? [0n, 2n ** 32n - 1n] : [-(2n ** 31n), 2n ** 31n - 1n];
  const held = whole < least ? least : whole > most ? most : whole;
  u.flags |= held !== whole ? IOC : x.size % ONE !== 0n ? IXC : 0;
  return BigInt.asUintN(32, held);
});

const fromFixed = signalling(["integer"], (u, { bits: [a], integer: fbits, boolean: unsigned, enumeration }) => {
  u.rounding = enumeration;
  if (/ODD|AWAY/.test(enumeration) || fbits < 0) return undefined;
  return u.write(SINGLE, scaled(finite((unsigned ? a : BigInt.asIntN(32, a)) * ONE), -fbits));
});

/** The rule for an ASL function, given the widths of its result and its bits arguments. */
export function ruleFor(name: string, result: number, widths: number[]): Rule {
  const format = (width: number) =>
    width === 64 ? DOUBLE : width === 32 ? SINGLE : name.startsWith("BF") ? BFLOAT : HALF;
  const [f, last] = [format(result), widths[widths.length - 1]];
  const picks = /^(?:FP|BF)(Abs)?(Max|Min)(Num)?$/.exec(name);
  if (picks) return pick(f, picks[2] === "Max", picks[1] ? "Abs" : picks[3] ? "Num" : "");
  const rules: Record<string, Rule> = {
    Add_ZA: add(f, (x) => x),
    Sub_ZA: add(f, negated),
    MulAdd_ZA: mulAdd(f, f),
    MulAddH_ZA: mulAdd(f, format(16)),
    DotAdd_ZA: dotAdd(HALF),
    DotAdd: dotAdd(BFLOAT),
    Mul: mul(f),
    Scale: scale(f),
    Neg: neg(f),
    RoundInt: roundInt,
    FixedToFP: fromFixed,
    ToFixed: toFixed,
    ConvertSVE: convert(f, format(last)),
    ConvertBF: toBFloat,
    "8DotAddFP": fp8DotAdd(f, last / 8),
    "8MulAddFP": fp8DotAdd(f, 1),
    "8ConvertFP": fromFP8(HALF),
    "8ConvertBF": fromFP8(BFLOAT),
    ConvertFP8: toFP8(format(last)),
  };
  return rules[name.replace(/^(FP|BF)/, "")];
}
