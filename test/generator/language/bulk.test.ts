/** Loops of loads and stores that become one move, and wide values that are stored in parts. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { beforeAll, expect, it } from "vitest";
import { LIBRARY_URL, runNode } from "../../support/index.js";
import { build, filesOf, u } from "./support.js";

const HEAD = "let VL = CurrentVL(); let mask = P{VL DIV 8}(0); var lanes = Z{VL}(0); var at = X{64}(1);";
const looping = (body: string) =>
  `${HEAD} for e = 0 to (VL DIV 32) - 1 do if mask[e * 4] == '1' then ${body} end; at = at + 8; end; Z{VL}(0) = lanes; X{64}(1) = at;`;

const WIDE: [string, (a: bigint, b: bigint) => bigint][] = [
  ["X{64}(1) :: X{64}(2)", (a, b) => (a << 64n) | b],
  ["Replicate{128}(X{8}(1))", (a) => BigInt(`0x${u(8, a).toString(16).padStart(2, "0").repeat(16)}`)],
  ["(X{64}(1) :: X{64}(2) :: X{64}(1))[147:20]", (a, b) => u(128, ((a << 128n) | (b << 64n) | a) >> 20n)],
  ["NOT ZeroExtend{128}(X{64}(2)[39:0] :: X{64}(1))", (a, b) => u(128, ~((u(40, b) << 64n) | a))],
  ["SignExtend{128}(X{64}(1))", (a) => u(128, BigInt.asIntN(64, a))],
];

const MERGED_SHIFT =
  "var a : bits(64); if X{1}(3) == '1' then a = X{64}(1); else a = X{64}(2); end; X{64}(0) = ZeroExtend{64}(a[55]) + a;";

let built: Awaited<ReturnType<typeof build>>;

beforeAll(async () => {
  const moves = [looping("lanes[e*:32] = LoadMemory{32}(at);"), looping("StoreMemory(at, lanes[e*:32]);")];
  built = await build(filesOf("asl1", [...moves, MERGED_SHIFT, ...WIDE.map(([value]) => `V{128}(0) = ${value};`)]));
});

it.each([0, 1])("moves a range at once, and faults only for an active element: page %i", (page) => {
  expect(readFileSync(join(built.folders[0], `pages/p${page}.ts`), "utf8")).toContain("loadIfAllowed(");
  const base = 0xffffffe0n;
  const machines = Object.values(built.machines({ svl: 256 }));
  const property = fc.property(fc.nat(255), fc.nat(70), fc.bigInt(0n, 2n ** 256n - 1n), (active, size, z0) => {
    const lanes = [0, 1, 2, 3, 4, 5, 6, 7].filter((e) => (active >> e) & 1);
    const before = Uint8Array.from({ length: size }, (_, at) => at + 1);
    const missing = lanes.find((e) => e * 8 + 4 > size);
    const memory = new DataView(before.slice().buffer);
    let result = z0;
    for (const e of missing === undefined ? lanes : []) {
      const low = BigInt(e * 32);
      if (page === 1) memory.setUint32(e * 8, Number(u(32, z0 >> low)), true);
      else result = (result & ~(0xffffffffn << low)) | (BigInt(memory.getUint32(e * 8, true)) << low);
    }
    const fault =
      missing !== undefined && `unmapped address 0x${(base + BigInt(Math.max(size, missing * 8))).toString(16)}`;
    for (const machine of machines) {
      machine.reset();
      machine.memory.map(base, before);
      machine.set("x1", base);
      machine.set("z0", z0);
      machine.set(
        "p0",
        lanes.reduce((all, e) => all | (1n << BigInt(e * 4)), 0n),
      );
      expect([machine.step(page << 8), machine.detail]).toEqual(fault ? ["fault", fault] : ["ok", undefined]);
      expect([machine.get("z0"), machine.get("x1")]).toEqual([result, fault ? base : base + 64n]);
      expect(machine.memory.read(base, size)).toEqual(new Uint8Array(memory.buffer));
    }
  });
  fc.assert(property, { seed: 9, numRuns: 200 });
});

it.each(WIDE.map(([text, value], at) => [text, value, at + 3] as const))(
  "stores %s, and clears the rest",
  (_, value, page) => {
    const machines = Object.values(built.machines({ svl: 512 }));
    const word = fc.bigInt(0n, 2n ** 64n - 1n);
    const property = fc.property(word, word, (a, b) => {
      for (const machine of machines) {
        machine.set("z0", 2n ** 512n - 1n);
        machine.set("x1", a);
        machine.set("x2", b);
        machine.step(page << 8);
        expect(machine.get("z0")).toBe(value(a, b));
      }
    });
    fc.assert(property, { seed: 9, numRuns: 30 });
  },
);

it("shifts a 64-bit value that came by two paths, without aborting Node 20's optimiser", () => {
  const script = `import { loadModel } from "${LIBRARY_URL}";
    const machine = (await loadModel(process.argv[1])).createMachine({ svl: 128 });
    machine.set("x1", 1n << 55n);
    for (let turn = 0; turn < 200000; turn++) { if (turn % 1000 === 0) machine.set("x3", BigInt(turn / 1000)); machine.step(0x200); }
    console.log(machine.get("x0").toString(16));`;
  const { stdout } = runNode(["--no-concurrent-recompilation", "--input-type=module", "-e", script, built.folders[0]]);
  expect(stdout).toBe("80000000000001\n");
});
