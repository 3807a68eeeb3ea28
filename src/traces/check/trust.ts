/** Takes the trace's word for what can't be checked, and forgets what that could have changed unseen. */
import { REGISTERS } from "../../../runtime/state/layout.js";
import type { Cpu } from "../known/cpu.js";
import { SP } from "../known/registers.js";
import { type Step, TRACE_LIMITS } from "../step.js";
import type { Gap } from "./comparison.js";
import { type Habits, OMISSION_OF } from "./habits.js";
import { forgetUnseen, isForSystem, isSystem, reachesVector } from "./system.js";

const isLoadOrStore = (word: number): boolean => (word & 0x0a000000) === 0x08000000;

/** The lines before the first instruction, or after an exception. */
export function trustBetween(cpu: Cpu, step: Step): void {
  if (cpu.last && step.cause !== "start") {
    const isHandlerUnseen = step.next !== undefined && !reachesVector(step, cpu.last);
    if (step.cause === "reset" || isHandlerUnseen) cpu.forgetRegisters();
    else cpu.settings.reopen();
    cpu.memory.all.forgetAll();
  }
  cpu.registers.useStack(step.next?.stack);
  cpu.take(step);
}

export function trustInstruction(cpu: Cpu, step: Step, word: number | undefined, gap: Gap, habits: Habits): void {
  const { registers, memory } = cpu;
  if (word !== undefined && (isSystem(word) || isForSystem(word))) {
    forgetUnseen(cpu, word, step);
  } else if (gap !== "enabled" || habits.isLacking("x")) {
    const isUnseen = REGISTERS.filter(({ bank }) => OMISSION_OF[bank] && habits.isLacking(OMISSION_OF[bank]));
    if (isUnseen.length > 0) registers.forget(isUnseen);
  }
  const mayStore = gap === "enabled" ? isLoadOrStore(word as number) : gap !== "system";
  if (step.overflowed || (mayStore && habits.isOmitted("stores")) || (gap === "exception" && step.next))
    memory.all.forgetAll();
  registers.useStack(step.next?.stack);
  // Lines that name registers are not AArch64's, or some are lost.
  if (word === undefined || step.writes.length >= TRACE_LIMITS.records) {
    for (const access of step.accesses) cpu.takeAccess(access);
    cpu.forgetRegisters();
    if (step.listed) cpu.take(step);
    return;
  }
  cpu.take(step);
  if (step.overflowed) memory.all.forgetAll();
  // It may be the stack pointer of the exception, and not the instruction's.
  const isStackUnsure = step.writes.some(({ register, stack }) => register === SP && stack === undefined);
  if (step.ending === "exception" && isStackUnsure) registers.forget([SP]);
}
