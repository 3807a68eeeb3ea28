/** Finds out, before a run, which encodings a peer has. The seed, the shard and the threads make no difference to it. */

import { formatWord } from "../../common/assembly/word.js";
import type { EncodingInfo } from "../../runtime/definition.js";
import { VECTOR_LENGTHS } from "../../runtime/state/layout.js";
import { type Case, Evaluator, type Result } from "../cases/index.js";
import { NOT_IMPLEMENTED } from "../peers/index.js";
import { createVectors, type VectorOptions } from "../vectors/index.js";
import { Random } from "../vectors/random.js";
import { drawWord } from "../vectors/words.js";
import type { Known } from "./known.js";
import { encodingName } from "./naming.js";
import { LACKS_FEATURE } from "./scope.js";
import { isFinding, type Trial, type Trials } from "./trial.js";

/** Plain JSON. */
export interface Survey {
  /** The encodings that the peer does not have, each with the reason. */
  readonly absent: readonly (readonly [encoding: string, reason: string])[];
  /** The places of the known differences whose examples the peer now agrees on, and of those that it still shows. */
  readonly gone: readonly string[];
  readonly shown: readonly string[];
}

/** The trials stop short if the peer keeps failing, or on an interrupt. */
export type TryAll = (cases: readonly Case[]) => Promise<Trial[]>;

const SEED = 0;
/** An encoding that its first case leaves in doubt gets this many words with no state, which cost little to make. */
const BARE_PROBES = 10;
/** It gets further whole cases too: as many as this, and within a total. */
const MOST_ROUNDS = 8;
const MOST_CASES = 1000;

export class Surveyor {
  /** The model with every feature. */
  private readonly unrestricted: Evaluator;

  constructor(
    private readonly trials: Trials,
    private readonly tryAll: TryAll,
  ) {
    this.unrestricted = new Evaluator(trials.model);
  }

  async absentAmong(encodings: readonly EncodingInfo[], options: VectorOptions): Promise<Survey["absent"]> {
    const reasons = new Map<string, string | undefined>(encodings.map(({ name }) => [name, undefined]));
    const drawn = (first: number, rounds: number): Case[] => {
      const names = [...reasons.keys()];
      const vectors = createVectors(this.trials.model.core, { ...options, seed: SEED, encodings: names });
      return Array.from({ length: names.length * rounds }, (_, at) => vectors.caseAt(first * names.length + at));
    };
    const firsts = drawn(0, 1);
    await this.probe(firsts, reasons);
    if (reasons.size > 0) {
      const rounds = Math.min(MOST_ROUNDS, Math.floor(MOST_CASES / reasons.size));
      const bare = firsts.flatMap((first) => (reasons.has(first.encoding as string) ? this.bare(first, options) : []));
      await this.probe([...drawn(1, rounds), ...bare], reasons);
    }
    return [...reasons].filter((entry): entry is [string, string] => entry[1] !== undefined);
  }

  /** Tries the examples of those known differences that are of the `selected` encodings. */
  async examples(known: Known, selected: ReadonlySet<string>): Promise<Pick<Survey, "gone" | "shown">> {
    const tried = known.flatMap(({ place, example, encodings }) =>
      example && (encodings?.some((name) => selected.has(name)) ?? true) ? [{ place, example }] : [],
    );
    const trials = await this.tryAll(tried.map(({ example }) => example));
    const placesOf = (is: (trial: Trial, example: Case) => boolean): string[] =>
      trials.flatMap((trial, at) => (is(trial, tried[at].example) ? [tried[at].place] : []));
    // On a device that lacks a feature, an example may never get as far as the difference.
    const isApt = (example: Case): boolean => this.own(example)?.outcome === this.withAll(example)?.outcome;
    return {
      gone: placesOf(({ kind }, example) => (kind === "agreed" || kind === "allowed") && isApt(example)),
      shown: placesOf(({ kind }) => kind === "known"),
    };
  }

  /** Takes out of `reasons` the encodings that the peer shows it has, and notes why it may lack the others. */
  private async probe(cases: readonly Case[], reasons: Map<string, string | undefined>): Promise<void> {
    const trials = await this.tryAll(cases);
    for (const [at, testCase] of cases.entries()) {
      const name = encodingName(this.trials.model, testCase);
      const trial: Trial | undefined = trials[at];
      if (!reasons.has(name)) continue;
      if (trial?.kind === "skipped") {
        if (reasons.get(name) !== NOT_IMPLEMENTED) reasons.set(name, trial.reason);
        continue;
      }
      // What goes wrong, or was never tried, is for the run itself to find.
      const outcome = !trial || trial.kind === "known" || isFinding(trial) ? undefined : this.own(testCase)?.outcome;
      if (outcome !== "undefined" && outcome !== "trap") reasons.delete(name);
      else if (outcome === "undefined" && this.withAll(testCase)?.outcome !== outcome) reasons.set(name, LACKS_FEATURE);
    }
  }

  private bare(first: Case, { svl }: VectorOptions): Case[] {
    const { model, profile } = this.trials;
    const encoding = model.info.encodings.find(({ name }) => name === first.encoding) as EncodingInfo;
    const lengths = VECTOR_LENGTHS.filter((bits) =>
      [svl, profile.svl].every((some) => !some?.length || some.includes(bits)),
    );
    const { svcr } = first.initial;
    return Array.from({ length: BARE_PROBES }, (_, probe) => {
      const word = drawWord(new Random(SEED, encoding.value, probe), encoding);
      const length = lengths[probe % lengths.length] ?? first.svl;
      return {
        name: `probe-${probe}`,
        encoding: encoding.name,
        asm: model.disassemble(word),
        word: formatWord(word),
        svl: length,
        ...(profile.vl?.includes(length) === false && { vl: profile.vl[0] }),
        initial: svcr ? { svcr } : {},
      };
    });
  }

  private own(testCase: Case): Result | undefined {
    return resultOf(this.trials.judge.evaluator, testCase);
  }

  private withAll(testCase: Case): Result | undefined {
    return resultOf(this.unrestricted, testCase);
  }
}

function resultOf(evaluator: Evaluator, testCase: Case): Result | undefined {
  try {
    return evaluator.evaluate(testCase);
  } catch (error) {
    if ((error as Error).name === "PseudocodeError") return undefined;
    throw error;
  }
}
