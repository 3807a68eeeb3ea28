/** Vectors are values: no copy that the optimiser drops may be missed, whichever registers coincide. */
import { beforeAll, expect, it } from "vitest";
import { build, page, u } from "./support.js";

/** The 32-bit lanes of z0 to z3. */
type Registers = bigint[][];
type Row = [name: string, body: string, expected: (z: Registers, d: number, n: number) => void];

const each = (body: string) => `for e = 0 to lanes - 1 do ${body} end;`;
const copyOf = (lanes: bigint[]) => [...lanes];

const ROWS: Row[] = [
  [
    "a source that is overwritten before it is read",
    "let old = Z{VL}(n);\nZ{VL}(d) = Zeros{VL};\nZ{VL}(3) = old;",
    (z, d, n) => {
      const old = z[n];
      z[d] = old.map(() => 0n);
      z[3] = old;
    },
  ],
  [
    "a result that reads other lanes of its destination",
    `let x = Z{VL}(n);\nvar y : bits(VL);\n${each("y[e*:32] = x[(lanes - 1 - e)*:32];")}\nZ{VL}(d) = y;`,
    (z, d, n) => {
      z[d] = z[n].toReversed();
    },
  ],
  [
    "a result that reads narrower lanes of its destination",
    `let x = Z{VL}(n);\nvar y : bits(VL);\n${each("y[e*:32] = ZeroExtend{32}(x[e*:16]);")}\nZ{VL}(d) = y;`,
    (z, d, n) => {
      z[d] = z[n].map((_, e, x) => u(16, x[e >> 1] >> BigInt((e & 1) * 16)));
    },
  ],
  [
    "a result that is written in part",
    `let x = Z{VL}(n);\nvar y : bits(VL);\nfor e = 0 to lanes - 2 do y[e*:32] = x[e*:32] + 1; end;\nZ{VL}(d) = y;`,
    (z, d, n) => {
      z[d] = z[n].map((lane, e, x) => (e < x.length - 1 ? u(32, lane + 1n) : 0n));
    },
  ],
  [
    "a source that a loop overwrites",
    `let x = Z{VL}(n);\nfor k = 0 to 2 do var y : bits(VL); ${each("y[e*:32] = x[e*:32] + k;")} Z{VL}(k) = y; end;`,
    (z, _, n) => {
      const x = z[n];
      for (const k of [0, 1, 2]) z[k] = x.map((lane) => u(32, lane + BigInt(k)));
    },
  ],
  [
    "a copy that is changed",
    "var x = Z{VL}(n);\nlet y = x;\nx[31:0] = Ones{32};\nZ{VL}(d) = y;\nZ{VL}(3) = x;",
    (z, d, n) => {
      const y = z[n];
      z[d] = y;
      z[3] = y.with(0, 0xffffffffn);
    },
  ],
  [
    "a swap",
    "var x = Z{VL}(n);\nvar y = Z{VL}(d);\n(x, y) = (y, x);\nZ{VL}(n) = x;\nZ{VL}(d) = y;",
    (z, d, n) => {
      [z[n], z[d]] = [z[d], z[n]];
    },
  ],
  [
    "an argument that its function changes",
    "let x = Z{VL}(n);\nZ{VL}(d) = Cleared(x);\nZ{VL}(3) = x;",
    (z, d, n) => {
      const x = z[n];
      z[d] = x.with(0, 0n);
      z[3] = x;
    },
  ],
  [
    "a vector that a function hands back",
    "let x = Z{VL}(n);\nvar y = Same(x);\ny[31:0] = Zeros{32};\nZ{VL}(d) = x;\nZ{VL}(3) = y;",
    (z, d, n) => {
      const x = z[n];
      z[d] = x;
      z[3] = x.with(0, 0n);
    },
  ],
  [
    "a move within one vector",
    "var x = Z{VL}(n);\nx[32+:VL - 32] = x[0+:VL - 32];\nZ{VL}(d) = x;",
    (z, d, n) => {
      z[d] = [z[n][0], ...z[n].slice(0, -1)];
    },
  ],
  [
    "halves of a vector, joined the other way",
    "let x = Z{VL}(n);\nZ{VL}(d) = x[0*:VL DIV 2] :: x[1*:VL DIV 2];",
    (z, d, n) => {
      const half = z[n].length / 2;
      z[d] = [...z[n].slice(half), ...z[n].slice(0, half)];
    },
  ],
  [
    "a choice between vectors, and a slice of a register",
    "Z{VL}(d) = if n == 1 then Z{VL}(3) else NOT Z{VL}(n);\nZ{VL}(3)[1*:32] = Zeros{32};",
    (z, d, n) => {
      z[d] = n === 1 ? z[3] : z[n].map((lane) => u(32, ~lane));
      z[3] = z[3].with(1, 0n);
    },
  ],
];

const DECLARATIONS = `@dialect asl1
@declarations
func Cleared{N}(x : bits(N)) => bits(N) begin var y = x; y[31:0] = Zeros{32}; return y; end;
func Same{N}(x : bits(N)) => bits(N) begin return x; end;
`;
const FORM = { fields: "0000 Zd:2 Zn:2", decode: "let d = UInt(Zd);\nlet n = UInt(Zn);" };
const LATE = "Z{VL}(0) = Zeros{VL};\nStoreMemory(X{64}(0), Ones{16});";

const pageOf = (body: string, number: number) =>
  page("asl1", number, `let VL = CurrentVL();\nlet lanes = VL DIV 32;\n${body}`, FORM).replace(
    /@syntax .*/,
    "$& <d>, <n>\n@symbols\n<d> = Zd\n<n> = Zn",
  );
const joined = (lanes: bigint[]) => lanes.reduceRight((all, lane) => (all << 32n) | lane, 0n);

let built: Awaited<ReturnType<typeof build>>;
beforeAll(async () => {
  const pages = [...ROWS.map(([, body]) => body), LATE].map((body, at) => [`p${at}.asl`, pageOf(body, at)]);
  built = await build({ ...Object.fromEntries(pages), "shared.asl": DECLARATIONS });
});

for (const [number, [name, , expected]] of ROWS.entries()) {
  it(name, () => {
    for (const svl of [128, 512, 2048]) {
      const before = [0, 1, 2, 3].map((z) =>
        Array.from({ length: svl / 32 }, (_, e) => u(32, BigInt(z * 64 + e + 1) * 0x9e3779b1n)),
      );
      for (const [how, machine] of Object.entries(built.machines({ svl }))) {
        for (let fields = 0; fields < 16; fields++) {
          for (const [z, lanes] of before.entries()) machine.set(`z${z}`, joined(lanes));
          expect(machine.step((number << 8) | fields)).toBe("ok");
          const after = before.map(copyOf);
          expected(after, fields >> 2, fields & 3);
          expect(
            after.map((_, z) => machine.get(`z${z}`)),
            `${how} at ${svl}, fields ${fields}`,
          ).toEqual(after.map(joined));
        }
      }
    }
  });
}

it("undoes a register's write when the instruction then faults", () => {
  for (const machine of Object.values(built.machines())) {
    machine.set("z0", 5n);
    machine.memory.map(0n, Uint8Array.of(1));
    expect(machine.step(ROWS.length << 8)).toBe("fault");
    expect([machine.get("z0"), machine.memory.read(0n, 1)[0]]).toEqual([5n, 1]);
  }
});
