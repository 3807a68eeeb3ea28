import type { ChoiceMade } from "../../runtime/choices.js";
import type { Tracer } from "../../runtime/trace.js";
import type { Model } from "../model/model.js";
import type { Case, Result } from "./case.js";
import { compareResults, type Difference } from "./compare.js";
import { Evaluator } from "./evaluate.js";
import { loadState } from "./state.js";

/** What the model makes of another's result. In each difference, `expected` is the other's and `actual` the model's. */
export type Verdict =
  | { readonly kind: "agree" }
  /** The model holds no encoding for the word, so it can't say. */
  | { readonly kind: "unknown" }
  /** The model gives the other's result if the open choices are answered as in `choices`. */
  | { readonly kind: "allowed"; readonly differences: Difference[]; readonly choices: readonly ChoiceMade[] }
  | { readonly kind: "mismatch"; readonly differences: Difference[] };

type Answers = Readonly<Record<string, boolean | string | number>>;

const AGREE: Verdict = { kind: "agree" };
const MAX_ALTERNATIVES = 256;
const MEMORY_AFTER_FAULT = "MemoryAfterFault";

/** Judges `observed` against `own`, the evaluator's result for the same case. */
export function judge(evaluator: Evaluator, testCase: Case, observed: Result, own: Result): Verdict {
  if (own.outcome === "unknown") return { kind: "unknown" };
  const differences = compareResults(testCase, observed, own);
  if (differences.length === 0) return AGREE;
  const choices = own.choices || own.outcome === "fault" ? choicesThatGive(evaluator, testCase, observed) : undefined;
  return choices ? { kind: "allowed", differences, choices } : { kind: "mismatch", differences };
}

/** Walks the tree of answers: each run shows which further choices its answers lead to. */
function choicesThatGive({ model }: Evaluator, testCase: Case, observed: Result): readonly ChoiceMade[] | undefined {
  const written = new Written();
  const evaluator = new Evaluator(model, written);
  const pending: Answers[] = [{}];
  for (const answers of pending) {
    written.clear();
    const result = evaluator.evaluate(testCase, answers);
    const made = result.choices ?? [];
    const differences = compareResults(testCase, observed, result);
    if (differences.length === 0 || made.some(({ name }) => name === "UNPREDICTABLE")) return made;
    if (result.outcome === "fault") {
      // A store that faults may have written any of its elements, even those that the model did not get to.
      const footprint = footprintOf(model, testCase, answers);
      if (differences.every((difference) => difference.kind === "memory" && footprint.holds(difference))) {
        return [...made.filter(({ name }) => name !== MEMORY_AFTER_FAULT), { name: MEMORY_AFTER_FAULT }];
      }
    } else if (made.some(({ value }) => value === undefined) && differences.every((one) => written.holds(one))) {
      return made;
    }
    let settled = answers;
    for (const { name, value } of made) {
      if (value === undefined || Object.hasOwn(answers, name)) continue;
      if (pending.length < MAX_ALTERNATIVES) pending.push({ ...settled, [name]: !value });
      settled = { ...settled, [name]: value };
    }
  }
  return undefined;
}

/** A tracer that notes what a step wrote: only there can a value that the architecture leaves open have gone. */
class Written {
  private readonly registers = new Set<string>();
  private readonly bytes = new Set<bigint>();

  write({ name }: { name: string }): void {
    this.registers.add(name);
  }

  stored(address: bigint, size: number): void {
    for (let index = 0; index < size; index++) this.bytes.add(BigInt.asUintN(64, address + BigInt(index)));
  }

  clear(): void {
    this.registers.clear();
    this.bytes.clear();
  }

  holds(difference: Difference): boolean {
    if (difference.kind === "outcome") return false;
    if (difference.kind === "register") return this.registers.has(difference.register);
    const address = BigInt(difference.address);
    for (let index = 0; index < difference.actual.length / 2; index++) {
      if (!this.bytes.has(address + BigInt(index))) return false;
    }
    return true;
  }
}

/** The memory that a case would write if every address were mapped. */
function footprintOf(model: Model, { word, svl, vl, without, initial }: Case, choices: Answers): Written {
  const written = new Written();
  const tracer: Tracer = {
    access(address, size) {
      for (let index = 0; index < size; index++) {
        const at = BigInt.asUintN(64, address + BigInt(index));
        if (!machine.memory.isMapped(at)) machine.memory.map(at, new Uint8Array(1));
      }
    },
    stored: (address, size) => written.stored(address, size),
  };
  const machine = model.createMachine({ svl, vl, without, choices, tracer });
  loadState(machine, initial);
  machine.step(Number(word));
  return written;
}
