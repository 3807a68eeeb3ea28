/** The protocol's words and numbers, as text. */
import { quoted } from "../../common/text/errors.js";
import type { Machine } from "../../runtime/machine.js";
import type { Outcome } from "../../runtime/outcome.js";
import { refuse } from "../../runtime/outcome.js";
import { viewOf, viewWidth } from "../../runtime/state/access.js";
import { readLanes } from "../../runtime/state/views.js";
import { OUTCOMES } from "../cases/case.js";
import { bytesToHex } from "../cases/hex.js";
import { memoryNamed } from "../run/assignment.js";
import type { Retired } from "./step.js";

export function readWord(text: string): number {
  const word = /^0x[\da-f_]+$/i.test(text) ? Number(text.replaceAll("_", "")) : Number.NaN;
  return word < 2 ** 32 ? word : refuse(`${quoted(text)} is not a word: write 0x and up to eight hex digits`);
}

export function retiredOf(given: readonly string[]): Retired {
  const items: string[] = [];
  let outcome: Outcome | undefined = "ok";
  let word: number | undefined;
  for (const item of given) {
    if (item.startsWith("outcome=")) outcome = OUTCOMES.find((one) => one !== "unknown" && item === `outcome=${one}`);
    else if (item.startsWith("word=")) word = readWord(item.slice("word=".length));
    else items.push(item);
    if (!outcome) refuse(`${quoted(item)}: a device's outcome is ok, undefined, trap, fault or exception`);
  }
  return { outcome, items, word };
}

/** A view as one number with all its digits, lane 0 at the right; or memory's bytes in address order. */
export function textOf(machine: Machine, name: string): string {
  if (/^mem/i.test(name)) {
    const { address, size, type } = memoryNamed(name.toLowerCase());
    return bytesToHex(machine.memory.read(address, (!type && size) || refuse("write mem[ADDRESS,SIZE]")));
  }
  const view = viewOf(machine, name);
  const value = readLanes(machine.state, view).reduceRight((high, lane) => (high << BigInt(view.size)) | lane, 0n);
  return `0x${value.toString(16).padStart(viewWidth(view) / 4, "0")}`;
}
