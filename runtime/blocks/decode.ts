/** Decodes words for blocks, by the TypeScript that stepping uses. */
import type { InstructionSet } from "../machine.js";
import { Stop } from "../outcome.js";
import type { Context } from "../state/context.js";
import type { Decoded } from "./instructions.js";
import { decoded, templateOf } from "./template.js";

/** Gives nothing for a word that must be stepped. The machine's chooser is `Answers`. */
export function decode(instructions: InstructionSet, context: Context, word: number): Decoded | undefined {
  const encoding = instructions.encodingOf(word);
  const shouldBe = encoding?.shouldBe;
  if (!encoding || (shouldBe && (word & shouldBe.mask) >>> 0 !== shouldBe.value)) return undefined;
  const decoder = instructions.decoderOf(encoding, false);
  if (!decoder.suitsBlocks) return undefined;
  context.steps = 0;
  try {
    decoder.decode(word);
  } catch (thrown) {
    // A step meets the same.
    return thrown instanceof Stop && thrown.outcome === "ok" ? { operands: [] } : undefined;
  }
  const template = decoded.operation && templateOf(decoded.operation);
  return template && { template, operands: decoded.operands };
}
