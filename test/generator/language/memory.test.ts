import { expect, it } from "vitest";
import { build, filesOf } from "./support.js";

const SWAP = "let old = LoadMemory{W}(X{64}(1));\nStoreMemory(X{64}(1), X{W}(2));\nX{64}(0) = ZeroExtend{64}(old);";
const WIDTHS = [16, 32, 64];

it("reads and writes across the ends of regions, of 4 GiB and of the address space", async () => {
  const { machines } = await build(
    filesOf(
      "asl1",
      WIDTHS.map((width) => SWAP.replaceAll("{W}", `{${width}}`)),
    ),
  );
  const machine = machines().optimised;
  const before = Uint8Array.from({ length: 16 }, (_, at) => at + 1);
  for (const [middle, isOneRegion] of [
    [0x1000n, false],
    [2n ** 31n, true],
    [2n ** 32n, true],
    [2n ** 63n, true],
    [0n, false],
  ] as const) {
    const start = BigInt.asUintN(64, middle - 8n);
    for (const [number, width] of WIDTHS.entries()) {
      for (let offset = 0; offset <= 16; offset++) {
        machine.reset();
        machine.memory.map(start, isOneRegion ? before : before.subarray(0, 8));
        if (!isOneRegion) machine.memory.map(middle, before.subarray(8));
        machine.set("x1", BigInt.asUintN(64, start + BigInt(offset)));
        machine.set("x2", 2n ** 64n - 1n);
        const end = offset + width / 8;
        const expected =
          end > 16
            ? ["fault", 0n, before]
            : [
                "ok",
                [...before.subarray(offset, end)].reduceRight((all, byte) => (all << 8n) | BigInt(byte), 0n),
                before.slice().fill(255, offset, end),
              ];
        expect([machine.step(number << 8), machine.get("x0"), machine.memory.read(start, 16)]).toEqual(expected);
      }
    }
  }
});
