/** The requests of docs/lockstep.md. Each is one line, and has one line for a reply. */
import { readFileSync, statSync } from "node:fs";
import { printable, quoted } from "../../common/text/errors.js";
import type { Machine } from "../../runtime/machine.js";
import { refuse } from "../../runtime/outcome.js";
import { readBytes } from "../../runtime/values/bytes.js";
import { hexText } from "../../runtime/values/text.js";
import { Judge } from "../cases/judge.js";
import { contextOf, formatCase, parseCase } from "../cases/parse.js";
import { loadState } from "../cases/state.js";
import { Findings } from "../diff/findings.js";
import type { Known } from "../diff/known.js";
import { readElfFile } from "../elf/index.js";
import type { Model } from "../model/model.js";
import { machineOptions, type Profile, type Setting } from "../model/profile.js";
import { Recorder } from "../run/recorder.js";
import { caseOfStep, changedItems, differencesOf, explainStep } from "./describe.js";
import { type Bench, type Retired, Step } from "./step.js";
import { readWord, retiredOf, textOf } from "./text.js";
import { applyItems, fillMemory } from "./values.js";

export const PROTOCOL = 1;
/** The most memory that a session maps, in bytes. */
export const MAX_MEMORY: number = 1 << 30;

const REQUESTS = "hello reset load set get step changed override compare retire explain case sync".split(" ");
const BAD_REQUEST = /^(Usage|Input|Assembly|Pseudocode|Model)Error$/;

export class Server {
  /** Not zero once a comparison has failed, or a request that had no reply. */
  failures = 0;
  readonly findings: Findings;
  private readonly judge: Judge;
  private bench: Bench;
  private steps = 0;
  /** Gone once the state is set again. */
  private last: Step | undefined;
  private held: string | undefined;

  constructor(
    private readonly model: Model,
    private readonly profile: Profile,
    setting: Setting,
    known?: Known,
  ) {
    this.judge = new Judge(model, profile);
    this.findings = new Findings(model, { known, profile, other: "device", judge: this.judge });
    this.bench = this.benchFor(setting);
  }

  /**
   * A request that starts with `&` has no reply. The first of them that fails is kept for `sync`, and ends the rest.
   * `refusal` is the reply to a line that could not be read whole.
   */
  answer(line: string, refusal?: string): string | undefined {
    if (!line.startsWith("&")) return refusal ?? this.reply(line);
    if (this.held !== undefined) return undefined;
    const reply = refusal ?? this.reply(line.slice(1));
    if (reply === "ok" || /^(ok|allowed|known) /.test(reply)) return undefined;
    this.failures++;
    this.held = reply.replace(
      /^\w+/,
      `$& ${this.last && !reply.startsWith("error") ? "" : "after "}step ${this.steps}:`,
    );
    return undefined;
  }

  /** A bad request changes nothing, and gets `error` and the cause. */
  private reply(line: string): string {
    const [request, ...items] = line.trim().split(/\s+/);
    try {
      return this.carryOut(request, items, line.trim().slice(request.length).trim());
    } catch (error) {
      if (!(error instanceof Error && (BAD_REQUEST.test(error.name) || "syscall" in error))) throw error;
      return `error ${printable(error.message.replaceAll("\n", " "))}`;
    }
  }

  private carryOut(request: string, items: string[], rest: string): string {
    const { model, machine } = this;
    if (items.length > 0 && /^(hello|reset|changed|explain|case|sync)$/.test(request))
      refuse(`${request} takes nothing`);
    if (items.length === 0 && /^(load|set|get|override|retire)$/.test(request)) refuse(`${request} needs an argument`);
    switch (request) {
      case "hello":
        return `ok aslmodel protocol=${PROTOCOL} svl=${machine.svl} vl=${machine.vl}`;
      case "reset":
        machine.reset();
        return this.wasSet();
      case "load":
        this.load(rest);
        return this.wasSet();
      case "set":
        this.set(items);
        return this.wasSet();
      case "get":
        return `ok ${items.map((name) => textOf(machine, name)).join(" ")}`;
      case "step": {
        const { outcome, detail } = this.step(rest);
        return detail === undefined ? outcome : `${outcome} ${printable(detail)}`;
      }
      case "changed":
        return ["ok", ...changedItems(this.lastStep())].join(" ");
      case "override":
        this.openStep().override(items);
        return "ok";
      case "compare":
        return this.compare(this.openStep(), retiredOf(items));
      case "retire":
        return this.retire(readWord(items[0]), retiredOf(items.slice(1)));
      case "explain":
        return `ok ${explainStep(model, this.lastStep(), this.bench.recorder.accesses).map(printable).join("\t")}`;
      case "case":
        return `ok ${formatCase(caseOfStep(model, this.lastStep()))}`;
      case "sync": {
        const { held = "ok" } = this;
        this.held = undefined;
        return held;
      }
      default:
        return refuse(`unknown request ${quoted(request)}: the requests are ${REQUESTS.join(", ")}`);
    }
  }

  private get machine(): Machine {
    return this.bench.recorder.machine;
  }

  private benchFor({ without, ...lengths }: Setting): Bench {
    const recorder = new Recorder(this.model, machineOptions(this.model, this.profile, { ...lengths, without }));
    const { machine } = recorder;
    const { svl, vl } = machine;
    machine.chooser = this.judge.chooser;
    machine.memory.limit = MAX_MEMORY;
    const setting = { svl, ...(vl !== svl && { vl }), ...(without?.length && { without }) };
    return {
      recorder,
      mark: recorder.mark(),
      judge: this.judge,
      findings: this.findings,
      setting,
      device: machine.state.slice(),
    };
  }

  private wasSet(): string {
    this.last = undefined;
    return "ok";
  }

  private set(items: readonly string[]): void {
    const { svl, vl, state, memory } = this.machine;
    const { device: draft } = this.bench;
    draft.set(state);
    fillMemory(memory, applyItems(items, { svl, vl, state: draft }));
    state.set(draft);
  }

  private load(what: string): void {
    const { model, machine } = this;
    const [, address, file] = /^(0x[\da-f_]+)\s+(.+)$/is.exec(what) ?? [];
    if (what.startsWith("{")) {
      const testCase = parseCase(what, contextOf(model, this.profile));
      const bench = this.benchFor(testCase);
      loadState(bench.recorder.machine, testCase.initial);
      this.bench = bench;
    } else if (address) {
      const stats = statSync(file);
      if (!stats.isFile() || stats.size > MAX_MEMORY) refuse(`${file} is not a file of at most ${MAX_MEMORY} bytes`);
      fillMemory(machine.memory, [{ address: BigInt(address.replaceAll("_", "")), bytes: readFileSync(file) }]);
    } else {
      const { segments, entry } = readElfFile(what);
      if (segments.length === 0) refuse(`${what} has nothing to load: link it first`);
      fillMemory(machine.memory, segments);
      machine.set("pc", entry);
    }
  }

  private step(instruction: string): Step {
    const { machine } = this;
    if (instruction !== "")
      return this.run(/^\d|^[\da-f]{8}$/i.test(instruction) ? readWord(instruction) : this.model.assemble(instruction));
    const pc = machine.get("pc");
    if (pc % 4n !== 0n || !machine.memory.allows(pc, 4, 0)) {
      refuse(`there is no instruction at pc ${hexText(pc)}: load one, or give step its word`);
    }
    return this.run(Number(readBytes(machine.memory.read(pc, 4), 0, 4)));
  }

  private run(word: number): Step {
    this.last = undefined;
    this.last = new Step(this.bench, word, this.steps + 1);
    this.steps++;
    return this.last;
  }

  /** If the device's result is ill-formed, the step is taken back. */
  private retire(word: number, retired: Retired): string {
    const step = this.run(word);
    try {
      return this.compare(step, retired);
    } catch (error) {
      this.bench.mark.restore();
      this.steps--;
      this.last = undefined;
      throw error;
    }
  }

  private compare(step: Step, retired: Retired): string {
    const status = step.compare(retired);
    const { judged } = step;
    if (!judged || status === "ok") return "ok";
    if (status === "mismatch" || status === "unknown") this.failures++;
    return `${status} ${printable(differencesOf(this.model, judged, false)[0] ?? "")}`;
  }

  private lastStep(): Step {
    return this.last ?? refuse("there has been no step since the state was last set");
  }

  private openStep(): Step {
    const step = this.lastStep();
    return step.status ? refuse("the last step has been compared already") : step;
  }
}
