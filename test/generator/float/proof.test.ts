/** A small IEEE 754 library in ASL, rewritten in ways that keep its results and in ways that change one. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { Random } from "../../../src/vectors/random.js";
import { tempDir } from "../../support/paths.js";
import { modelOf, step } from "../generate/support.js";
import { laneOf, STYLES } from "./operands.js";

/** Single precision, to nearest. It takes an infinity or a NaN for a large number. */
const LIBRARY = `
func Value#(x : bits(32)) => real
begin
    let field = UInt(x[30:23]);
    var whole : integer = UInt(x[22:0]);
    var scale : integer = -149;
    if field != 0 then
        whole = whole + 2^23;
        scale = field - 150;
    end;
    var size : real = Real(whole) * 2.0^scale;
    /* unpacked */
    if x[31] == '1' then size = -size; end;
    return size;
end;

func Nearest#(x : real) => bits(32)
begin
    let size = Abs(x);
    var power : integer = Max(ILog2(size), -126);
    let units = size / 2.0^(power - 23);
    var kept : integer = RoundDown(units);
    let rest = units - Real(kept);
    var up : boolean = rest > 0.5 || (rest == 0.5 && kept MOD 2 == 1);
    /* rounded */
    if up then kept = kept + 1; end;
    if rest != 0.0 then FPSR().IXC = '1'; end;
    let magnitude = Min((power + 126) * 2^23 + kept, 0x7f800000);
    return (if x < 0.0 then '1' else '0') :: magnitude[30:0];
end;

func Fused#(a : bits(32), b : bits(32), c : bits(32)) => bits(32)
begin
    /* entered */
    let total = Value#(a) + Value#(b) * Value#(c);
    return if total == 0.0 then Zeros{32}() else Nearest#(total);
end;`;

const HARMLESS: Record<string, [string | RegExp, string]> = {
  "no change": ["", ""],
  "new names": [/\bkept\b/g, "significand"],
  "a bit for a remainder": ["kept MOD 2 == 1", "kept[0] == '1'"],
  "a doubled rest": ["rest > 0.5", "rest + rest > 1.0"],
  "a comparison for a logarithm": ["Max(ILog2(size), -126)", "if size < 2.0^-126 then -126 else ILog2(size)"],
  "fields for a sum": ["(power + 126) * 2^23 + kept", "((power + 126 + (kept >> 23)) << 23) + UInt(kept[22:0])"],
  "a dead branch": ["/* rounded */", "if kept > 2^24 then up = !up; end;"],
  "a loop for a logarithm": [
    "var power : integer = Max(ILog2(size), -126);",
    `var left = size; var power : integer = 0;
     while left >= 2.0 do power = power + 1; left = left / 2.0; end;
     while left < 1.0 do left = left * 2.0; power = power - 1; end;
     power = Max(power, -126);`,
  ],
};

const [X, ONE, TINY] = [0x41012345n, 0x3f800000n, 0x34800000n];

/** The change, the function that is then unproved, and the result and FPSR of `X + 1 * TINY`, a quarter of a place more. */
const RARE: Record<string, [string, string, string, bigint, bigint]> = {
  "one significand": [
    "/* rounded */",
    "if kept == 0x812345 && power == 3 then up = TRUE; end;",
    "Nearest",
    X + 1n,
    16n,
  ],
  "one rest": ["rest > 0.5", "rest > 0.5 || rest == 0.25", "Nearest", X + 1n, 16n],
  "one flag": ["if rest != 0.0", "if rest != 0.0 && kept != 0x812345", "Nearest", X, 0n],
  "another flag": [
    "/* rounded */",
    "if kept MOD 1000003 == 0x812345 MOD 1000003 then FPSR().QC = '1'; end;",
    "Nearest",
    X,
    0x8000010n,
  ],
  "one operand's value": ["/* unpacked */", "if UInt(x) == 0x34800000 then size = 0.0; end;", "Value", X, 0n],
  "one call": ["/* entered */", "if UInt(a) == 0x41012345 then return b; end;", "", ONE, 0n],
};

const changes = [...Object.values(HARMLESS), ...Object.values(RARE)];

const page = (number: number) => `@instruction P${number}
@dialect asl1
@encoding p${number}
@bits ${number.toString(2).padStart(32, "0")}
@syntax P${number}
@decode
@operation
CheckStreamingSVEEnabled();
let VL = CurrentVL();
let (a, b, c) = (Z{VL}(1), Z{VL}(2), Z{VL}(3));
var result : bits(VL);
for e = 0 to VL DIV 32 - 1 do result[e*:32] = Fused${number}(a[e*:32], b[e*:32], c[e*:32]); end;
Z{VL}(0) = result;
`;

let built: Awaited<ReturnType<typeof modelOf>>;
const notes: string[] = [];

beforeAll(async () => {
  const libraries = changes.map(([from, to], number) => LIBRARY.replace(from, to).replaceAll("#", `${number}`));
  const files = Object.fromEntries(changes.map((_, number) => [`p${number}.asl`, page(number)]));
  const source = tempDir({ ...files, "library.asl": `@dialect asl1\n@declarations\n${libraries.join("\n")}` });
  built = await modelOf([source], { onNote: (note: string) => notes.push(note) });
});

const everyLane = (lane: bigint) => lane * 0x1_00000001_00000001_00000001n;
const numberOf = (bits: bigint) => new Float32Array(Uint32Array.of(Number(bits)).buffer)[0];
const bitsOf = (value: number) => BigInt(new Uint32Array(Float32Array.of(value).buffer)[0]);

test.each(Object.keys(HARMLESS).map((name, number) => [name, number] as const))(
  "with %s, there is a fast path, and sums and products are the host's",
  (_, number) => {
    expect(readFileSync(join(built.out, `pages/p${number}.ts`), "utf8")).toMatch(/kernels\.run.*\$fast\(/s);
    const random = new Random(number);
    for (let run = 0; run < 150; run++) {
      const [a, b] = [0, 1].map(() => laneOf(random, 32, random.pick(STYLES)));
      if (!Number.isFinite(numberOf(a) + numberOf(b))) continue;
      const isSum = random.chance(0.5);
      const [z1, z2, z3] = (isSum ? [a, b, ONE] : [0n, a, b]).map(everyLane);
      const nearest = isSum ? numberOf(a) + numberOf(b) : numberOf(a) * numberOf(b);
      const { get } = step(built.model, number, { z1, z2, z3 });
      expect(get("z0"), `${a} ${b}`).toBe(everyLane(bitsOf(nearest + 0)));
    }
    const { get } = step(built.model, number, { z1: everyLane(X), z2: everyLane(ONE), z3: everyLane(TINY) });
    expect([get("z0"), get("fpsr")]).toEqual([everyLane(X), 16n]);
  },
);

const rare = Object.entries(RARE).map(([name, row], at) => ({ name, row, number: at + Object.keys(HARMLESS).length }));

test.each(rare)("a change to $name takes effect", ({ row: [, , , result, fpsr], number }) => {
  const { get } = step(built.model, number, { z1: everyLane(X), z2: everyLane(ONE), z3: everyLane(TINY) });
  expect([get("z0"), get("fpsr")]).toEqual([everyLane(result), fpsr]);
});

test("generate names the functions whose proof failed, and no others", () => {
  const names = rare.flatMap(({ row, number }) => (row[2] ? [`${row[2]}${number}`] : [])).sort();
  expect(notes.filter((note) => note.includes("could not prove"))).toEqual([
    expect.stringContaining(`spec's ${names.join(", ")} `),
  ]);
});
