/** The options through which `check` and `diff` hand back their findings. */
import { checkOutputs, writeWhole } from "../diff/files.js";
import type { About, Findings } from "../diff/findings.js";
import type { Known } from "../diff/known.js";
import type { RunRecord } from "../diff/record.js";
import type { Model } from "../model/index.js";
import type { Values } from "./command.js";

export const FINDING_OPTIONS = {
  known: {
    value: "FILE",
    multiple: true,
    help: "Set aside the differences that FILE lists; `qemu` is the shipped list",
  },
  out: { value: "FILE", help: "Write a case for each finding, for `check`, `run --case`, `diff --cases` and --known" },
  report: { value: "FILE.html", help: "Write the results and findings as one page" },
  junit: { value: "FILE", help: "Write the results as JUnit XML" },
  "save-profile": { value: "FILE", help: "Write the device's profile, with the answers that it gave to open choices" },
} as const;

export type FindingOptions = Partial<Values<typeof FINDING_OPTIONS>> & {
  readonly save?: string;
  readonly profile?: string;
};

export interface FindingFiles {
  readonly known: Known;
  /** Writes each file that was asked for. */
  write(findings: Findings, about: About): Promise<void>;
  /** The same from a settled record. `missing` is as for a report. */
  writeRecord(record: RunRecord, missing?: ReadonlyMap<string, string>): Promise<void>;
}

/** Reads the known differences, and makes sure before the run that its files can be written. */
export async function openFindings(
  options: FindingOptions,
  model: Model,
  inputs: readonly string[],
): Promise<FindingFiles> {
  const { out, report, junit, save, profile, known: lists = [], "save-profile": saveProfile } = options;
  const read = [...inputs, ...lists, ...(profile === undefined ? [] : [profile])];
  checkOutputs({ out, report, junit, save, "save-profile": saveProfile }, read);
  const known = lists.length > 0 ? await (await import("../diff/known.js")).readKnown(lists, model) : [];

  async function writeRecord(record: RunRecord, missing?: ReadonlyMap<string, string>): Promise<void> {
    if ([out, report, junit, saveProfile].every((file) => file === undefined)) return;
    const [{ replayLines, reportOf }, { profileOf }, { renderHtml, renderJUnit }] = await Promise.all([
      import("../diff/report.js"),
      import("../diff/settle.js"),
      import("../report/index.js"),
    ]);
    if (out !== undefined) writeWhole(out, replayLines(record));
    if (saveProfile !== undefined) writeWhole(saveProfile, `${JSON.stringify(profileOf(record), null, 2)}\n`);
    if (report !== undefined) writeWhole(report, renderHtml(reportOf(record, model, missing)));
    if (junit !== undefined) writeWhole(junit, renderJUnit(reportOf(record, model, missing)));
  }
  return { known, writeRecord, write: (findings, about) => writeRecord(findings.record(about)) };
}
