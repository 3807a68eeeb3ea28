/** Runs the same words on the same floating-point data in two models. */
import type { EncodingInfo } from "../../../runtime/definition.js";
import type { Machine } from "../../../runtime/machine.js";
import type { Model } from "../../../src/model/index.js";
import { hashText, Random } from "../../../src/vectors/random.js";
import { drawWord } from "../../../src/vectors/words.js";
import { fpcrOf, fpmrOf, integerOf, laneOf, STYLES } from "./operands.js";

const SVL = 128;
const DEVICES = [[], [], [], ["FEAT_AFP"], ["FEAT_EBF16"]];

function fill(machine: Machine, model: Model, word: number, random: Random) {
  const asm = model.disassemble(word);
  const sizes = model.assembler.laneSizes(word);
  const style = random.pick(STYLES);
  const takesIntegers = /^([su]cvtf|b?fscale)/.test(asm);
  const vector = (known: number | undefined, mayBeIntegers: boolean) => {
    const size = known && known <= 64 ? known : random.pick([16, 32, 64]);
    const isInteger = mayBeIntegers && random.chance(0.6);
    let value = 0n;
    for (let low = 0; low < SVL; low += size) {
      const lane = isInteger ? integerOf(random, size) : laneOf(random, size, style, asm.startsWith("bf"));
      value = (value << BigInt(size)) | lane;
    }
    return value;
  };
  for (const [name, size] of sizes) if (/^z\d/.test(name)) machine.set(name, vector(size, takesIntegers));
  if (sizes.has("za"))
    for (let row = 0; row < SVL / 8; row++) machine.set(`za[${row}]`, vector(sizes.get("za"), false));
  for (const name of asm.match(/\bp\d+/g) ?? [])
    machine.set(name, random.chance(0.6) ? 0xffffn : BigInt(random.below(0x10000)));
  for (const [, number] of asm.matchAll(/\b[wx](\d+)/g)) machine.set(`x${number}`, integerOf(random, 64));
  machine.set("fpcr", fpcrOf(random));
  machine.set("fpmr", fpmrOf(random));
  machine.set("fpsr", random.chance(0.7) ? 0n : BigInt(random.next() & 0x800009f));
  machine.set("svcr", asm.includes("za") || asm.includes("{") || random.chance(0.3) ? 3n : 0n);
}

/** Gives a line for each encoding on which they differ, and how many cases ran to their end. */
export function compare(model: Model, reference: Model, encodings: readonly EncodingInfo[], cases: number, seed = 1) {
  const pairs = DEVICES.map((without) => [model, reference].map((each) => each.createMachine({ svl: SVL, without })));
  const differences: string[] = [];
  let ran = 0;
  for (const encoding of encodings) {
    const random = new Random(hashText(encoding.name) + seed);
    for (let count = 0; count < cases; count++) {
      const word = drawWord(random, encoding);
      const [fast, slow] = random.pick(pairs);
      fill(slow, reference, word, random);
      const before = slow.state.slice();
      fast.state.set(before);
      const outcomes = [fast.step(word), slow.step(word)];
      fast.set("pc", slow.get("pc"));
      ran += +(outcomes[1] === "ok");
      if (outcomes[0] === outcomes[1] && Buffer.compare(fast.state.slice(), slow.state) === 0) continue;
      const hex = (machine: Machine, name: string) => `${name}=${machine.get(name).toString(16)}`;
      const changed = slow.registers.map(({ name }) => name).filter((name) => fast.get(name) !== slow.get(name));
      const found = changed.slice(0, 2).map((name) => `${hex(fast, name)}, not ${hex(slow, name)}`);
      slow.state.set(before);
      const inputs = [...reference.assembler.laneSizes(word).keys(), "fpcr", "fpmr", ...changed.slice(0, 1)].filter(
        (name) => name !== "za",
      );
      differences.push(
        `${reference.disassemble(word)}: ${outcomes} ${found.join("; ")} from ${inputs.map((name) => hex(slow, name)).join(" ")}`,
      );
      break;
    }
  }
  return { differences, ran };
}
