/** What a run found, as `--save` writes it and `--merge` reads it. */
import { createHash } from "node:crypto";
import { InputError } from "../../common/text/errors.js";
import { nameOf, readText } from "../../common/text/read.js";
import type { Answers } from "../cases/judging/needs.js";
import { Coverage, type CoverageData } from "../coverage/index.js";
import type { Model } from "../model/index.js";
import type { Profile } from "../model/profile.js";
import type { Known } from "./known.js";
import { Ledger, type LedgerData } from "./ledger.js";
import { encodingsNamed } from "./naming.js";
import type { Source } from "./plan.js";
import type { Survey } from "./survey.js";

/** What the shards of one run have in common. */
export interface Identity {
  readonly model: { readonly release: string; readonly inputHash: string; readonly reference: boolean };
  readonly source: Source;
  /** What the model ran as. */
  readonly profile?: Profile;
}

export interface RunRecord {
  readonly identity: Identity;
  /** Of how many shards the run is made, and which of them are in this record. */
  readonly shards: { readonly count: number; readonly done: readonly number[] };
  /** The peer's name. Shards on different machines may give different ones. */
  readonly peers: readonly string[];
  /** Why it ended before its last case, if it did. */
  readonly incomplete?: string;
  /** Summed over the shards. */
  readonly seconds: number;
  readonly ledger: LedgerData;
  readonly coverage?: CoverageData;
  readonly survey?: Survey;
  readonly known?: Known;
  /** The lasting answers that the peer gave. Only a settled record has them. */
  readonly answers?: Answers;
  /** What to call the other side, if not "peer". */
  readonly other?: string;
  /** More for the heading of a report. */
  readonly facts?: readonly (readonly [name: string, value: string])[];
}

/** Format 1 has no profile, survey, known differences or lasting answers. */
const FORMAT = 2;
const MISSING_SHOWN = 20;

export function modelOf({ info: { release, inputHash, reference } }: Model): Identity["model"] {
  return { release, inputHash, reference };
}

/** Throws a UsageError if `only` names what the model does not have. */
export function identityOf(source: Source, model: Model): Identity {
  if (source.kind === "generated") encodingsNamed(model, source.only);
  return { model: modelOf(model), source };
}

function digest(record: unknown): string {
  return createHash("sha256")
    .update(JSON.stringify(record ?? null))
    .digest("hex");
}

export function formatRecord(record: RunRecord): string {
  return `${JSON.stringify({ aslmodelDiff: FORMAT, sha256: digest(record), record })}\n`;
}

async function readRecord(file: string, model: Model): Promise<RunRecord & { format: unknown }> {
  const refuse = (cause: string): InputError => new InputError(`${nameOf(file)}: ${cause}`);
  let text = "";
  for await (const piece of readText(file)) text += piece;
  let saved: { aslmodelDiff?: unknown; sha256?: unknown; record?: unknown } | null;
  try {
    saved = JSON.parse(text);
  } catch {
    throw refuse("this is not a whole file from `diff --save`: it is not one JSON value");
  }
  if (saved?.aslmodelDiff === undefined) throw refuse("this is not a file from `diff --save`");
  if (saved.aslmodelDiff !== FORMAT && saved.aslmodelDiff !== 1) throw refuse("another version of aslmodel saved this");
  if (saved.sha256 !== digest(saved.record)) throw refuse("this was changed or damaged after `diff --save` wrote it");
  const record = saved.record as RunRecord;
  if (digest(record.identity.model) === digest(modelOf(model))) return { ...record, format: saved.aslmodelDiff };
  throw refuse(`this is a run of another model (${record.identity.model.release}): give that one with --model`);
}

/** What each shard of a run has the same of. */
const PARTS: readonly [string, (record: Omit<RunRecord, "ledger"> & { format: unknown }) => unknown][] = [
  ["the versions of aslmodel that saved them", ({ format }) => format],
  ["their cases or their numbers of shards", ({ identity, shards }) => [identity.source, shards.count]],
  ["their profiles, or the features of their peers", ({ identity }) => identity.profile],
  ["their known differences", ({ known = [] }) => known.map(({ place: _, example: __, ...rest }) => rest)],
];

/** Whether the coverage is of this build of the model, whose statements another version may have numbered otherwise. */
function isCoverageOf(coverage: Coverage, data: CoverageData | undefined): data is CoverageData {
  return data?.points === coverage.toJSON().points;
}

/** The saved shards of one run as one record. Coverage is kept only if each of them has it. */
export async function mergeRecords(files: readonly string[], model: Model): Promise<RunRecord> {
  const ledger = new Ledger();
  const coverage = new Coverage(model.core);
  const fileOfShard = new Map<number, string>();
  const records: (Omit<RunRecord, "ledger"> & { format: unknown })[] = [];
  for (const file of files) {
    const { ledger: data, ...record } = await readRecord(file, model);
    const first = records[0] ?? record;
    const differs = PARTS.find(([, part]) => digest(part(first)) !== digest(part(record)));
    if (differs) throw new InputError(`${file} and ${files[0]} are not of one run: ${differs[0]} differ`);
    for (const shard of record.shards.done) {
      const other = fileOfShard.get(shard);
      if (other !== undefined) throw new InputError(`${file} and ${other} both hold shard ${shard}`);
      fileOfShard.set(shard, file);
    }
    ledger.merge(data);
    if (record.coverage && isCoverageOf(coverage, record.coverage)) coverage.merge(record.coverage);
    // A shard that was cut short may not have finished its survey.
    const whole = records.find(({ incomplete }) => !incomplete);
    if (whole && !record.incomplete && digest(whole.survey?.absent) !== digest(record.survey?.absent)) {
      throw new InputError(`${file} is not of the same run as the others: its peer had other encodings`);
    }
    records.push(record);
  }
  const cutShort = records.filter(({ incomplete }) => incomplete);
  return {
    identity: records[0].identity,
    shards: { count: records[0].shards.count, done: [...fileOfShard.keys()].sort((a, b) => a - b) },
    peers: [...new Set(records.flatMap(({ peers }) => peers))],
    incomplete: cutShort.map(({ shards, incomplete }) => `shard ${shards.done}: ${incomplete}`).join("; ") || undefined,
    seconds: records.reduce((sum, { seconds }) => sum + seconds, 0),
    ledger: ledger.toJSON(),
    coverage: records.every((record) => isCoverageOf(coverage, record.coverage)) ? coverage.toJSON() : undefined,
    survey: (records.find(({ incomplete }) => !incomplete) ?? records[0]).survey,
    known: records[0].known,
  };
}

/** Says which shards the record lacks, if any. */
export function describeMissing({ shards: { count, done } }: RunRecord): string | undefined {
  const missing: number[] = [];
  for (let shard = 1; shard <= count && missing.length < MISSING_SHOWN; shard++) {
    if (!done.includes(shard)) missing.push(shard);
  }
  const more = count - done.length - missing.length;
  if (missing.length === 0) return undefined;
  return `of ${count} shards, these are missing: ${missing.join(", ")}${more > 0 ? ` and ${more} more` : ""}`;
}
