import { describe, expect, test } from "vitest";
import { isFeature } from "../../runtime/features.js";
import { announcedFeatures } from "../../src/peers/features.js";
import { fromProbes } from "../../src/peers/signals.js";
import { kindOf, linkOf } from "../../src/peers/words.js";

const present = (identity) => [...announcedFeatures(identity)].filter(([, has]) => has).map(([name]) => name.slice(5));

describe("what Linux announces", () => {
  test("is named as the architecture names it", () => {
    expect([...announcedFeatures({}).keys()].filter((name) => !isFeature(name))).toEqual([]);
    expect(present({})).toEqual([]);
  });

  test("a field's value stands for the features below it too", () => {
    expect(present({ ISAR1: 0x200000n })).toEqual(["LRCPC", "LRCPC2"]);
    expect(present({ ISAR0: 0x200000n })).toEqual(["LSE"]);
  });

  // The words are those that QEMU 11.1.4 gives for -cpu cortex-a57 and -cpu max.
  test("ID registers and capability bits name the same features", () => {
    const both = (features: string[]) => features.filter((name) => !["FP", "AdvSIMD"].includes(name)).sort();
    expect(both(present({ HWCAP: 0x8fbn }))).toEqual(["AES", "CRC32", "PMULL", "SHA1", "SHA256"]);
    expect(both(present({ ISAR0: 0x11120n }))).toEqual(["AES", "CRC32", "PMULL", "SHA1", "SHA256"]);
    const byIds = present({
      ISAR0: 0x1021111110312120n,
      ZFR0: 0x0110110101210022n,
      SMFR0: 0x82f15cff00000000n,
      FPFR0: 0xfc000003n,
    });
    expect(present({ HWCAP: 0xb01feffffffbn, HWCAP2: 0x7fffbff47fc77fffn })).toEqual(expect.arrayContaining(byIds));
  });
});

// LLVM 22 assembled these.
test.each([
  ["svc #0x1234", 0xd4024681, "call", undefined],
  ["hlt #0xf000", 0xd45e0000, "semihosting", undefined],
  ["brk #1", 0xd4200020, "plain", undefined],
  ["mrs x0, tpidr_el0", 0xd53bd040, "plain", undefined],
  ["bl #8", 0x94000002, "branch", "x30"],
  ["tbz w0, #1, #8", 0x36080040, "branch", undefined],
  ["blraa x1, x2", 0xd73f0822, "register branch", "x30"],
  ["ret", 0xd65f03c0, "register branch", undefined],
  ["adrp x7, #0", 0x90000007, "address", "x7"],
  ["ldr q0, #8", 0x9c000040, "literal", undefined],
  ["cpyfm [x0]!, [x1]!, x2!", 0x19410440, "memory operation", undefined],
])("%s is told from its bits", (_, word, kind, link) => {
  expect([kindOf(word), linkOf(word)]).toEqual([kind, link]);
});

test("with no syndrome, a SIGILL is a trap only if another mode cures it at every length", () => {
  const [ran, illegal] = [0, 4].map((signal) => ({ status: 0, signal }));
  expect(fromProbes([[illegal], [ran, ran]])).toEqual({ outcome: "trap" });
  expect(fromProbes([[illegal, illegal]])).toEqual({ outcome: "undefined" });
  expect(fromProbes([[illegal, ran]])).toBeUndefined();
});
