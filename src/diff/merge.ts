/** Adds up the saved shards of one run. */
import { InputError } from "../../common/text/errors.js";
import { Coverage } from "../coverage/index.js";
import type { Model } from "../model/index.js";
import { Ledger } from "./ledger.js";
import { renumbered } from "./old-coverage.js";
import { digest, type RunRecord, readRecord, type SavedRecord } from "./record.js";

type Shard = Omit<SavedRecord, "ledger"> & { readonly file: string; readonly hasBegun: boolean };
type Part = readonly [what: string, of: (shard: Shard) => unknown];

const MISSING_SHOWN = 20;

/** What all shards of a run have in common. */
const PLANNED: readonly Part[] = [
  ["the versions of aslmodel that saved them", ({ format }) => format],
  ["their cases or their numbers of shards", ({ identity, shards }) => [identity.source, shards.count]],
  ["their known differences", ({ known = [] }) => known.map(({ place: _place, example: _example, ...rest }) => rest)],
];

/** The same, of those that were not stopped before their first case. */
const FOUND: readonly Part[] = [
  ["their profiles, or the features of their peers,", ({ identity }) => identity.profile],
  ["the encodings that their peers have", ({ survey }) => survey?.absent],
];

function checkAlike(shard: Shard, other: Shard | undefined, parts: readonly Part[]): void {
  const differs = other && parts.find(([, of]) => digest(of(shard)) !== digest(of(other)));
  if (differs) throw new InputError(`${shard.file} and ${other.file} are not of one run: ${differs[0]} differ`);
}

/** Coverage is kept only if each shard has it, for statements numbered as this model's are. */
export async function mergeRecords(files: readonly string[], model: Model): Promise<RunRecord> {
  const ledger = new Ledger();
  let coverage: Coverage | undefined = new Coverage(model.core);
  const { points } = coverage.toJSON();
  const fileOfShard = new Map<number, string>();
  const saved: Shard[] = [];
  let begun: Shard | undefined;
  for (const file of files) {
    const { ledger: data, ...record } = await readRecord(file, model);
    const shard = { ...record, file, hasBegun: !record.incomplete || data.counts.length > 0 };
    checkAlike(shard, saved[0], PLANNED);
    if (shard.hasBegun) {
      checkAlike(shard, begun, FOUND);
      begun ??= shard;
    }
    for (const index of record.shards.done) {
      const other = fileOfShard.get(index);
      if (other !== undefined) throw new InputError(`${file} and ${other} both hold shard ${index}`);
      fileOfShard.set(index, file);
    }
    ledger.merge(data);
    const given = record.coverage;
    const reached = given && (given.points === points ? given : renumbered(given, model.points(), points));
    if (reached) coverage?.merge(reached);
    else coverage = undefined;
    saved.push(shard);
  }
  const { identity, survey, known, shards } = begun ?? saved[0];
  const cutShort = saved.flatMap(({ shards: { done }, incomplete }) =>
    incomplete ? `shard ${done}: ${incomplete}` : [],
  );
  return {
    identity,
    shards: { count: shards.count, done: [...fileOfShard.keys()].sort((a, b) => a - b) },
    peers: [...new Set(saved.flatMap(({ peers }) => peers))],
    incomplete: cutShort.join("; ") || undefined,
    seconds: saved.reduce((sum, { seconds }) => sum + seconds, 0),
    ledger: ledger.toJSON(),
    coverage: coverage?.toJSON(),
    survey,
    known,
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
