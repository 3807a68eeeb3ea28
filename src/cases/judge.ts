/** The one judge: is this result one that the architecture allows from that state, on this device? */
import { type ChoiceMade, type Chooser, kindOfChoice } from "../../runtime/choices.js";
import type { Model } from "../model/model.js";
import { combineProfiles, type Profile } from "../model/profile.js";
import type { Case, Result, State } from "./case.js";
import { compareResults, type Difference } from "./compare.js";
import { Evaluator } from "./evaluate.js";
import { bitsOf, both, bytesOf, differing, except } from "./judging/bits.js";
import { type Answers, type Need, Needs, NOTHING_NEEDED } from "./judging/needs.js";
import { nearestPermitted, Reruns, type Surroundings } from "./judging/reruns.js";
import { choicesOf, type Fit, Search } from "./judging/search.js";

export interface Observing extends Surroundings {
  /** Where the result was seen, such as `FILE:LINE`. */
  readonly place?: string;
  /** Masks of the bits of the result that were not seen. Any value of theirs will do. */
  readonly unseen?: State;
}

/** A result that shows how a device answers a question. */
export interface Witness {
  readonly testCase: Case;
  readonly observed: Result;
  readonly need: Need;
  readonly place?: string;
}

interface Judged {
  /** The case, with any memory that was supplied. */
  readonly testCase: Case;
  /** The device's result, with the model's values for whatever was not seen. */
  readonly observed: Result;
  /** The model's result, with its own answers. */
  readonly own: Result;
  /** Of the results that the architecture allows, the nearest to the device's. */
  readonly nearest: Result;
  /** The lasting answers with which the architecture allows the device's result. */
  readonly need: Need;
}

/** What the model makes of a device's result. In each difference, `expected` is the device's and `actual` the model's. */
export type Verdict = Judged &
  (
    | { readonly kind: "agree" }
    /** The model holds no encoding for the word, so it can't say. */
    | { readonly kind: "unknown" }
    /** The model gives the device's result if the open choices are answered as in `choices`. */
    | { readonly kind: "allowed"; readonly differences: Difference[]; readonly choices: readonly ChoiceMade[] }
    | {
        readonly kind: "mismatch";
        readonly differences: Difference[];
        /** The result is allowed, but not on a device that gave these earlier ones. */
        readonly contradicts?: readonly Witness[];
        /** There were too many answers to try them all. */
        readonly isCutShort?: true;
      }
  );

/** Judges one device for a whole run, in which its IMPLEMENTATION DEFINED answers and control bits stay the same. */
export class Judge {
  readonly evaluator: Evaluator;
  private readonly needs = new Needs<Witness>();
  private readonly given: Answers;

  /** Makes a machine answer as the device has so far. */
  readonly chooser: Chooser = { choose: (question) => nearestPermitted(question, this.needs.answers[question.name]) };

  constructor(
    readonly model: Model,
    profile: Profile = {},
  ) {
    this.evaluator = new Evaluator(model, undefined, profile);
    this.given = profile.choices ?? {};
  }

  /** The lasting answers that the device has given, besides those of its profile. */
  get answers(): Answers {
    return this.needs.answers;
  }

  /** The device's profile, with the answers that it has given. */
  profile(): Profile {
    return combineProfiles(this.evaluator.profile, { choices: this.answers });
  }

  /** Whether a step that made these choices, and that the device agreed with, says nothing new about the device. */
  isSettled(choices: readonly ChoiceMade[] = []): boolean {
    return choices.every((made) => !this.isOpen(made) || this.needs.isForced(made.name, made.value ?? ""));
  }

  /** Judges a result, and holds the device to the answers that it shows. */
  judge(testCase: Case, observed: Result, observing: Observing = {}): Verdict {
    const verdict = this.weigh(testCase, observed, observing, this.given, (own) => this.isSettled(own.choices));
    if (verdict.kind === "mismatch" || verdict.kind === "unknown") return verdict;
    const { need } = verdict;
    const contradicts = this.needs.add(need, {
      testCase: verdict.testCase,
      observed: verdict.observed,
      need,
      place: observing.place,
    });
    return contradicts ? this.contradiction(verdict, observed, this.answers, contradicts, observing) : verdict;
  }

  /** Judges a result by itself: nothing that the device did before counts, and nothing is remembered. */
  assess(testCase: Case, observed: Result, own?: Result): Verdict {
    const isPlain = ({ choices = [] }: Result): boolean => !choices.some((made) => this.isOpen(made));
    return this.weigh(testCase, observed, {}, this.given, isPlain, own);
  }

  /** The verdict on a result that needs other `answers` than its device has given. */
  contradiction(
    { testCase, need }: Pick<Verdict, "testCase" | "need">,
    observed: Result,
    answers: Answers,
    contradicts: readonly Witness[],
    observing: Observing = {},
  ): Verdict {
    const bound = new Judge(this.model, combineProfiles(this.evaluator.profile, { choices: answers }));
    const verdict = bound.weigh(testCase, observed, observing, bound.given, () => true);
    return { differences: [], ...verdict, kind: "mismatch", need, contradicts };
  }

  private isOpen({ name, value }: ChoiceMade): boolean {
    return value !== undefined && kindOfChoice(name) === "device" && !Object.hasOwn(this.given, name);
  }

  private weigh(
    given: Case,
    observed: Result,
    observing: Observing,
    answered: Answers,
    saysNothing: (own: Result) => boolean,
    known?: Result,
  ): Verdict {
    const { unseen, storesUnseen, memory, hidden } = observing;
    const quick = memory || hidden ? undefined : (known ?? this.evaluator.evaluate(given));
    if (quick && quick.outcome !== "unknown" && saysNothing(quick)) {
      const agrees = compareResults(given, observed, quick).length === 0;
      if (agrees) return { kind: "agree", testCase: given, observed, own: quick, nearest: quick, need: NOTHING_NEEDED };
    }
    const reruns = new Reruns(this.evaluator, given, observing);
    if (memory) reruns.fetch(bytesOf(observed.final.mem).keys());
    const first = reruns.run({});
    const own = first.result as Result;
    if (own.outcome === "unknown")
      return { kind: "unknown", testCase: reruns.testCase, observed, own, nearest: own, need: [] };

    const target = { observed, unseen: bitsOf(unseen) };
    const search = new Search(reruns, target, answered);
    const need = search.needOf(first);
    const fit = search.best as Fit;
    const { testCase, baseline } = reruns;
    const changed = baseline.changesIn(observed);
    const apart = differing(fit.run.changes, changed);
    // What was not seen is taken from the model, and what is left open from the device.
    const stored = storesUnseen ? { ...observed, final: { ...observed.final, mem: fit.result.final.mem } } : observed;
    const completed = baseline.flipped(stored, both(apart, target.unseen));
    const excused = baseline.flipped(fit.result, except(except(apart, fit.wrong), target.unseen));
    const judged = {
      testCase,
      observed: completed,
      own,
      need,
      nearest: need.length > 0 ? { ...excused, outcome: observed.outcome } : excused,
    };
    if (need.length === 0) {
      const differences = compareResults(testCase, completed, excused);
      const nearest = excused.choices ? { ...excused, choices: choicesOf(fit) } : excused;
      return { kind: "mismatch", ...judged, nearest, differences, ...(search.isCutShort && { isCutShort: true }) };
    }
    const agrees =
      own.outcome === observed.outcome && except(differing(first.changes, changed), target.unseen).size === 0;
    if (agrees) return { kind: "agree", ...judged };
    return {
      kind: "allowed",
      ...judged,
      differences: compareResults(testCase, completed, own),
      choices: choicesOf(fit),
    };
  }
}
