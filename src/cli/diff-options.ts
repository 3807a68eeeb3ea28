/** The options of `diff`, and the plan that they describe. */

import { availableParallelism } from "node:os";
import { ONLY_HELP } from "../../common/select.js";
import { UsageError } from "../../runtime/outcome.js";
import type { Known } from "../diff/known.js";
import { DEFAULT_BATCH, DEFAULT_COUNT, DEFAULT_SECONDS, type Plan, peerSpecOf, type Source } from "../diff/plan.js";
import type { Profile } from "../model/profile.js";
import { DEFAULT_CPU, DEFAULT_QEMU, type PeerSpec } from "../peers/index.js";
import { parseShard, WHOLE_RUN } from "../vectors/index.js";
import { integerOption, listOption, MODEL_OPTION, PROFILE_OPTION, type Values } from "./command.js";
import { FINDING_OPTIONS } from "./findings.js";
import { PROGRAM_OPTIONS } from "./program-options.js";

/** Those that say what to run, which `--merge` therefore refuses. */
const RUN_OPTIONS = {
  against: { value: "qemu|hardware", help: "Test QEMU in user mode, or an AArch64 Linux machine with SME" },
  "against-command": { value: "CMD", help: "Test a program that behaves as `eval` does; a shell runs CMD" },
  "against-model": { value: "DIR", help: "Test another generated model" },
  qemu: { value: "FILE", help: `QEMU's program (default: $QEMU, or ${DEFAULT_QEMU} on PATH)` },
  "qemu-cpu": { value: "CPU", help: `QEMU's -cpu, such as max,sme_fa64=off or neoverse-n1 (default ${DEFAULT_CPU})` },
  via: { value: "PREFIX", help: "Start QEMU or the hardware's harness through PREFIX, such as 'ssh board'" },
  profile: PROFILE_OPTION,
  seed: { value: "N", help: "The seed (default 1)" },
  count: { value: "N", help: "How many cases; the peer's encodings take turns (default 1000)" },
  only: { value: "NAME,...", multiple: true, help: ONLY_HELP },
  svl: { value: "BITS,...", multiple: true, help: "Only these streaming vector lengths" },
  cases: { value: "FILE", multiple: true, help: "Run the cases in FILE, not generated ones" },
  program: { value: "FILE", help: "Run a static Linux program, with the ARGs after --, up to the first difference" },
  ...PROGRAM_OPTIONS,
  shard: { value: "I/N", help: "Only part I of N; --save each part, then --merge them" },
  jobs: { value: "N", short: "j", help: "How many worker threads, each with its own peer (default: one a core)" },
  batch: { value: "N", help: "The most cases that the peer is given at a time (default 1000)" },
  timeout: { value: "SECONDS", help: "How long the peer may go without answering (default 10)" },
  "no-shrink": { help: "Report each finding's case as it was generated" },
  "fail-fast": { help: "Start no more cases after the first mismatch or failure" },
  "keep-going": { help: "Go on however often the peer crashes or hangs" },
} as const;

export const OPTIONS = {
  ...RUN_OPTIONS,
  model: MODEL_OPTION,
  ...FINDING_OPTIONS,
  require: {
    value: "NAME,...",
    multiple: true,
    help: "Fail if the peer lacks one of these; the names are as for --only",
  },
  save: { value: "FILE", help: "Write the whole run's results, for --merge" },
  merge: { help: "Run nothing, but add up the FILEs that --save wrote" },
  coverage: { help: "Report which statements and branches of the ASL the compared cases reached" },
  full: { help: "Explain every finding and every lane, and the allowed differences too" },
} as const;

export type DiffOptions = Values<typeof OPTIONS>;

/** The first of `names` that was given. */
function givenOf(options: DiffOptions, names: readonly string[]): string | undefined {
  return names.find((name) => {
    const value = options[name as keyof DiffOptions];
    return Array.isArray(value) ? value.length > 0 : value !== undefined && value !== false;
  });
}

export function checkMerge(options: DiffOptions, files: readonly string[]): void {
  const given = givenOf(options, Object.keys(RUN_OPTIONS));
  if (given) throw new UsageError(`--merge runs no cases, so it takes no --${given}`);
  if (files.length === 0) throw new UsageError("--merge needs the files that --save wrote");
}

export function checkProgramRun(options: DiffOptions): void {
  const given = givenOf(options, ["via", "count", "only", "cases", "shard", "require", "save", "merge", "coverage"]);
  if (given) throw new UsageError(`--${given} does not go with --program`);
}

export function secondsOf(options: DiffOptions): number {
  const seconds = Number(options.timeout ?? DEFAULT_SECONDS);
  if (!(seconds > 0 && seconds <= 1e6)) {
    throw new UsageError(
      `--timeout takes a number of seconds, up to a million, not ${JSON.stringify(options.timeout)}`,
    );
  }
  return seconds;
}

export function planOf(options: DiffOptions, profile: Profile | undefined, known: Known): Plan {
  const given = givenOf(options, Object.keys(PROGRAM_OPTIONS));
  if (given) throw new UsageError(`--${given} goes with --program`);
  return {
    model: options.model,
    peer: peerOf(options, profile),
    profile,
    known,
    source: sourceOf(options),
    shard: options.shard === undefined ? WHOLE_RUN : parseShard(options.shard),
    jobs: options.jobs === undefined ? availableParallelism() : integerOption("jobs", options.jobs, 1, 1024),
    batch: integerOption("batch", options.batch ?? `${DEFAULT_BATCH}`, 1),
    seconds: secondsOf(options),
    coverage: options.coverage || options.report !== undefined,
    shrink: !options["no-shrink"],
    failFast: options["fail-fast"],
    keepGoing: options["keep-going"],
  };
}

export function peerOf(options: DiffOptions, profile?: Profile): PeerSpec {
  const { "against-command": againstCommand, "against-model": againstModel, "qemu-cpu": qemuCpu } = options;
  return peerSpecOf({ ...options, againstCommand, againstModel, qemuCpu }, profile);
}

function sourceOf(options: DiffOptions): Source {
  if (options.cases.length > 0) {
    const given = givenOf(options, ["seed", "count", "only", "svl"]);
    if (given) throw new UsageError(`--${given} is for generated cases, so it does not go with --cases`);
    return { kind: "files", files: options.cases };
  }
  return {
    kind: "generated",
    seed: integerOption("seed", options.seed ?? "1"),
    count: integerOption("count", options.count ?? `${DEFAULT_COUNT}`, 1),
    only: listOption(options.only),
    svl: listOption(options.svl).map((bits) => integerOption("svl", bits)),
  };
}
