/** Differences that say nothing about the device, because the model is not in a position to know. */
import type { EncodingInfo } from "../../../runtime/definition.js";
import { FPCR } from "../known/registers.js";
import type { Gap } from "./comparison.js";
import type { Examined } from "./examine.js";
import { enabledBySystem, isHintOrFlag, isModeSwitch, isSystem, reachesVector } from "./system.js";

/** The bits of FPCR that the model can hold. A device may have trap enables, and fields of AArch32. */
const FPCR_BITS = 0x07c82007;
/** A pointer's code lies above these bits, however few an address has. */
const ADDRESS_BYTES = 4;

export function excuseFor(examined: Examined, encoding: Pick<EncodingInfo, "page">): Gap | undefined {
  const { step, prediction, word } = examined;
  const { outcome, choices, unknownInputs } = prediction;
  if (outcome === "unknown") return "model";
  if (outcome === "too-large") return "size";
  const enabled = enabledBySystem(encoding);
  if (enabled === "tags" || (enabled && outcome === "ok" && differsInCodeOnly(examined))) return "enabled";
  if (isSystem(word) && hasOtherControls(examined)) return "system";
  // Which other answers are open to a device depends on the inputs too.
  if (unknownInputs.size > 0 && choices.some(({ value }) => value !== undefined)) return "input";
  if (outcome === "ok") return undefined;
  if (isHintOrFlag(word) && !isModeSwitch(word)) return "system";
  if (step.ending === "interrupt" || reachesVector(step, step.instruction)) return "exception";
  if (step.next === undefined && step.writes.length + step.accesses.length === 0) return "end";
  return outcome === "fault" && unknownInputs.size > 0 ? "input" : undefined;
}

function differsInCodeOnly({ step, prediction, comparison }: Examined): boolean {
  const low = (address: bigint): bigint => BigInt.asUintN(8 * ADDRESS_BYTES, address);
  const { next } = step;
  const goesThere = !next || prediction.nexts.length === 0 || prediction.nexts.some((pc) => low(pc) === low(next.pc));
  const isNear = ({ register, device, model }: (typeof comparison.effects)[number]): boolean =>
    (register.bank === "X" || register.bank === "SP") &&
    device.bytes.subarray(0, ADDRESS_BYTES).every((byte, at) => ((byte ^ model.bytes[at]) & model.known[at]) === 0);
  // An address with a code in it is not the address that was loaded from.
  return (
    goesThere &&
    (prediction.loads.length > 0 || comparison.effects.every((effect) => !effect.isWrong || isNear(effect)))
  );
}

function hasOtherControls({ cpu, comparison, word }: Examined): boolean {
  if (((word >>> 5) & 0xffff) !== 0xda20) return false;
  const { bytes } = comparison.effects.find(({ register }) => register === FPCR)?.device ?? cpu.registers.get(FPCR);
  return (new DataView(bytes.buffer).getUint32(0, true) & ~FPCR_BITS) !== 0;
}
