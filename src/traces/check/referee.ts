/** Takes to the judge each step that differs from the model, or that may tell how the device answers a choice. */
import { kindOfChoice } from "../../../runtime/choices.js";
import type { Judge, Verdict } from "../../cases/judge.js";
import { isLarge } from "./answers.js";
import { asCase } from "./as-case.js";
import { suspectOf } from "./blame.js";
import { CONFLICT } from "./compare-accesses.js";
import { agrees, type Examined, type Examiner, type Subject } from "./examine.js";
import type { Reporter, Reporting } from "./reporter.js";

/** How often the judge hears of an encoding's results that agree, and whose choices are not settled. */
const MAX_CONSULTATIONS = 32;

export class Referee {
  private readonly consulted = new Map<string, number>();

  constructor(
    private readonly options: Reporting & { readonly judge: Judge },
    private readonly examiner: Examiner,
    private readonly reporter: Reporter,
  ) {}

  /** Gives the verdict on a step that is allowed, or says that it is a finding. Either has been counted in the ledger. */
  settle(examined: Examined, encoding: Subject): Verdict | "mismatch" | undefined {
    const { judge, ledger, name } = this.options;
    const { cpu, step, prediction, comparison, word, answers } = examined;
    const { problems, conflicts } = comparison;
    const isRight = prediction.outcome === "ok" && problems.length === 0;
    if (isLarge(prediction)) return isRight ? undefined : this.reportLarge(examined);
    const isNewAnswer = [...(answers?.keys() ?? [])].some((choice) => kindOfChoice(choice) === "device");
    if (isRight && !isNewAnswer && !this.mayTell(examined, encoding.name)) return undefined;
    const { testCase, observed, observing } = asCase(examined);
    const place = `${name}:${step.instruction?.line}`;
    const verdict = judge.judge(testCase, observed, { ...observing, place });
    if (verdict.kind === "agree" && isRight) return undefined;
    // An answer that the model has been run with already can't explain what is wrong with the accesses.
    if (verdict.kind === "allowed" && conflicts.length === 0 && (isRight || !hasSameAnswers(examined, verdict))) {
      ledger.add(verdict, observed, place);
      return verdict;
    }
    const explains = (): boolean => agrees(this.examiner.examine(cpu, step, word, encoding));
    const suspect = problems.length > 0 && !step.listed ? suspectOf(examined, explains) : undefined;
    const difference = { step, testCase: verdict.testCase, problems, verdict, suspect };
    const isConflict = problems.length > 0 && problems.every(({ cause }) => cause === CONFLICT);
    if (isConflict && step.cpu !== "") this.reporter.hold(difference, cpu.memory, conflicts);
    else this.reporter.mismatch(difference);
    if (suspect) cpu.registers.doubts.set(suspect.register, suspect.value);
    return "mismatch";
  }

  /** The case has no memory, and the lines say what differs. */
  private reportLarge(examined: Examined): "mismatch" {
    const { step, comparison } = examined;
    const { testCase } = asCase({
      ...examined,
      prediction: { ...examined.prediction, loads: [], stores: [] },
      step: { ...step, accesses: [] },
    });
    const text = "no size or option that a device may choose gives this result";
    this.reporter.mismatch({ step, testCase, problems: comparison.problems.map((problem) => ({ text, ...problem })) });
    return "mismatch";
  }

  private mayTell({ prediction: { choices, isGuessed }, answers }: Examined, name: string): boolean {
    if (!answers && (choices.length === 0 || isGuessed || this.options.judge.isSettled(choices))) return false;
    const times = (this.consulted.get(name) ?? 0) + 1;
    this.consulted.set(name, times);
    return times <= MAX_CONSULTATIONS;
  }
}

function hasSameAnswers({ prediction }: Examined, { choices }: Verdict & { kind: "allowed" }): boolean {
  const isMade = ({ name, value }: (typeof choices)[number]): boolean =>
    value !== undefined && prediction.choices.some((made) => made.name === name && made.value === value);
  return choices.length === prediction.choices.length && choices.every(isMade);
}
