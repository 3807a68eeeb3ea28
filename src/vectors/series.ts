import type { Assembler } from "../../common/assembly/index.js";
import type { Core } from "../../runtime/core.js";
import type { EncodingInfo } from "../../runtime/definition.js";
import { Draft } from "./draft.js";
import type { Branches } from "./frontier.js";
import type { Hints } from "./hints.js";
import { choiceAt, hash, hashText, Random } from "./random.js";
import type { Rehearsal, Run } from "./rehearsal.js";
import { type Device, drawSetup, ODDS, type Odds, prefersStreaming, STREAMING_WITH_ZA } from "./setup.js";
import { type Candidate, Steering } from "./steering.js";
import { amongFew, type FewWords, type Survey } from "./survey.js";
import { drawWord, sweptWord, unallocatedNear } from "./words.js";

/** What the series of one run share. */
export interface Tools {
  readonly seed: number;
  readonly core: Core;
  readonly device: Device;
  readonly survey: Survey;
  readonly assembler: Assembler;
  readonly rehearsal: Rehearsal;
  readonly branches: Branches;
}

interface Rehearsed extends Candidate {
  readonly draft: Draft;
}

/** 2^32 over the golden ratio. Its multiples spread evenly, so a short series has each vector length in its share. */
const GOLDEN_STEP = 0x9e3779b9;
const LONGEST_STEERED = 512;
const REDRAWS = 8;
/** Up to this round a sweep keeps every reserved value, and after it this share of them. */
const SWEPT_RESERVED = { rounds: 8, share: 0.2 };
/** In a model of a whole release, one round in this many has an unallocated word. */
const UNALLOCATED_PERIOD = 24;
/** Where few words are defined, the share of cases that miss one by a bit. */
const NEAR_MISSES = 0.25;

/** The cases of one encoding. Each is a function of the seed, the encoding and its round. */
export class Series {
  private readonly key: number;
  private readonly steering: Steering<Rehearsed>;
  private surveyed: { readonly few: FewWords | undefined } | undefined;

  constructor(
    readonly encoding: EncodingInfo,
    private readonly hints: Hints,
    private readonly tools: Tools,
  ) {
    this.key = hash(tools.seed, hashText(encoding.name));
    const longest = Math.max(LONGEST_STEERED, tools.device.svl[0][1]);
    this.steering = new Steering(
      tools.branches,
      (round, attempt) => this.draw(round, attempt),
      (round) => this.lengthOf(round) <= longest && !this.isUnallocated(round) && this.few?.values.length !== 0,
    );
  }

  at(round: number): Draft {
    return this.steering.at(round).draft;
  }

  private lengthOf(round: number): number {
    return choiceAt(this.tools.device.svl, ((this.key + Math.imul(round, GOLDEN_STEP)) >>> 0) / 2 ** 32);
  }

  private get few(): FewWords | undefined {
    this.surveyed ??= { few: this.tools.survey.fewWords(this.encoding) };
    return this.surveyed.few;
  }

  /** The rounds are even ones, since the odd ones sweep the fields. */
  private isUnallocated(round: number): boolean {
    return round > 0 && this.tools.core.info.whole === true && (round + 2 * this.key) % UNALLOCATED_PERIOD === 0;
  }

  private draw(round: number, attempt: number): Rehearsed {
    const { encoding, tools, few } = this;
    const random = new Random(tools.seed, this.key, round, attempt);
    let swept = round % 2 === 1 && !few ? sweptWord(this.key, (round - 1) / 2, encoding) : undefined;
    const odds = attempt > 0 ? ODDS.searching : round > 0 ? ODDS.usual : ODDS.plain;
    const unallocated = this.isUnallocated(round) ? unallocatedNear(random, encoding, tools.core) : undefined;
    const misses = few !== undefined && (few.values.length === 0 || (round > 0 && random.chance(NEAR_MISSES)));
    const mode = prefersStreaming(encoding) && !tools.device.lacks.has("FEAT_SME") ? STREAMING_WITH_ZA : 0;
    for (let redraws = 0; ; redraws++) {
      let word = unallocated ?? swept ?? drawWord(random, encoding);
      if (few && unallocated === undefined) word = amongFew(random, encoding, word, few, misses);
      const svl = redraws === 0 ? this.lengthOf(round) : random.weighted(tools.device.svl);
      const isPlain = redraws > 0 || unallocated !== undefined;
      const setup = drawSetup(random, tools.device, encoding, { word, svl }, isPlain ? ODDS.plain : odds);
      const draft = new Draft(setup, random, encoding, this.hints, tools.assembler.laneSizes(word));
      const run = tools.rehearsal.complete(draft, mode);
      const isMeant = run.outcome === "undefined" && (unallocated !== undefined || misses);
      if (isMeant || redraws >= REDRAWS * (run.isAwkward ? 3 : 1) || this.isWorthKeeping(run, draft, odds)) {
        return { draft, points: run.points, work: run.work };
      }
      // By now it is the word that is at fault.
      if (redraws === 2 && (run.isAwkward || (round > SWEPT_RESERVED.rounds && !random.chance(SWEPT_RESERVED.share)))) {
        swept = undefined;
      }
    }
  }

  private isWorthKeeping({ outcome, isAwkward }: Run, { setup, random }: Draft, odds: Odds): boolean {
    const keepsReserved = random.chance(odds.reserved);
    if (isAwkward) return false;
    // A reserved field value, or a vector too short for the instruction, needs only a few cases.
    if (outcome === "undefined") return setup.without.length > 0 || keepsReserved;
    // So does an exception, or a mode in which the instruction can't run, which for some groups is drawn often.
    const isStopped = outcome === "exception" || (outcome === "trap" && !prefersStreaming(this.encoding));
    if (isStopped) return random.chance(odds.modeOff * 2);
    return outcome !== "unknown";
  }
}
