import { expect, it } from "vitest";
import { KnownMemory, MemoryView } from "../../src/traces/known/memory.js";
import { TRACE_LIMITS } from "../../src/traces/step.js";
import { capped } from "../support/index.js";
import { asLog, asTarmac, runDevice } from "./device.js";

it("forgets the oldest memory at the limit, and keeps the newest", () => {
  const memory = new MemoryView(new KnownMemory(undefined, []), 0);
  for (let key = 0; key < TRACE_LIMITS.memory; key += 4096) memory.stored(key, 7);
  expect([memory.byte(0), memory.all.hasDropped]).toEqual([7, false]);
  memory.stored(TRACE_LIMITS.memory, 8);
  expect([memory.byte(0), memory.byte(4096), memory.byte(TRACE_LIMITS.memory)]).toEqual([undefined, 7, 8]);
});

it("streams a log that is far larger than its heap", () => {
  const { status, stdout } = capped(["check"], { input: asLog(runDevice(1, 12_000, 512)), heapMB: 48, seconds: 300 });
  expect([status, stdout]).toEqual([0, expect.stringContaining("12,000 checked in full")]);
});

it("keeps no more than the limit of one instruction's lines, and does not count it as checked", () => {
  const lines = asTarmac(runDevice(1, 2)).split("\n");
  const flood = Array.from({ length: 400_000 }, (_, at) => `1 clk MW4 ${(at * 4096).toString(16)} 00000000`);
  const { stdout } = capped(["check"], {
    input: [...lines.slice(0, 82), ...flood, ...lines.slice(82)].join("\n"),
    heapMB: 48,
  });
  expect(stdout).toContain("not checked: 1 instruction where it passes a limit on size (first at line 80)");
});
