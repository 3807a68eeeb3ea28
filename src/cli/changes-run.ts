/** Builds a model of each spec, for the encodings that changed, and runs them against each other. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Affected } from "../../generator/changes/change.js";
import { generate } from "../../generator/index.js";
import type { ReadOptions } from "../../generator/read/index.js";
import { type Behaviour, compareBehaviour, notRun } from "../changes/behaviour.js";
import { describeOthers, explainDiffering, summariseBehaviour } from "../changes/describe.js";
import { loadModel } from "../model/load.js";
import type { Model } from "../model/model.js";
import { Progress } from "./progress.js";

/** Of the encodings that only use a changed shared name, this many are run unless all are asked for. */
export const MAX_USERS = 40;

export interface Side extends ReadOptions {
  readonly path: string;
}

export interface Ran {
  readonly behaviour: readonly Behaviour[];
  readonly summary: readonly string[];
  readonly differing: readonly (readonly [heading: string, lines: readonly string[]])[];
  readonly others: readonly string[];
}

export interface RunOptions {
  readonly seed: number;
  readonly count: number;
  readonly all: boolean;
  onNote(note: string): void;
}

export async function runChanged(
  sides: readonly Side[],
  affected: readonly Affected[],
  options: RunOptions,
): Promise<Ran> {
  const own = affected.filter(({ through }) => !through).length;
  const subjects = options.all ? affected : affected.slice(0, own + MAX_USERS);
  const rest = affected
    .slice(subjects.length)
    .map((one) => notRun(one, "they only use changed shared pseudocode, and --all runs them"));
  const folder = mkdtempSync(join(tmpdir(), "aslmodel-"));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  const interrupt = (): never => process.exit(130);
  process.once("exit", remove).once("SIGINT", interrupt);
  const bar = new Progress("running");
  try {
    const buildSide = (
      side: "old" | "new",
      { path, ...reading }: Side,
      names: readonly string[],
    ): Promise<Model | string> =>
      build(path, { ...reading, only: names.map((name) => `encoding:${name}`) }, join(folder, side), side, options);
    const failed = (reason: string): Ran => described([...subjects.map((one) => notRun(one, reason)), ...rest]);
    const older = await buildSide(
      "old",
      sides[0],
      subjects.map(({ oldName }) => oldName),
    );
    if (typeof older === "string") return failed(older);
    const built = new Set(older.info.encodings.map(({ name }) => name));
    const newer = await buildSide(
      "new",
      sides[1],
      subjects.flatMap(({ name, oldName }) => (built.has(oldName) ? name : [])),
    );
    if (typeof newer === "string") return failed(newer);
    const onProgress = (done: number, total: number, name: string): void => bar.update(done, total, name);
    return described([...(await compareBehaviour(older, newer, subjects, { ...options, onProgress })), ...rest], newer);
  } finally {
    bar.clear();
    process.off("exit", remove).off("SIGINT", interrupt);
    remove();
  }
}

function described(behaviour: readonly Behaviour[], model?: Model): Ran {
  const differing = model ? explainDiffering(behaviour, model) : [];
  return { behaviour, summary: summariseBehaviour(behaviour), differing, others: describeOthers(behaviour) };
}

/** The model, or why there is none. */
async function build(
  path: string,
  reading: ReadOptions,
  out: string,
  side: string,
  { onNote }: RunOptions,
): Promise<Model | string> {
  const bar = new Progress(`building the ${side} spec`);
  try {
    await generate([path], {
      ...reading,
      out,
      onNote(note) {
        bar.clear();
        onNote(`the ${side} spec: ${note}`);
      },
      onProgress: (_, ...progress) => bar.update(...progress),
    });
    return await loadModel(out);
  } catch (error) {
    const { name, message } = error as Error;
    if (name !== "SpecError" && name !== "UsageError") throw error;
    const [first, second = first] = message.split("\n");
    return `the ${side} spec could not be built: ${(first.includes(out) ? second : first).trim()}`;
  } finally {
    bar.clear();
  }
}
