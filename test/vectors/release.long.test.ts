import { beforeAll, describe, expect, it } from "vitest";
import { loadModel } from "../../src/model/index.js";
import { aslmodel, release, smeModel } from "../support/index.js";
import { distinct, generate } from "./support.js";

describe.skipIf(!release("xml-2025-09"))("vectors for SME in xml-2025-09", () => {
  let run: ReturnType<typeof generate>;
  beforeAll(async () => {
    run = generate(await loadModel(await smeModel()), 838 * 10, { svl: [128, 256, 512] });
  });

  it("reach at least 95% of the statements in its pages", () => {
    const { reached, reachable } = run.coverage.total.statements;
    expect(reachable).toBeGreaterThan(10_000);
    expect(reached / reachable).toBeGreaterThanOrEqual(0.95);
  });

  it("run every encoding, loads and stores too", () => {
    const ran = run.cases.filter(({ outcome }) => outcome === "ok");
    const running = new Set(ran.map(({ encoding }) => encoding));
    const others = run.cases.map(({ encoding }) => encoding).filter((encoding) => !running.has(encoding));
    // These two are UNDEFINED outside Debug state.
    expect(distinct(others)).toEqual(["movt_r_zt_", "movt_zt_r_"]);
    expect(running.size).toBe(836);
    expect(ran.filter(({ final }) => final.mem).length).toBeGreaterThan(100);
  });

  it("have the same results with --reference", async () => {
    const models = ["--model", await smeModel(), "--against-model", await smeModel("xml-2025-09", { reference: true })];
    const { status, stdout } = aslmodel(["diff", ...models, "--count", "1676", "--svl", "128", "--jobs", "1"]);
    expect(stdout).toContain("1,676 agreed");
    expect(status).toBe(0);
  });
});
