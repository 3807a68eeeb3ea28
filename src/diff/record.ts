/** What a run found, as `--save` writes it and `--merge` reads it. */
import { createHash } from "node:crypto";
import { InputError } from "../../common/text/errors.js";
import { nameOf, readText } from "../../common/text/read.js";
import type { Answers } from "../cases/judging/needs.js";
import type { CoverageData } from "../coverage/index.js";
import type { Model } from "../model/index.js";
import type { Profile } from "../model/profile.js";
import type { Known } from "./known.js";
import type { LedgerData } from "./ledger.js";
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

export function modelOf({ info: { release, inputHash, reference } }: Model): Identity["model"] {
  return { release, inputHash, reference };
}

/** Throws a UsageError if `only` names what the model does not have. */
export function identityOf(source: Source, model: Model): Identity {
  if (source.kind === "generated") encodingsNamed(model, source.only);
  return { model: modelOf(model), source };
}

export function digest(record: unknown): string {
  return createHash("sha256")
    .update(JSON.stringify(record ?? null))
    .digest("hex");
}

export function formatRecord(record: RunRecord): string {
  return `${JSON.stringify({ aslmodelDiff: FORMAT, sha256: digest(record), record })}\n`;
}

export type SavedRecord = RunRecord & { readonly format: unknown };

export async function readRecord(file: string, model: Model): Promise<SavedRecord> {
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
