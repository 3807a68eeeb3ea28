/** Says where and why a program stopped, and which of its results the architecture leaves open. */

import { formatWord } from "../../common/assembly/word.js";
import { counted } from "../../common/text/counted.js";
import { printable } from "../../common/text/errors.js";
import type { Outcome } from "../../runtime/outcome.js";
import type { Point } from "../../runtime/trace.js";
import { featuresOff } from "../model/profile.js";
import { signalName } from "./linux/signal-names.js";
import type { OpenResult } from "./open-results.js";
import { type Ending, faultAddress, type Process } from "./process.js";
import { copyOf } from "./replay.js";
import type { ProgramStop } from "./types.js";

const TRAPS: Readonly<Record<string, string>> = {
  "ZA off": "ZA is off: no SMSTART before this, or an SMSTOP since",
  "not in streaming mode": "not in streaming mode: no SMSTART before this, or an SMSTOP or a system call since",
  "in streaming mode": "not allowed in streaming mode, on a device without FEAT_SME_FA64",
};
const NEAR = 1n << 20n;

export function explainStop(process: Process, ending: Exclude<Ending, { status: number }>): ProgramStop {
  const address = "address" in ending ? ending.address : process.pc;
  const word = process.wordAt(address);
  const replayed = "outcome" in ending && word !== undefined ? replay(process, word) : undefined;
  const why = "why" in ending ? ending.why : causeOf(process, ending, word, replayed?.features ?? []);
  const asl = (replayed?.lines ?? []).map(({ file, line, text }) => ({ file, line, text: text.trim() }));
  const signal = signalName(ending.signal);
  const lines = [
    `${signal} at ${process.placeOf(address)}, after ${counted(process.machine.retired, "instruction")}: ${why}`,
    ...(word === undefined ? [] : [`  ${instructionText(process, word)}`]),
    ...asl.map(({ file, line, text }) => `  ${file}:${line}: ${text}`),
  ];
  const symbol = process.symbols.nameOf(address);
  return { signal, address, symbol, word, why, asl, text: lines.map(printable).join("\n") };
}

export function describeOpenResult(process: Process, { kind, name, address, word, count }: OpenResult): string {
  const what = kind === "UNKNOWN" ? "an UNKNOWN value" : "CONSTRAINED UNPREDICTABLE behaviour";
  const times = count > 1 ? `, ${counted(count, "time")}` : "";
  const instruction = word === undefined ? "" : `\n  ${instructionText(process, word)}`;
  const which = name === kind ? "" : ` (${printable(name)})`;
  return `a result rested on ${what}${which} at ${process.placeOf(address)}${times}${instruction}`;
}

export function instructionText({ model }: Process, word: number): string {
  const hex = formatWord(word);
  return model.encodingOf(word) ? `${hex}  ${model.disassemble(word)}` : hex;
}

/** Runs the instruction that stopped once more, on a traced copy of the machine. */
function replay(process: Process, word: number): { lines: Point[]; features: string[] } {
  const { model, machine, options } = process;
  const reached: number[] = [];
  const features = new Set<string>();
  const reach = (point: number): void => {
    // Only the last visit to a point matters, and one instruction can copy a gigabyte.
    const at = reached.lastIndexOf(point);
    if (at >= 0) reached.splice(at, 1);
    reached.push(point);
  };
  copyOf(process, machine, { reach, feature: (name) => features.add(name) }).step(word);
  const off = featuresOff(model, options.profile ?? {}, options.without);
  const points = reached.map((point) => model.points()[point]);
  const own = points.findLastIndex(({ page }) => page !== undefined);
  const shared = points.slice(own + 1).findLast(({ file }) => !file.includes("prelude"));
  return {
    lines: [points[own], shared].filter((point) => point !== undefined),
    features: [...features].filter((feature) => off.includes(feature)),
  };
}

function causeOf(
  process: Process,
  { outcome, detail = "" }: { outcome: Outcome; detail: string | undefined },
  word: number | undefined,
  lacked: readonly string[],
): string {
  const { model, machine } = process;
  if (word === undefined) {
    return `no instruction can be fetched: ${detail}. The link register holds ${process.placeOf(machine.get("x30"))}`;
  }
  switch (outcome) {
    case "trap":
      return TRAPS[detail] ?? detail;
    case "fault":
      return `${detail}${whereabouts(process, faultAddress(detail))}`;
    case "unknown":
      return "this model does not hold the instruction: generate one of a whole release, with no --only";
    case "exception":
      return detail.startsWith("brk") ? `a breakpoint (${detail}), such as __builtin_trap() leaves` : detail;
    default:
      if (!model.encodingOf(word)) return "UNDEFINED: no instruction has this encoding";
      if (lacked.length > 0) return `UNDEFINED on this device, which lacks ${lacked.join(" and ")}`;
      return "UNDEFINED for an application, with these operands or at this vector length";
  }
}

function whereabouts({ symbols, machine, layout }: Process, address: bigint | undefined): string {
  if (address === undefined) return "";
  if (address < 4096n) return ": a null pointer";
  const sp = machine.get("sp");
  if (address < layout.stackBottom && sp < layout.stackBottom + NEAR && address + NEAR > sp)
    return ": the stack has overflowed";
  const symbol = symbols.nameOf(address);
  return symbol ? `: it is ${symbol}` : "";
}
