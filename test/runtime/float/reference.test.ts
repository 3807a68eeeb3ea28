/** What generator/tuned/verified.ts rests on: each tuned function against each release's own definition. */
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { compile } from "../../../generator/compile.js";
import { readSpec } from "../../../generator/read/index.js";
import { VERIFIED } from "../../../generator/tuned/verified.js";
import { loadModel } from "../../../src/model/load.js";
import { aslmodel } from "../../support/cli.js";
import { tempDir } from "../../support/paths.js";
import { release } from "../../support/tools.js";
import { answers, operandWidths, seed, signature, widthOf } from "./calls.js";
import { AH, EBF, FIZ } from "./exact.js";
import { edgyCalls, ordinaryCalls, tieCalls } from "./inputs.js";
import { probesFor, runProbe } from "./probes.js";
import { ruleFor } from "./rules.js";

const RUNS = Number(process.env.FLOAT_RUNS ?? 300);
const RELEASES = ["xml-2025-09", "html-2025-09", "html-2022-09"];

/** The features that are off, and the bits of FPCR that then read as zero. */
const MACHINES = [
  { without: [], absent: 0 },
  { without: [], absent: 0 },
  { without: ["FEAT_AFP"], absent: FIZ | AH },
  { without: ["FEAT_EBF16"], absent: EBF },
];

const seen = new Map<string, string[]>();
const listed = Object.entries(VERIFIED).flatMap(([name, prints = []]) => prints.map((print) => `${name} ${print}`));

for (const name of RELEASES) {
  const folder = release(name) as string;

  describe.skipIf(!folder)(name, () => {
    let probes: Awaited<ReturnType<typeof probesFor>>;
    let model: Awaited<ReturnType<typeof loadModel>>;

    beforeAll(async () => {
      probes = await probesFor(folder);
      const pages = tempDir(Object.fromEntries(probes.map(({ page, text }) => [`${page}.asl`, text])));
      const only = probes.map(({ page }) => page);
      const out = tempDir();
      const run = aslmodel(["generate", folder, pages, "--only", only.join(), "--reference", "--out", out]);
      expect(run.status, run.stderr).toBe(0);
      model = await loadModel(out);
      const { fingerprints } = compile(await readSpec([folder, pages], { only }), { reference: false });
      seen.set(
        name,
        fingerprints.map((each) => `${each.name} ${each.print}`),
      );
    });

    test("each tuned function agrees with the definition, in its result and in FPSR", { timeout: 0 }, () => {
      const machines = MACHINES.map(({ without }) => model.createMachine({ svl: 128, without }));
      // Older definitions normalise one bit at a time, so a scale of 2^63 would never end.
      const reach = name.includes("2022") ? 2200 : 2 ** 62;
      for (const { entry } of probes) {
        const widths = operandWidths(entry);
        const { operands } = ruleFor(entry.name, widthOf(entry.result), widths);
        const edges = edgyCalls(operands, widths);
        const ties = tieCalls(entry.name, operands, widths) ?? edges;
        const calls = fc.oneof(edges, edges, edges, ties, ordinaryCalls(operands, widths));
        let answered = 0;
        const property = fc.property(calls, fc.noBias(fc.nat(MACHINES.length - 1)), (drawn, which) => {
          const call = { ...drawn, integer: Math.max(-reach, Math.min(drawn.integer, reach)) };
          const found = answers(entry, { ...call, fpcr: call.fpcr & ~MACHINES[which].absent });
          const given = found.filter(({ result }) => result !== undefined);
          if (given.length === 0) return;
          const expected = runProbe(machines[which], entry, call);
          for (const each of given) expect(each, signature(entry)).toEqual(expected);
          answered++;
        });
        fc.assert(property, { seed, numRuns: RUNS });
        expect(answered, signature(entry)).toBeGreaterThan(RUNS / 4);
      }
    });

    test("each definition's fingerprint is listed as verified", () => {
      expect(seen.get(name)?.length).toBeGreaterThan(20);
      expect(
        seen
          .get(name)
          ?.filter((print) => !listed.includes(print))
          .sort(),
      ).toEqual([]);
    });
  });
}

test.skipIf(!RELEASES.every(release))("no other fingerprint is listed", () => {
  expect(new Set(listed)).toEqual(new Set([...seen.values()].flat()));
});
