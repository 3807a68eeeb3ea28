import { printable } from "../../common/text/errors.js";
import { paint } from "../../common/text/paint.js";
import { UsageError } from "../../runtime/outcome.js";
import { type Case, type Result, withResult } from "../cases/case.js";
import { Evaluator } from "../cases/evaluate.js";
import { describeChoices, describeInstruction, describeOutcome, Operands, whyUnknown } from "../cases/instruction.js";
import type { LaneFormat } from "../cases/lanes.js";
import { formatCase, parseCase, validateCase } from "../cases/parse.js";
import { loadModel } from "../model/load.js";
import type { Model } from "../model/model.js";
import { Settings } from "../run/settings.js";
import { showChanges, showInputs, showRegister, widthOf } from "../run/show.js";
import type { Write } from "../run/trace.js";
import { defineCommand, EXIT, listOption, MODEL_OPTION } from "./command.js";
import { write } from "./output.js";

export default defineCommand({
  usage: "[OPTION...] INSTRUCTION",
  description: `Runs one instruction, given as a 0x word, a line of assembly or a case, and shows what changed, lane by lane.
Registers start at zero, with streaming mode and ZA on. --set takes:

  w8=1  x9=-2  fpcr=0xc00000     a whole register
  z0.s=1.5,2,3,4  za[3].h=1,2... lanes, from lane 0; the rest are zero, or the list repeats if it ends in ...
  z0.bf16=1,inf  z1.i32=1,2      lanes of a stated type: i8 i16 i32 i64 f16 bf16 f32 f64 e5m2 e4m3
  za1h.s[2]=1,2  za.s=1...       a tile's row, and every vector of ZA
  p0=all  p1.s=1,0,1  pn8.s=5    predicates, and a counter of five lanes
  mem[0x1000]=02f9b2             memory, in address order; also mem[0x1000,256]=0 and mem[0x1000].s=1,2

With .b .h .s or .d, whole numbers are floating point if the instruction is, and hex is always bits.`,
  options: {
    svl: { value: "BITS", help: "The streaming vector length: 128 (the default), 256, 512, 1024 or 2048" },
    vl: { value: "BITS", help: "The non-streaming vector length; by default the same" },
    set: { value: "NAME=VALUE", multiple: true, help: "Give a register or memory its first value" },
    without: { value: "FEATURE", multiple: true, help: "Switch a feature off" },
    case: { value: "FILE[:LINE]", help: "Run the cases of FILE, or the one on LINE, in place of INSTRUCTION" },
    trace: { help: "Show each write, with the line of ASL that made it" },
    json: { help: "Print the case, as `eval` would" },
    model: MODEL_OPTION,
  },
  examples: [
    "aslmodel run 'fadd za.s[w8, 0], {z0.s-z1.s}' --svl 128 --set w8=1 --set z0.s=1.5,2,3,4",
    "aslmodel run 0xc1201810 --set z0.s=1,2,3,4 --set z1.s=10... --trace",
    "aslmodel vectors --seed 1 --count 5 | aslmodel run --case=-:3",
  ],

  async run(options, positionals) {
    const model = await loadModel(options.model);
    const text = positionals.join(" ");
    if (options.case === undefined && !text.trimStart().startsWith("{")) {
      const word = readInstruction(model, text);
      const asm = model.encodingOf(word) && model.disassemble(word);
      const without = options.without.length > 0 ? listOption(options.without) : undefined;
      const bare = validateCase({ word, asm, svl: options.svl ?? 128, vl: options.vl, without }, model);
      const { initial, formats } = new Settings(options.set, bare, new Operands(model, word));
      await write(await runCase(model, validateCase({ ...bare, initial }, model), options, formats));
      return EXIT.success;
    }
    if (options.svl || options.vl || options.set.length + options.without.length > 0 || (options.case && text)) {
      throw new UsageError("a case is whole: it takes no other instruction, --svl, --vl, --set or --without");
    }
    const { casesAt } = await import("../run/replay.js");
    let gap = "";
    for await (const testCase of options.case === undefined ? [parseCase(text, model)] : casesAt(options.case, model)) {
      await write(gap + (await runCase(model, testCase, options)));
      gap = options.json ? "" : "\n";
    }
    return EXIT.success;
  },
});

/** `formats` are those in which the vectors' lanes were given. */
async function runCase(
  model: Model,
  testCase: Case,
  options: { readonly trace: boolean; readonly json: boolean },
  formats: ReadonlyMap<string, LaneFormat> = new Map(),
): Promise<string> {
  const result = new Evaluator(model).evaluate(testCase);
  const trace = options.trace ? (await import("../run/trace.js")).traceWrites(model, testCase) : undefined;
  if (options.json) return `${formatCase({ ...withResult(testCase, result), ...(trace && { trace }) })}\n`;
  const operands = new Operands(model, Number(testCase.word));
  const sections = [
    [paint("bold", describeInstruction(model, testCase)), ...indented(showInputs(testCase, formats, operands))],
    trace?.length ? showTrace(trace, testCase, operands) : [],
    showResult(model, testCase, result, operands),
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? `${lines.join("\n")}\n` : [])).join("\n");
}

function readInstruction(model: Model, text: string): number {
  const plain = text.trim().replaceAll("_", "");
  if (plain === "") throw new UsageError("give an instruction, as a 0x word or assembly\nSee `aslmodel run --help`.");
  if (/^0x[\da-f]+$/i.test(plain)) {
    if (Number(plain) < 2 ** 32) return Number(plain);
    throw new UsageError(`${plain} is wider than 32 bits`);
  }
  if (/^(\d+|[\da-f]{8})$/i.test(plain)) throw new UsageError(`${plain} has no 0x: write a word as 0x and hex digits`);
  return model.assemble(text);
}

function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function showTrace(trace: readonly Write[], testCase: Case, operands: Operands): string[] {
  return trace.flatMap(({ target, value, at }, index) => {
    const shown = target.startsWith("mem")
      ? `${target} = ${value}`
      : showRegister(target, value, widthOf(target, testCase), operands.formatOf(target));
    const previous = trace[index - 1]?.at;
    if (!at || (at.file === previous?.file && at.line === previous.line)) return [`  ${shown}`];
    return [paint("dim", printable(`${at.file}:${at.line}: ${at.text}`)), `  ${shown}`];
  });
}

function showResult(model: Model, testCase: Case, result: Result, operands: Operands): string[] {
  const changes = showChanges(testCase, result, operands);
  const outcome = paint(result.outcome === "ok" ? "green" : "red", describeOutcome(result));
  const lines = [changes.length > 0 ? outcome : `${outcome}: nothing changed`, ...indented(changes)];
  if (result.outcome === "unknown") lines[0] = `${paint("red", "unknown")}: ${whyUnknown(model, testCase, result)}`;
  if (result.choices)
    lines.push(`This depended on choices that the architecture leaves open: ${describeChoices(result.choices)}`);
  return lines;
}
