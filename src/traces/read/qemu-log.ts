/** QEMU's log as steps: what differs between two states is the effect of the instruction between them. */
import { type Register, registerNamed } from "../../../runtime/state/layout.js";
import { readBytes } from "../../../runtime/values/bytes.js";
import type { Instruction, Reader, Step } from "../step.js";
import { type LoggedState, QemuStates } from "./qemu-states.js";

const SP = registerNamed("sp") as Register;
const X0 = registerNamed("x0") as Register;
const X29 = registerNamed("x29") as Register;
/** The least that Linux puts on the stack for a signal, and the highest signal. */
const SIGNAL_FRAME = 4688n;
const LAST_SIGNAL = 64n;

export class QemuLogReader implements Reader {
  private readonly states = new QemuStates((state) => this.between(state));
  readonly foreign = this.states.foreign;
  private running: Instruction | undefined;

  constructor(private readonly take: (step: Step) => void) {}

  line(text: string, number: number): void {
    this.states.line(text, number);
  }

  isWhole(text: string): boolean {
    return this.states.isWhole(text);
  }

  end(isCut: boolean): boolean {
    const isShort = this.states.end(isCut);
    const instruction = this.running;
    if (instruction)
      this.take({ cpu: "", instruction, writes: [], accesses: [], ending: "cut", listed: () => undefined });
    return isShort;
  }

  private between(state: LoggedState): void {
    const { instruction: next, changes: writes, listed } = state;
    const instruction = this.running;
    this.running = next;
    const shared = { cpu: "", accesses: [], listed };
    if (!instruction) {
      this.take({ ...shared, cause: "start", writes, next, ending: "instruction" });
    } else if (state.afterException || (next.level ?? 0) > (instruction.level ?? 0) || isSignal(instruction, state)) {
      this.take({ ...shared, instruction, writes, ending: "exception" });
      this.take({ ...shared, cause: "exception", writes, next, ending: "instruction" });
    } else if (next.pc !== instruction.pc || writes.length > 0) {
      // Otherwise QEMU logged the state, left the instruction before it began, and has come back to it.
      this.take({
        cpu: "",
        instruction,
        writes,
        accesses: [],
        next,
        ending: "instruction",
        listed,
        wordAt: this.states.wordAt,
      });
    }
  }
}

/** The log does not mark a signal. A handler starts with its number in X0, and a frame between SP and X29. */
function isSignal(from: Instruction, { instruction, changes, listed }: LoggedState): boolean {
  if (instruction.pc === from.pc + 4n || !changes.some(({ register }) => register === SP)) return false;
  const [sp, x0, x29] = [SP, X0, X29].map((register) => readBytes(listed(register)?.bytes as Uint8Array, 0, 8));
  return x0 > 0n && x0 <= LAST_SIGNAL && x29 - sp >= SIGNAL_FRAME && changes.some(({ register }) => register === X29);
}
