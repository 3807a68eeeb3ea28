import type { MachineOptions } from "../../runtime/machine.js";
import { BANKS } from "../../runtime/state/layout.js";
import type { Point } from "../../runtime/trace.js";
import { hexText } from "../../runtime/values/text.js";
import type { Case } from "../cases/case.js";
import { bytesToHex } from "../cases/hex.js";
import { loadState, registerText } from "../cases/state.js";
import type { Model } from "../model/model.js";

export interface Write {
  /** A register, or `mem[ADDRESS]`. */
  readonly target: string;
  /** A `0x` value, or bytes in address order. */
  readonly value: string;
  /** The statement of the instruction's page that made it, itself or through shared pseudocode. */
  readonly at?: Pick<Point, "file" | "line" | "text">;
}

/** Runs a case on the model's traced code, and gives its writes in order. */
export function traceWrites(model: Model, options: MachineOptions, { word, initial }: Case): Write[] {
  const points = model.points();
  const writes: Write[] = [];
  let at: Write["at"];
  let flags = 0;
  const flagsNow = (): number => machine.state[BANKS.FPSR.offset] | (machine.state[BANKS.FPSR.offset + 3] << 8);
  const noteRegister = (name: string): void => {
    writes.push({ target: name, value: registerText(machine, name), at });
    if (name === "fpsr") flags = flagsNow();
  };
  // Arithmetic raises FPSR's flags without telling the tracer.
  const noteFlags = (): void => {
    if (flagsNow() !== flags) noteRegister("fpsr");
  };
  const machine = model.createMachine({
    ...options,
    tracer: {
      reach(number) {
        const { kind, page, file, line, text } = points[number];
        if (kind !== "statement" || page === undefined) return;
        noteFlags();
        at = { file, line, text: text.trim() };
      },
      write: ({ name }) => noteRegister(name),
      stored(address, size) {
        const value = bytesToHex(machine.memory.read(address, size));
        writes.push({ target: `mem[${hexText(address)}]`, value, at });
      },
    },
  });
  loadState(machine, initial);
  flags = flagsNow();
  if (machine.step(Number(word)) === "ok") noteFlags();
  return writes;
}
