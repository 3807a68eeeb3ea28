import { beforeAll, describe, expect, it } from "vitest";
import { loadModel } from "../../src/model/index.js";
import { drawCases } from "../../src/vectors/index.js";
import { release, wholeModel } from "../support/index.js";
import { distinct } from "./support.js";

describe.skipIf(!release("xml-2025-09"))("vectors for all of xml-2025-09", () => {
  let model: Awaited<ReturnType<typeof loadModel>>;
  let all: ReturnType<typeof draw>;
  const NAMES = [
    ...["CBZ_64_compbranch", "BLR_64_branch_reg", "LDR_64_loadlit", "CASP_CP64_comswappr", "LDAR_LR64_ldstord"],
    ...["CPYP_CPY_memcms", "MRS_RS_systemmove", "MSR_SI_pstate", "SYS_CR_systeminstrs", "SVC_EX_exception"],
    ...["ldff1w_z_p_br_u32", "ld1w_z_p_bz_s_x32_scaled", "st1d_z_p_ai_d", "FADD_D_floatdp2", "ADD_asimdsame_only"],
  ];
  const draw = (count: number, options = {}) => [
    ...drawCases(model, { seed: 1, count: count * NAMES.length, encodings: NAMES, ...options }),
  ];
  const of = (name: string) => all.filter(({ encoding, unallocated }) => encoding.startsWith(name) && !unallocated);
  const ran = (name: string) => of(name).filter(({ outcome }) => outcome === "ok");
  const operands = (name: string, pattern: RegExp) =>
    distinct(ran(name).flatMap(({ asm }) => pattern.exec(asm.toLowerCase())?.[1] ?? []));
  beforeAll(async () => {
    model = await loadModel(await wholeModel());
    all = draw(200);
  });

  it("often run, at addresses that a process can have", () => {
    expect(NAMES.filter((name) => ran(name).length < 60)).toEqual(["SVC_EX_exception"]);
    expect(distinct(of("SVC").map(({ outcome }) => outcome))).toEqual(["exception"]);
    const addresses = all.flatMap(({ initial }) => Object.keys(initial.mem ?? {}).map(BigInt));
    expect(addresses.filter((address) => address < 0x10000n || address >> 36n)).toEqual([]);
  });

  it("branch both ways from a pc, and never to the branch itself", () => {
    const steps = ran("CBZ").map(({ initial, final }) => BigInt(final.pc) - BigInt(initial.pc));
    expect(
      distinct(steps.map((step) => (step === 4n ? "on" : step > 0n ? "forward" : step < 0n ? "back" : "itself"))),
    ).toEqual(["back", "forward", "on"]);
  });

  it("stop a first-fault load at the edge of a page", () => {
    const stopped = ran("ldff1w").filter(({ final }) => final.ffr);
    expect(stopped.length).toBeGreaterThan(10);
    const endsAtEdge = ([address, bytes]) => (Number(address) + bytes.length / 2) % 0x10000 === 0;
    expect(stopped.filter(({ initial }) => Object.entries(initial.mem ?? {}).some(endsAtEdge)).length).toBeGreaterThan(
      5,
    );
  });

  it("let a comparison with memory succeed and fail", () => {
    const stored = ran("CASP").filter(({ final }) => final.mem).length;
    expect(Math.min(stored, ran("CASP").length - stored)).toBeGreaterThan(10);
  });

  it("map the memory of a misaligned access, so that only the check of alignment can stop it", () => {
    const misaligned = of("LDAR").filter(({ detail }) => /misaligned/.test(detail));
    expect(misaligned.filter(({ initial }) => initial.mem).length).toBeGreaterThan(
      Math.max(10, misaligned.length * 0.8),
    );
  });

  it("map all that a copy's prologue may copy", () => {
    expect(ran("CPYP").filter(({ initial }) => initial.mem).length).toBeGreaterThan(30);
  });

  it("find the few system registers and operations that EL0 can reach", () => {
    const registers = ["nzcv", "fpcr", "fpsr", "fpmr", "svcr", "tpidr_el0", "tpidr2_el0", "dczid_el0", "cntvct_el0"];
    expect(operands("MRS", /, (\w+)$/)).toEqual(expect.arrayContaining(registers));
    expect(operands("SYS", /^dc (\w+)/)).toContain("zva");
    const switches = ran("MSR_SI").filter(({ vl, final }) => vl && final.fpsr);
    expect(operands("MSR_SI", /^(sm\w+)/)).toEqual(["smstart", "smstop"]);
    expect(switches.length).toBeGreaterThan(0);
  });

  it("run Advanced SIMD in and out of streaming mode", () => {
    expect(distinct(ran("ADD_asimd").map(({ initial }) => initial.svcr ?? "0x3"))).toHaveLength(4);
  });

  it("have unallocated words, one bit from their encoding", () => {
    const unallocated = all.filter((testCase) => testCase.unallocated);
    expect(unallocated.length).toBeGreaterThan(all.length / 50);
    for (const { word, encoding, outcome } of unallocated) {
      const near = Array.from({ length: 32 }, (_, bit) => model.encodingOf((Number(word) ^ (1 << bit)) >>> 0)?.name);
      expect([outcome, near.includes(encoding)]).toEqual(["undefined", true]);
    }
  });

  it("switch off no feature without those that need it, and its state", () => {
    const lacking = (feature: string) => all.filter(({ without }) => without?.includes(feature));
    expect(Math.min(lacking("FEAT_SME").length, lacking("FEAT_SVE").length)).toBeGreaterThan(5);
    for (const { without, initial } of lacking("FEAT_SME"))
      expect([without.includes("FEAT_SME2"), initial.svcr]).toEqual([true, "0x0"]);
    for (const { without, svl, vl = svl } of lacking("FEAT_SVE"))
      expect([without.includes("FEAT_SVE2"), vl]).toEqual([true, 128]);
  });

  it("keep to a device with neither SVE nor SME", () => {
    const cases = draw(20, { profile: { without: ["FEAT_SVE", "FEAT_SME", "FEAT_AFP", "FEAT_FPMR"] } });
    const listed = distinct(
      cases.flatMap(({ initial }) => Object.keys(initial).map((name) => name.replace(/\d+$/, ""))),
    );
    expect(listed).toEqual(["fpcr", "fpsr", "mem", "nzcv", "pc", "sp", "svcr", "tpidr_el", "x", "z"]);
    expect(
      distinct(cases.map(({ svl, vl, initial }) => `${svl} ${vl} ${initial.svcr} ${Number(initial.fpcr ?? 0) & 7}`)),
    ).toEqual(["128 undefined 0x0 0"]);
  });
});
