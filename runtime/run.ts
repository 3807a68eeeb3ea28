/** Runs a machine's program: the instructions in its memory, from PC on. */
import type { Machine } from "./machine.js";
import { type Outcome, Stop } from "./outcome.js";
import { BANKS } from "./state/layout.js";
import { EXECUTE } from "./state/memory.js";
import { views } from "./state/workspace.js";

const { I32 } = views;
const PC_WORD = BANKS.PC.offset >> 2;
const WORD = new Uint32Array(1);
const WORD_BYTES = new Uint8Array(WORD.buffer);

/** The machine's state is in the workspace. */
export function run(machine: Machine, limit: number): Outcome {
  for (let count = 0; count < limit; count++) {
    try {
      if (I32[PC_WORD] & 3) throw new Stop("fault", "PC is misaligned");
      machine.memory.load(I32[PC_WORD + 1], I32[PC_WORD], 4, WORD_BYTES, EXECUTE);
    } catch (thrown) {
      if (!(thrown instanceof Stop)) throw thrown;
      machine.detail = thrown.detail;
      return thrown.outcome;
    }
    const outcome = machine.step(WORD[0]);
    if (outcome !== "ok") return outcome;
    machine.retired++;
  }
  return "ok";
}
