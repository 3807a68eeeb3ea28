import type { Assembler } from "../../common/assembly/index.js";
import type { EncodingInfo } from "../../runtime/definition.js";
import { Draft } from "./draft.js";
import type { Branches } from "./frontier.js";
import type { Hints } from "./hints.js";
import { choiceAt, hash, hashText, Random, type Weighted } from "./random.js";
import type { Rehearsal, Run } from "./rehearsal.js";
import { drawSetup, ODDS } from "./setup.js";
import { type Candidate, Steering } from "./steering.js";
import { drawWord, sweptWord } from "./words.js";

/** What the series of one run share. */
export interface Tools {
  readonly seed: number;
  readonly lengths: Weighted<number>;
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

/** The cases of one encoding. Each is a function of the seed, the encoding and its round. */
export class Series {
  private readonly key: number;
  private readonly steering: Steering<Rehearsed>;

  constructor(
    readonly encoding: EncodingInfo,
    private readonly hints: Hints,
    private readonly tools: Tools,
  ) {
    this.key = hash(tools.seed, hashText(encoding.name));
    const longest = Math.max(LONGEST_STEERED, tools.lengths[0][1]);
    this.steering = new Steering(
      tools.branches,
      (round, attempt) => this.draw(round, attempt),
      (round) => this.lengthOf(round) <= longest,
    );
  }

  at(round: number): Draft {
    return this.steering.at(round).draft;
  }

  private lengthOf(round: number): number {
    return choiceAt(this.tools.lengths, ((this.key + Math.imul(round, GOLDEN_STEP)) >>> 0) / 2 ** 32);
  }

  private draw(round: number, attempt: number): Rehearsed {
    const { encoding, tools } = this;
    const random = new Random(tools.seed, this.key, round, attempt);
    const swept = round % 2 === 1 ? sweptWord(this.key, (round - 1) / 2, encoding) : undefined;
    const odds = attempt > 0 ? ODDS.searching : round > 0 ? ODDS.usual : ODDS.plain;
    for (let redraws = 0; ; redraws++) {
      const word = swept ?? drawWord(random, encoding);
      const svl = redraws === 0 ? this.lengthOf(round) : random.weighted(tools.lengths);
      const setup = drawSetup(random, encoding, word, svl, redraws === 0 ? odds : ODDS.plain);
      const draft = new Draft(setup, random, this.hints, tools.assembler.laneSizes(word));
      const run = tools.rehearsal.complete(draft);
      if (redraws === REDRAWS || isWorthKeeping(run, draft, random.chance(odds.reserved))) {
        return { draft, points: run.points, work: run.work };
      }
    }
  }
}

function isWorthKeeping({ outcome }: Run, { setup }: Draft, keepsReserved: boolean): boolean {
  const featuresOff = setup.without.length > 0;
  // The pseudocode asserts that features which depend on each other are on together.
  if (outcome === "error") return !featuresOff;
  // A reserved field value, or a vector too short for the instruction, needs only a few cases.
  if (outcome === "undefined") return featuresOff || keepsReserved;
  return outcome !== "unknown";
}
