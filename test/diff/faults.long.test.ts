/** The inputs of test/fixtures/faults, and other devices that only a model of Arm's SME can judge. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { loadModel } from "../../src/model/index.js";
import { expectSameVerdicts } from "../cases/both-readers.js";
import { commandLine } from "../peers/support.js";
import { aslmodel, findProgram, fixture, LIBRARY_URL, ROOT, release, smeModel, tempDir } from "../support/index.js";
import { diff } from "./support.js";

const python = findProgram("python3");

describe.skipIf(!release("xml-2025-09"))("with a model of SME", () => {
  let model: string;
  beforeAll(async () => {
    model = await smeModel();
  });

  test.each([
    ["sp-alignment", 1, /:2: mismatch.*needs SPAlignmentChecked = false.*:1 needs SPAlignmentChecked = true/s],
    ["impossible-features", 0, /^3 cases: 3 passed\n$/],
    ["reserved-fpmr", 0, /^allowed: 1 case where Unpredictable_FPMR_F8S1 = E5M2/],
    ["partial-load", 0, /^allowed: 1 case where MemoryAfterFault/],
  ])("check of %s.jsonl exits %i", (name, status, text) => {
    const run = aslmodel(["check", "--model", model, fixture(`faults/${name}.jsonl`)]);
    expect(run).toMatchObject({ status, stdout: expect.stringMatching(text) });
  });

  test("both of check's readers give the same verdicts where there are open choices", async () => {
    expectSameVerdicts(await loadModel(model), {}, ["ldr_za_ri", "st1w_za_p_rrr", "f1cvt_mz2_z8"], 900);
  });

  describe.skipIf(!python)("a peer with four encodings", () => {
    const peer = (bug: string) => `BUG=${bug} ${commandLine(python as string, fixture("faults/partial-peer.py"))}`;
    const FEW = [
      "--only",
      "smops_za_pp_zz,zero_za_i,ld1w_za_p_rrr,st1w_za_p_rrr",
      "--count",
      "450",
      "--svl",
      "128,256",
    ];
    const run = (command: string, ...options: string[]) =>
      diff("--model", model, "--against-command", command, "-j", "1", ...options);

    test("is tested on those, and its wrong negation is found", () => {
      const { status, stdout } = run(peer("neg"));
      expect(stdout).toMatch(/^mismatch: smops_za_pp_zz_32: /);
      expect([status, stdout]).toEqual([
        1,
        expect.stringMatching(/compared: 4 of the model's 838 encodings, with 250 cases each/),
      ]);
    });

    test("is failed for a vertical load, and passes with no bug", () => {
      expect(run(peer("vert"), ...FEW, "--seed", "2")).toMatchObject({
        status: 1,
        stdout: expect.stringMatching(/^mismatch: ld1w_za_p_rrr_: an old value left in place of zero in ZA/),
      });
      expect(run(peer(""), ...FEW, "--seed", "3").status).toBe(0);
    });

    test("that is slow to start is started twice", () => {
      const log = join(tempDir(), "starts");
      const command = `echo start >> ${commandLine(log)}; sleep 2.2; ${peer("neg")}`;
      expect(run(command, "--only", "smops_za_pp_zz_32", "--count", "20").status).toBe(1);
      expect(readFileSync(log, "utf8")).toBe("start\nstart\n");
    });
  });

  describe("a model with other answers, as a peer,", () => {
    const run = (mood: string, ...options: string[]) => {
      const peer = commandLine(process.execPath, join(ROOT, "test/diff/answering-peer.mjs"), LIBRARY_URL, model, mood);
      return diff(
        "--model",
        model,
        "--against-command",
        peer,
        "--only",
        "ldr_za_ri",
        "--svl",
        "128",
        "-j",
        "1",
        ...options,
      );
    };

    test("passes, and its answers are saved as a profile", () => {
      const profile = join(tempDir(), "device.json");
      const { status, stdout } = run("steady", "--save-profile", profile);
      expect([status, stdout]).toEqual([
        0,
        expect.stringContaining('as a profile: {"choices":{"SPAlignmentChecked":false}}'),
      ]);
      expect(JSON.parse(readFileSync(profile, "utf8"))).toEqual({ choices: { SPAlignmentChecked: false } });
    });

    test("fails if they change from case to case, and check finds the same in its two cases", () => {
      const out = join(tempDir(), "findings.jsonl");
      const { status, stdout } = run("fickle", "--out", out);
      expect([status, stdout]).toEqual([1, expect.stringContaining("more than one answer to SPAlignmentChecked")]);
      expect(aslmodel(["check", "--model", model, out]).stdout).toContain("keeps one answer for its whole run");
    });
  });
});
