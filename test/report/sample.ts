import type { Report } from "../../src/report/index.js";

const result = (encoding: string, page: string, counts: object) => ({
  ...{ encoding, page, agreed: 0, mismatched: 0, allowed: 0, known: 0, skipped: 0, failed: 0 },
  ...counts,
});

const tally = (reached: number, reachable: number) => ({ reached, reachable });

/** A report with one of everything. `text` is put wherever a spec, a case or a peer supplies the words. */
export function sampleReport(text = ""): Report {
  const [fadd, store, add] = ["fadd_za_zw_2x2", "st1w_za_p_rrr", "add_za_zzv_2x1"].map((name) => name + text);
  const missed = [{ kind: "branch", file: `f.asl${text}`, line: 7, text: `if a < b then${text}`, arm: `else${text}` }];
  return {
    model: `bundled${text}`,
    peer: `./emulator${text}`,
    facts: [[`Seed${text}`, `1${text}`]],
    seconds: 1.5,
    encodings: [
      result("sub_za_zzv_2x1", `sub_za_zzv${text}`, { agreed: 1200 }),
      result("bfadd_za_zw_2x2_16", "bfadd_za_zw", { skipped: 50 }),
      result(add, "add_za_zzv", { agreed: 98, failed: 2 }),
      result(store, "st1w", { agreed: 97, allowed: 3 }),
      result(fadd, "fadd_za_zw", { agreed: 90, mismatched: 10 }),
    ],
    findings: [
      {
        kind: "allowed",
        encoding: store,
        cause: `memory after a fault${text}`,
        count: 3,
        case: {
          word: "0xe0bf0000",
          asm: "st1w {za0h.s[w12, 0]}, p0, [x0]",
          svl: 128,
          initial: { x0: "0x1000", p0: "0x1111", "za[0]": "0x0807060504030201", mem: { "0x1000": "aabbccddeeff" } },
          outcome: "fault",
          detail: `unmapped address 0x1006${text}`,
        },
        actual: { outcome: "fault", detail: text, final: { mem: { "0x1000": "01020304" } } },
      },
      {
        kind: "mismatch",
        encoding: fadd,
        cause: `ZA differs${text}`,
        count: 10,
        case: {
          word: "0xc1a01c00",
          asm: `fadd za.s[w8, 0, vgx2], { z0.s, z1.s }${text}`,
          svl: 512,
          without: [`FEAT_SME_F64F64${text}`],
          initial: { x8: "0x1", fpcr: "0x400000", z0: `0x3fc00000${"0".repeat(64)}3f800000`, "za[1]": "0x33000000" },
          outcome: "ok",
          final: { "za[1]": `0x3fc00000${"0".repeat(64)}3f800001` },
        },
        actual: { outcome: "ok", final: { "za[1]": `0x3fc00000${"0".repeat(64)}3f800000`, fpsr: "0x10" } },
        laneSizes: { za: 32, z0: 32, z1: 32 },
      },
      {
        kind: "failure",
        encoding: add,
        cause: "the peer crashed (signal 11)",
        detail: `Segmentation fault${text}`,
        count: 2,
        case: { word: "0xc1201810", svl: 128, initial: { z0: "0x2" }, outcome: "ok", final: { "za[0]": "0x4" } },
      },
    ],
    coverage: {
      pages: [{ name: `fadd_za_zw${text}`, statements: tally(20, 20), branches: tally(5, 6), missed }],
      total: { statements: tally(20, 20), branches: tally(5, 6) },
      shared: { name: "shared pseudocode", statements: tally(0, 0), branches: tally(0, 0), missed: [] },
    },
  } as Report;
}

export const MARKUP = `"'></pre></title></style>]]><script>document.title="ran"</script><img src=x>&amp;<!--`;
