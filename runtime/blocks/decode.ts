/** Decodes words for blocks, by the TypeScript that stepping uses. */
import type { Chooser } from "../choices.js";
import type { InstructionSet } from "../machine.js";
import { PseudocodeError, Stop } from "../outcome.js";
import type { Context } from "../state/context.js";
import type { Decoded } from "./evaluate.js";
import { decoded, templateOf } from "./template.js";

const MUST_ASK = new Stop("unknown");

function refuse(): never {
  throw MUST_ASK;
}

/** Stands in for a machine's chooser while a block is compiled or runs, so that each question is asked by a step. */
export const DEFERRING: Chooser = { choose: refuse, unknown: refuse };

/** Gives nothing for a word that must be stepped. The context's chooser is `DEFERRING`. */
export function decode(instructions: InstructionSet, context: Context, word: number): Decoded | undefined {
  const encoding = instructions.encodingOf(word);
  if (!encoding || (encoding.shouldBe && (word & encoding.shouldBe.mask) >>> 0 !== encoding.shouldBe.value))
    return undefined;
  const decoder = instructions.decoderOf(encoding, false);
  decoded.operation = undefined;
  context.choicesMade = [];
  context.steps = 0;
  try {
    if (!decoder.suitsBlocks) return undefined;
    decoder.decode(word);
  } catch (thrown) {
    if (thrown instanceof Error && !(thrown instanceof PseudocodeError || thrown instanceof RangeError)) throw thrown;
    return thrown instanceof Stop && thrown.outcome === "ok" && context.choicesMade.length === 0
      ? { operands: [] }
      : undefined;
  }
  const { operation, operands } = decoded as {
    operation?: Parameters<typeof templateOf>[0];
    operands: Decoded["operands"];
  };
  const template = operation && context.choicesMade.length === 0 ? templateOf(operation) : undefined;
  return template && { template, operands };
}
