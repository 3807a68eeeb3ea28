/** Floating point derived from real releases, as they are and after edits. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { tempDir } from "../../support/paths.js";
import { release } from "../../support/tools.js";
import { modelOf } from "../generate/support.js";
import { compare } from "./agreement.js";
import { type Edit, edited, HARMLESS, RARE } from "./edits.js";

const CASES = Number(process.env.FLOAT_RUNS ?? 150);
const SEED = Number(process.env.FLOAT_SEED ?? 1);
const latest = release("xml-2025-09") as string;
const older = release("html-2022-09") as string;

const EDITED = ["fadd_z_zz", "fadd_za_zw", "bfsub_za_zw", "fmopa_za_pp_zz"];
const ARITHMETIC = [
  ...["fmul_z_zz", "fmla_z_p_zzz", "fdiv_z_p_zz", "frecps_z_zz", "fmaxnm_z_p_zz", "fscale_z_p_zz", "fcmeq_p_p_zz"],
  ...["fmadd_float", "fcmp_float", "fcvt_float", "fcvtzu_float_fix", "scvtf_float_int", "frinta_float", "fsub_advsimd"],
  ...["bfdot_z_zzz", "fdot_z_zzz", "bfcvt_z_p_z", "fcvtx_z_p_z"],
];
const RECENT = ["fsqrt_z_p_z", "fdot_z32_zz8z8", "fcvtn_z8_mz2", "f1cvt_z_z8"];

async function build(spec: string, only: string[], options = {}) {
  const notes: string[] = [];
  const made = await modelOf([spec], { only, onNote: (note: string) => notes.push(note), ...options });
  const page = (name: string) => readFileSync(join(made.out, `pages/${name}.ts`), "utf8");
  return { ...made, page, unproved: notes.filter((note) => note.includes("could not prove")).join() };
}

type Built = Awaited<ReturnType<typeof build>>;

const sharing = (edits: readonly Edit[]) => ({
  shared: join(tempDir({ "shared_pseudocode.xml": edited(latest, edits) }), "shared_pseudocode.xml"),
});

function expectAgreement({ model }: Built, reference: Built) {
  const { differences, ran } = compare(model, reference.model, model.info.encodings, CASES, SEED);
  expect(differences).toEqual([]);
  expect(ran).toBeGreaterThan(0.8 * CASES * model.info.encodings.length);
}

describe.skipIf(!latest)("xml-2025-09, with edits that change no result", () => {
  const only = [...EDITED, ...ARITHMETIC, ...RECENT];
  let fast: Built;
  beforeAll(async () => {
    fast = await build(latest, only, sharing(HARMLESS));
  });

  test("keeps its fast paths, and the runtime's additions", () => {
    expect(fast.unproved).toBe("");
    for (const name of only) expect(fast.page(name), name).toMatch(/\$fast\(|_lanes\(/);
    for (const size of [16, 32, 64]) expect(fast.page("fadd_za_zw")).toContain(`FPAdd_ZA_${size}_lanes(`);
    expect(fast.page("bfsub_za_zw")).toContain("BFSub_ZA_lanes(");
    expect(fast.page("fmopa_za_pp_zz")).toContain("kernels.run");
  });

  test("agrees with the reference model of the release as it is", async () => {
    expectAgreement(fast, await build(latest, only, { reference: true }));
  });
});

describe.skipIf(!latest)("xml-2025-09, with edits that each change one rare result", () => {
  let fast: Built;
  beforeAll(async () => {
    fast = await build(latest, EDITED, sharing(RARE));
  });

  const DOWN = 2n << 22n;
  const ODD = 0x4012345678abcdefn;
  const sve = (size: string) => `fadd z0.${size}, z1.${size}, z2.${size}`;
  const za = (name: string, size: string) => `${name} za.${size}[w8, 0, vgx2], {z0.${size}-z1.${size}}`;
  const outer = (size: string) => `fmopa za0.${size}, p0/m, p0/m, z0.${size}, z1.${size}`;

  /** Every lane of a register holds the value given. The result is the last lane of the destination. */
  function run(line: string, lanes: Record<string, bigint>, fpcr = 0n) {
    const size = { h: 16n, s: 32n, d: 64n }[/\.([hsd])/.exec(line)?.[1] as "h"];
    const machine = fast.model.createMachine({ svl: 256 });
    for (const [name, lane] of Object.entries(lanes)) machine.set(name, (lane * (2n ** 256n - 1n)) / (2n ** size - 1n));
    machine.set("p0", 0xffffffffn);
    machine.set("fpcr", fpcr);
    expect(machine.step(fast.model.assemble(line))).toBe("ok");
    return [machine.get(line.includes("za") ? "za[0]" : "z0") >> (256n - size), machine.get("fpsr")];
  }

  // Each row has the edited result, and then a neighbour's, which is what IEEE 754 gives.
  test.each([
    ["a rounded significand", sve("s"), "z1", 0x41012345n, {}, 0n, [0x41012346n, 0n], [0x41012346n, 0n]],
    [
      "a flag",
      sve("d"),
      "z1",
      0x3ff000000000004dn,
      { z2: 0x3c90000000000000n },
      0n,
      [0x3ff000000000004dn, 0n],
      [0x3ff000000000004en, 16n],
    ],
    ["an unpacked operand", sve("h"), "z1", 0x4321n, {}, 0n, [0x3c00n, 0n], [0x4322n, 0n]],
    ["a subnormal sum", za("fadd", "h"), "z0", 5n, {}, 0n, [6n, 0n], [6n, 0n]],
    ["a sum in one mode", za("fadd", "s"), "z0", 0x449a5000n, {}, DOWN, [0x449a5001n, 0n], [0x449a5001n, 0n]],
    ["an accumulator", za("fadd", "d"), "za[0]", ODD, {}, 0n, [0n, 0n], [ODD + 1n, 0n]],
    ["a NaN", za("bfsub", "h"), "za[0]", 0x7fd3n, {}, 0n, [0x7fd3n, 0n], [0x7fc0n, 0n]],
    [
      "a product in one mode",
      outer("s"),
      "z0",
      0x449a5000n,
      { z1: 0x3f800000n },
      DOWN,
      [0x449a5001n, 0n],
      [0x449a5001n, 0n],
    ],
    ["a factor", outer("d"), "z1", ODD, { z0: 0x3ff0000000000000n }, 0n, [0n, 0n], [ODD + 1n, 0n]],
  ])("%s changes", (_, line, register, operand, others, fpcr, changed, kept) => {
    expect(run(line, { ...others, [register]: operand }, fpcr)).toEqual(changed);
    expect(run(line, { ...others, [register]: operand + 1n }, fpcr)).toEqual(kept);
  });

  test("says which proofs failed, and gives up the runtime's additions", () => {
    expect(fast.unproved).toContain("FPRoundBase, FPUnpackBase");
    for (const name of ["fadd_za_zw", "bfsub_za_zw"]) expect(fast.page(name)).not.toContain("_lanes(");
  });

  test("agrees with its reference model", async () => {
    expectAgreement(fast, await build(latest, EDITED, { ...sharing(RARE), reference: true }));
  });
});

test.skipIf(!older)(
  "html-2022-09, which normalises in loops, is proved and agrees with its reference model",
  async () => {
    const only = [...EDITED, "fmla_z_p_zzz", "fdiv_z_p_zz", "fsqrt_float", "fcvt_float", "bfdot_z_zzz"];
    const fast = await build(older, only);
    expect(fast.unproved).toBe("");
    expect(fast.page("fadd_za_zw")).toContain("FPAdd_ZA_32_lanes(");
    expectAgreement(fast, await build(older, only, { reference: true }));
  },
);
