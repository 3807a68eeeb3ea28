import type { Chooser } from "../../runtime/choices.js";
import type { Machine, MachineOptions } from "../../runtime/machine.js";
import type { Tracer } from "../../runtime/trace.js";
import type { Model } from "../model/model.js";
import { machineOptions, type Profile } from "../model/profile.js";
import { type Case, NEXT_WORD, type Result } from "./case.js";
import { loadState, Snapshot } from "./state.js";

const MAX_KEPT_MACHINES = 256;

/** Runs valid cases on a model, keeping a machine for each configuration that it meets. */
export class Evaluator {
  private readonly machines = new Map<string | number, { machine: Machine; snapshot: Snapshot }>();

  constructor(
    readonly model: Model,
    private readonly tracer?: Tracer,
    readonly profile: Profile = {},
  ) {}

  /** `choices` answers the architecture's open choices in place of the model's own answers. */
  evaluate(testCase: Case, choices?: MachineOptions["choices"], chooser?: Chooser, hidden?: Uint8Array): Result {
    const { machine, snapshot } = this.machineFor(testCase, choices);
    loadState(machine, testCase.initial, hidden);
    snapshot.take();
    machine.chooser = chooser;
    const outcome = machine.step(Number(testCase.word));
    // Left to itself, a case without `pc` goes to the next word; and one that branches to itself must say so.
    const listsPc = outcome === "ok" && (testCase.initial.pc !== undefined || machine.get("pc") !== BigInt(NEXT_WORD));
    const final = snapshot.changes(listsPc);
    const { detail } = machine;
    const result: Result = detail === undefined ? { outcome, final } : { outcome, detail, final };
    return machine.choices.length > 0 ? { ...result, choices: machine.choices } : result;
  }

  private machineFor(
    { svl, vl, without }: Case,
    choices: MachineOptions["choices"],
  ): { machine: Machine; snapshot: Snapshot } {
    const key = without?.length || choices ? JSON.stringify([svl, vl, without, choices]) : svl * 4096 + (vl ?? 0);
    let kept = this.machines.get(key);
    if (!kept) {
      if (this.machines.size >= MAX_KEPT_MACHINES) this.machines.clear();
      const options = machineOptions(this.model, this.profile, { svl, vl, without });
      const machine = this.model.createMachine({
        ...options,
        choices: { ...options.choices, ...choices },
        tracer: this.tracer,
      });
      kept = { machine, snapshot: new Snapshot(machine) };
      this.machines.set(key, kept);
    }
    return kept;
  }
}
