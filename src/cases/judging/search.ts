/** Looks for the answers to open choices under which the model gives a device's result. */
import { type Answer, type ChoiceMade, kindOfChoice } from "../../../runtime/choices.js";
import type { Result } from "../case.js";
import { Operands } from "../instruction.js";
import { type Bits, countOf, differing, either, except, type Place } from "./bits.js";
import { candidatesFor, isExhaustive, type Target, uniformAnswers } from "./candidates.js";
import { despiteFault } from "./faults.js";
import { type Answers, type Need, NOTHING_NEEDED, needsNothing, tidied } from "./needs.js";
import { type Asked, MAX_RUNS, type Reruns, type Run, UNKNOWN_ADDRESS } from "./reruns.js";
import { reservedBits, reservedFormats, UNSUPPORTED } from "./reserved.js";
import { reachOf, unknownAddresses } from "./unknown.js";

/** How near one set of answers comes to the device's result. */
export interface Fit {
  readonly run: Run;
  readonly result: Result;
  /** The bits that differ, and that nothing excuses. */
  readonly wrong: Bits;
  /** Zero if the result is allowed. Any number of wrong bits is nearer than another outcome. */
  readonly distance: number;
  /** What excused the other bits that differ. */
  readonly excuses: readonly string[];
}

export class Search {
  /** The first of the nearest. */
  best: Fit | undefined;
  private readonly changed: Bits;

  constructor(
    private readonly reruns: Reruns,
    private readonly target: Target,
    /** The device's profile answers these. */
    private readonly given: Answers,
  ) {
    this.changed = reruns.baseline.changesIn(target.observed);
  }

  /** Whether answers were left untried. */
  get isCutShort(): boolean {
    return this.reruns.count >= MAX_RUNS;
  }

  /** Walks the tree of answers below `run`: each run shows which further questions its answers lead to. */
  needOf(run: Run): Need {
    const isOpen = ({ name }: Asked): boolean =>
      !Object.hasOwn(run.answers, name) && !Object.hasOwn(this.given, name) && kindOfChoice(name) !== "element";
    const asked = run.asked.find(isOpen) ?? reservedFormats(this.reruns.testCase).find(isOpen);
    if (!asked) {
      if (this.fits(run)) return NOTHING_NEEDED;
      const others = unknownAddresses(this.reruns, run, this.changed);
      return tidied(others.flatMap((answers) => this.needOf(this.reruns.run(answers))));
    }

    const { name } = asked;
    const lasts = kindOfChoice(name) === "device" && isExhaustive(asked, this.target);
    const usual = usualAnswer(asked, run);
    const needs = [[usual, this.needOf({ ...run, answers: { ...run.answers, [name]: usual } })] as const];
    const isDone = (): boolean => this.isCutShort || (!lasts && needs.some(([, need]) => needsNothing(need)));
    for (const answer of isDone() ? [] : new Set(candidatesFor(asked, this.reruns, run.answers, this.target))) {
      if (answer === usual || isDone()) continue;
      needs.push([answer, this.needOf(this.reruns.run({ ...run.answers, [name]: answer }))]);
    }
    const matters = lasts && needs.some(([, need]) => JSON.stringify(need) !== JSON.stringify(needs[0][1]));
    return tidied(needs.flatMap(([answer, need]) => need.map((way) => (matters ? { ...way, [name]: answer } : way))));
  }

  private fits(run: Run): boolean {
    const { result } = run;
    if (!result) return false;
    const { outcome } = this.target.observed;
    if (result.choices?.some(({ name }) => name === "UNPREDICTABLE")) {
      return this.consider({ run, result, wrong: new Map(), distance: 0, excuses: [] });
    }
    // Another outcome is never the nearest, unless it is the first.
    if (this.best && run.unknowns === 0 && result.outcome !== outcome) return false;
    const seen = except(differing(run.changes, this.changed), this.target.unseen);
    if (result.outcome === outcome && seen.size === 0) {
      return this.consider({ run, result, wrong: seen, distance: 0, excuses: [] });
    }
    const reached = reachOf(this.reruns, run, outcome, this.changed);
    return this.consider(this.fitOf(reached.run, reached.open));
  }

  private consider(fit: Fit): boolean {
    if (!this.best || fit.distance < this.best.distance) this.best = fit;
    return fit.distance === 0;
  }

  private fitOf(run: Run, unknown: Bits): Fit {
    const result = run.result as Result;
    const open = either(this.target.unseen, unknown);
    let wrong = except(differing(run.changes, this.changed), open);
    if (result.outcome !== this.target.observed.outcome) return { run, result, wrong, distance: Infinity, excuses: [] };
    const excuses: string[] = [];
    const excuse = (names: readonly string[], leaves: () => Bits): void => {
      const left = wrong.size > 0 && names.length > 0 ? leaves() : wrong;
      if (countOf(left) < countOf(wrong)) excuses.push(...names);
      wrong = left;
    };
    excuse(["Unpredictable_FPMR_ReadBack"], () => except(wrong, reservedBits(this.reruns.testCase, result)));
    const perElement = (name: string): boolean => kindOfChoice(name) === "element" && !Object.hasOwn(this.given, name);
    const names = run.asked.map(({ name }) => name).filter(perElement);
    excuse(result.outcome === "ok" ? names : [], () => this.despiteElements(run, wrong, open, perElement));
    excuse(result.outcome === "fault" ? ["MemoryAfterFault"] : [], () =>
      despiteFault(this.reruns, run.answers, wrong, this.changed),
    );
    return { run, result, wrong, distance: countOf(wrong), excuses };
  }

  /** An element is right if it is so when all elements give the same answers, whichever those are. */
  private despiteElements(run: Run, wrong: Bits, open: Bits, perElement: (name: string) => boolean): Bits {
    const operands = new Operands(this.reruns.evaluator.model, Number(this.reruns.testCase.word));
    const sizeOf = (place: Place): bigint => BigInt(typeof place === "string" ? (operands.sizeOf(place) ?? 64) : 8);
    let left = wrong;
    const visit = (variant: Run): void => {
      const asked = variant.asked.find(({ name }) => perElement(name) && !Object.hasOwn(variant.answers, name));
      for (const answer of asked ? uniformAnswers(asked) : []) {
        if (asked && left.size > 0) visit(this.reruns.run({ ...variant.answers, [asked.name]: answer }));
      }
      if (asked || variant.result?.outcome !== "ok") return;
      const stillWrong = except(differing(variant.changes, this.changed), open);
      const right = [...left].map(([place, mask]): [Place, bigint] => {
        const size = sizeOf(place);
        let lanes = 0n;
        for (let lane = (1n << size) - 1n, low = 1n; low <= mask; lane <<= size, low <<= size) {
          if (((stillWrong.get(place) ?? 0n) & lane) === 0n) lanes |= lane;
        }
        return [place, lanes];
      });
      left = except(left, new Map(right));
    };
    visit(run);
    return left;
  }
}

/** The answer that the model gives by itself. For a `stop`, that is the number of an occurrence that never comes. */
function usualAnswer({ name, options }: Asked, { result }: Run): Answer {
  if (kindOfChoice(name) === "stop") return -1;
  const made = result?.choices?.find((choice) => choice.name === name)?.value;
  return made ?? (!options ? false : "low" in options ? options.low : options[0]);
}

/** The answers under which a fit came about. One without a value stands for any. */
export function choicesOf({ run, result, excuses }: Fit): ChoiceMade[] {
  const made = new Map<string, ChoiceMade>();
  for (const { name, value } of result.choices ?? []) {
    if (!made.has(name) || value === true) made.set(name, value === undefined ? { name } : { name, value });
  }
  for (const [name, value] of Object.entries(run.answers)) {
    if (!made.has(name) && value !== UNSUPPORTED && name !== UNKNOWN_ADDRESS) made.set(name, { name, value });
  }
  for (const name of excuses) made.set(name, { name });
  return [...made.values()];
}
