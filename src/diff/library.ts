/** `aslmodel diff` for a program. */
import { availableParallelism } from "node:os";
import { UsageError } from "../../runtime/outcome.js";
import { loadModel } from "../model/index.js";
import { type Profile, validateProfile } from "../model/profile.js";
import type { PeerSpec } from "../peers/index.js";
import { type Counts, totalOf } from "../report/counts.js";
import type { Report } from "../report/index.js";
import { type Shard, WHOLE_RUN } from "../vectors/index.js";
import { runCampaign } from "./campaign.js";
import { readKnown } from "./known.js";
import { encodingsNamed } from "./naming.js";
import { DEFAULT_BATCH, DEFAULT_COUNT, DEFAULT_SECONDS, type Plan, peerSpecOf } from "./plan.js";
import { reportOf } from "./report.js";
import { missingOf } from "./scope.js";
import { conclusionOf, profileOf, settle } from "./settle.js";

/** Each is the option of the command with the same name. */
export interface DiffOptions {
  /** The model's folder, which each thread loads. By default, the bundled model. */
  readonly model?: string;
  readonly against?: "qemu" | "hardware";
  readonly againstCommand?: string;
  readonly againstModel?: string;
  readonly qemu?: string;
  readonly qemuCpu?: string;
  readonly via?: string;
  readonly profile?: Profile;
  readonly seed?: number;
  readonly count?: number;
  readonly only?: readonly string[];
  readonly svl?: readonly number[];
  /** Files of cases, to run in place of generated ones. */
  readonly cases?: readonly string[];
  /** Files of known differences. */
  readonly known?: readonly string[];
  readonly require?: readonly string[];
  readonly shard?: Shard;
  readonly jobs?: number;
  readonly batch?: number;
  readonly timeout?: number;
  readonly coverage?: boolean;
  /** By default, true. */
  readonly shrink?: boolean;
  readonly failFast?: boolean;
  readonly keepGoing?: boolean;
  /** Ends the run early, with what has been found so far. */
  readonly signal?: AbortSignal;
  onProgress?(cases: number, findings: number): void;
}

export interface DiffResult extends Report {
  /** Whether the command would exit 0. */
  readonly passed: boolean;
  readonly total: Counts;
  /** The peer's profile, with the answers that it gave. */
  readonly profile: Profile;
}

function whole(name: string, value: number, least: number): number {
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw new UsageError(`${name} takes a whole number of at least ${least}, not ${String(value)}`);
}

export async function diff(options: DiffOptions): Promise<DiffResult> {
  const model = await loadModel(options.model);
  const { seed = 1, count = DEFAULT_COUNT, only = [], svl = [], cases = [], timeout = DEFAULT_SECONDS } = options;
  for (const name of ["only", "svl", "cases", "known", "require"] as const) {
    if (!Array.isArray(options[name] ?? [])) throw new UsageError(`${name} takes an array`);
  }
  if (!(timeout > 0 && timeout <= 1e6)) throw new UsageError("timeout takes a number of seconds, up to a million");
  if (options.require?.length) encodingsNamed(model, options.require, "require");
  const profile = options.profile && validateProfile(options.profile, model);
  const peer: PeerSpec = peerSpecOf(options, profile);
  const plan: Plan = {
    model: options.model,
    peer,
    profile,
    known: await readKnown(options.known ?? [], model),
    source:
      cases.length > 0
        ? { kind: "files", files: cases }
        : { kind: "generated", seed: whole("seed", seed, 0), count: whole("count", count, 1), only, svl },
    shard: options.shard ?? WHOLE_RUN,
    jobs: whole("jobs", options.jobs ?? availableParallelism(), 1),
    batch: whole("batch", options.batch ?? DEFAULT_BATCH, 1),
    seconds: timeout,
    coverage: options.coverage ?? false,
    shrink: options.shrink ?? true,
    failFast: options.failFast ?? false,
    keepGoing: options.keepGoing ?? false,
  };
  const { signal = new AbortController().signal, onProgress = (): void => {} } = options;
  signal.throwIfAborted();
  const record = settle(await runCampaign(plan, model, { signal, onProgress }), model);
  const missing = missingOf(record, model, options.require ?? []);
  const report = reportOf(record, model, missing);
  const passed = conclusionOf(record, missing) === "passed";
  return { ...report, passed, total: totalOf(report.encodings), profile: profileOf(record) };
}
