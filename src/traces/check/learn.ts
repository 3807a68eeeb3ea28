/** Where a trace shows no loads, the registers that they fill still tell what memory holds. */
import type { Key } from "../known/key.js";
import type { Examined } from "./examine.js";
import type { Runner } from "./runner.js";

/** Marks run from 1 to this, since extending a value gives bytes of 0 and 255. */
const MARKS = 254;

/** Runs a load again with a mark for each byte that is not known, and sees where in the registers each mark ends up. */
export function learnLoads({ cpu, prediction, comparison, word, pc }: Examined, runner: Runner): void {
  const { loads, stores, isGuessed, hasOpenAddresses, hasOpenRegisters, choices } = prediction;
  if (!isGuessed || hasOpenAddresses || hasOpenRegisters || stores.length + choices.length > 0) return;
  const { memory, registers, settings } = cpu;
  const keys = new Set<Key>();
  for (const { key, bytes } of loads) {
    for (let at = 0; at < bytes.length; at++) if (memory.byte(key + at) === undefined) keys.add(key + at);
  }
  const unknown = [...keys];
  for (let first = 0; first < unknown.length; first += MARKS) {
    const marks = new Map(unknown.slice(first, first + MARKS).map((key, index) => [key, index + 1]));
    const inputs = { word, pc, svl: settings.svl, vl: settings.vl, state: registers.bytes, fill: () => 0 };
    const { state, outcome } = runner.run({ ...inputs, memory: (key) => marks.get(key) ?? 0 });
    for (const { register, device, model, givenAt } of outcome === "ok" ? comparison.effects : []) {
      for (let at = 0; givenAt && at < model.bytes.length; at++) {
        const mark = state[register.offset + at];
        const isMoved = mark > 0 && mark <= marks.size && model.known[at] === 0 && model.bytes[at] === 0;
        if (isMoved && device.known[at] === 0xff) memory.loaded(unknown[first + mark - 1], device.bytes[at]);
      }
    }
  }
}
