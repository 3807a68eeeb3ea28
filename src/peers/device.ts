/** Reads a Linux machine's profile through the harness: its features, its vector lengths and its answers. */
import { isFeature, withDependants } from "../../runtime/features.js";
import { VECTOR_LENGTHS } from "../../runtime/state/layout.js";
import { hexText } from "../../runtime/values/text.js";
import type { Model } from "../model/index.js";
import type { Profile } from "../model/profile.js";
import { announcedFeatures, ID_REGISTERS, type Identity } from "./features.js";
import { type Job, type Observation, type Platform, SIGNAL } from "./harness/harness.js";
import { STATUS } from "./harness/protocol.js";
import { jobFor } from "./setup.js";
import { witnessesOf } from "./witnesses.js";

/** What a machine has, and how its system has set it up. */
export interface Device extends Platform {
  readonly profile: Profile;
  /** All that it is known to lack, whether or not the model tests them. */
  readonly lacks: ReadonlySet<string>;
  /** Pointer authentication is enabled, as it is not on the model's platform. */
  readonly signsPointers: boolean;
}

/** Gives an observation for each job, or throws. */
export type Run = (jobs: readonly Job[]) => Promise<readonly Observation[]>;

const NOP = 0xd503201f;
const SVC = 0xd4000001;
const READ_ID_TO_X0 = 0xd5380000;
const SIGN_X0_WITH_X1 = 0xdac10020; // pacia x0, x1
const READ_TO_X0 = 0xd53b0000;
/** The model's choices that a process can read: the bits that name the register, and those that hold the answer. */
const READABLE = {
  "DCZID_EL0.BS": [0x00e0, 0xfn],
  CTR_EL0: [0x0020, 2n ** 38n - 1n],
  CNTFRQ_EL0: [0xe000, 2n ** 32n - 1n],
} as const;
const SYS_GETPID = "0xac";

export async function readDevice(model: Model, platform: Platform, run: Run): Promise<Device> {
  const announced = announcedFeatures({ ...hwcapsOf(platform), ...(await readIds(run)) });
  const lacks = new Set(withDependants([...announced.keys()].filter((feature) => !announced.get(feature))));
  const lengths = await readLengths(lacks, run);
  const base = { svl: lengths.svl?.[0] ?? 128, vl: lengths.vl[0] };
  const probe = (word: number, initial: Record<string, string>): Job =>
    jobFor({ word: hexText(word), ...base, initial: { svcr: "0x0", ...initial } });

  // Linux keeps some features to itself. Such a one is there unless every instruction that shows it is undefined.
  const tested = model.info.features;
  const hidden = tested.filter((feature) => !announced.has(feature) && !lacks.has(feature));
  for (const [feature, witnesses] of witnessesOf(model, hidden, { without: [...lacks] }, base)) {
    const seen = await run(witnesses.map((witness) => jobFor(witness)));
    if (seen.every(({ signal }) => signal === SIGNAL.ILL)) for (const off of withDependants([feature])) lacks.add(off);
  }

  const choices = await readChoices(model, run);
  // A signature can be zero by chance, so several are made.
  const signed = await run([1, 2, 3, 4, 5, 6, 7, 8].map((salt) => probe(SIGN_X0_WITH_X1, { x1: `0x${salt}` })));
  // No case's SVC runs on a system's mere promise to trap it.
  const [called] = platform.trapsCalls ? await run([probe(SVC, { x8: SYS_GETPID })]) : [];
  return {
    ...platform,
    trapsCalls: called?.signal === SIGNAL.SYS,
    signsPointers: signed.some(({ registers }) => registers.length > 0),
    lacks,
    profile: {
      without: [...lacks].filter((feature) => isFeature(feature) || tested.includes(feature)).sort(),
      ...lengths,
      ...(Object.keys(choices).length > 0 && { choices }),
    },
  };
}

function hwcapsOf({ hwcaps: [HWCAP, HWCAP2, HWCAP3] }: Platform): Identity {
  return { HWCAP, HWCAP2, HWCAP3 };
}

/** Linux answers a process's reads of these. One that it refuses reads as zero, which announces nothing. */
async function readIds(run: Run): Promise<Identity> {
  const registers = Object.entries(ID_REGISTERS);
  const seen = await run(registers.map(([, [crm, op2]]) => bare(READ_ID_TO_X0 | (crm << 8) | (op2 << 5), {})));
  return Object.fromEntries(registers.map(([name], at) => [name, x0Of(seen[at])]));
}

async function readChoices({ info }: Model, run: Run): Promise<Record<string, number>> {
  const asked = Object.entries(READABLE).filter(([name]) => info.choices?.some((choice) => choice.name === name));
  const seen = await run(asked.map(([, [register]]) => bare(READ_TO_X0 | register, {})));
  const answers = asked.map(([name, [, mask]], at) => [name, Number(x0Of(seen[at]) & mask)] as const);
  return Object.fromEntries(answers.filter(([, value]) => value !== 0));
}

function x0Of({ registers }: Observation): bigint {
  return Buffer.from(registers[0]?.[1] ?? new Uint8Array(8)).readBigUInt64LE();
}

function bare(word: number, { svl = 0, vl = 0 }: { svl?: number; vl?: number }): Job {
  return { code: [word >>> 0], svl, vl, registers: [], memory: [] };
}

async function readLengths(lacks: ReadonlySet<string>, run: Run): Promise<{ svl?: number[]; vl: number[] }> {
  const granted = async (key: "svl" | "vl"): Promise<number[]> => {
    const seen = await run(VECTOR_LENGTHS.map((bits) => bare(NOP, { [key]: bits })));
    return VECTOR_LENGTHS.filter((_, at) => seen[at].status === STATUS.RAN);
  };
  const svl = lacks.has("FEAT_SME") ? undefined : await granted("svl");
  const vl = lacks.has("FEAT_SVE") ? [128] : await granted("vl");
  return { ...(svl && { svl }), vl };
}
