import { UsageError } from "../../runtime/outcome.js";
import { listed } from "../cases/case.js";
import { contextOf, parseCase, validateCase } from "../cases/parse.js";
import { Inputs } from "../run/formats.js";
import { Sequence } from "../run/sequence.js";
import { Settings } from "../run/settings.js";
import { runCase } from "../run/single.js";
import { readSources } from "../run/source.js";
import { defineCommand, EXIT, integerOption, listOption, MODEL_OPTION, openDevice, PROFILE_OPTION } from "./command.js";
import { write } from "./output.js";

const DEFAULT_LIMIT = 1_000_000;

export default defineCommand({
  usage: "[OPTION...] INSTRUCTION... | FILE",
  description: `Runs an instruction, given as a 0x word, a line of assembly or a case, and shows what changed, lane by lane.
Several lines, or a file, are a sequence: it may have labels and branches, and runs until it ends or returns.
Registers start at zero, with streaming mode and ZA on. --set takes:

  w8=1  x9=-2  s0=1.5  fpcr=0xc00000   a whole register
  z0.s=1.5,2,3,4  za[3].h=1,2...       lanes, from lane 0; the rest are zero, or the list repeats if it ends in ...
  z0.bf16=1,inf  z1.u8=1,250           lanes of a stated type: i8-i64 u8-u64 f16 bf16 f32 f64 e5m2 e4m3
  z0.s[2]=0x1.8p1  za1.s[0][3]=1.5f    one lane
  za1h.s[2]=1,2  za1v.s[2]=1,2         a tile's row, and its column
  'za1.s=1,2;3,4'  za.s=1...           a tile, row by row, and every vector of ZA
  p0=all  p1.s=1,0,1  pn8.s=5          predicates, and a counter of five lanes
  mem[0x1000]=02f9b2                   memory, in address order; also mem[0x1000,256]=0 and mem[0x1000].s=1,2

With .b .h .s or .d, whole numbers are floating point if the instruction is, and hex is always bits.`,
  options: {
    svl: { value: "BITS", help: "The streaming vector length: 128 (the default), 256, 512, 1024 or 2048" },
    vl: { value: "BITS", help: "The non-streaming vector length; by default the same" },
    set: { value: "NAME=VALUE", multiple: true, help: "Give a register or memory its first value" },
    show: { value: "NAME", multiple: true, help: "At the end, show a register, memory, or a tile as a matrix" },
    without: { value: "FEATURE", multiple: true, help: "Switch a feature off" },
    case: { value: "FILE[:LINE]", help: "Run the cases of FILE, or the one on LINE, in place of INSTRUCTION" },
    entry: { value: "LABEL", help: "Start a sequence here, not at its first instruction" },
    limit: { value: "N", help: `Stop a sequence after N instructions (default ${DEFAULT_LIMIT})` },
    trace: { help: "Show each write with its line of ASL; for a sequence, what each instruction changed" },
    json: { help: "Print the case, as `eval` would; for a sequence, its whole effect, or with --trace a case a step" },
    model: MODEL_OPTION,
    profile: PROFILE_OPTION,
  },
  examples: [
    "aslmodel run 'fadd za.s[w8, 0], {z0.s-z1.s}' --svl 128 --set w8=1 --set z0.s=1.5,2,3,4",
    "aslmodel run 0xc1201810 --set z0.s=1,2,3,4 --set z1.s=10... --trace --show za0.s",
    "aslmodel run 'add za.s[w8, 0], {z0.s-z1.s}; sub za.s[w8, 0], {z2.s-z3.s}' --set z0.s=5... --set z2.s=1,2",
    "aslmodel vectors --seed 1 --count 5 | aslmodel run --case=-:3",
  ],

  async run({ set, trace, json, ...options }, positionals) {
    const { model, profile } = await openDevice(options);
    const context = contextOf(model, profile);
    const show = options.show.flatMap((names) => names.split(/,(?![^[]*\])/));
    if (json && show.length > 0) throw new UsageError("--show is for a person, so it does not go with --json");
    const running = { model, profile, trace, json, show };
    const sources = options.case === undefined ? await readSources(positionals) : [];
    const [source] = sources;
    const limit = integerOption("limit", options.limit ?? `${DEFAULT_LIMIT}`, 1);
    if (source && !source.text.trimStart().startsWith("{")) {
      let sequence = Sequence.of(model, sources);
      const operands = sequence.allOperands();
      const [{ word, assembly }] = operands;
      const without = options.without.length > 0 ? listOption(options.without) : undefined;
      const asm = model.encodingOf(word) && assembly;
      const bare = validateCase({ word, asm, svl: options.svl, vl: options.vl, without }, context);
      const settings = new Settings(set, bare, new Inputs(operands));
      const testCase = validateCase({ ...bare, initial: settings.initial }, context);
      if (sequence.isOneInstruction && options.entry === undefined) {
        await write(runCase(testCase, running, settings));
        return EXIT.success;
      }
      const pc = listed(testCase.initial, "pc");
      if (pc && BigInt(pc) % 4n !== 0n) throw new UsageError(`a sequence can't lie at ${pc}: pc is a multiple of 4`);
      if (pc) sequence = new Sequence(model, sequence.source, BigInt(pc));
      const { word: _word, asm: _asm, ...start } = testCase;
      const { runSequence } = await import("../run/several.js");
      const pieces = runSequence(sequence, start, settings, { ...running, entry: options.entry, limit });
      let next = pieces.next();
      for (; !next.done; next = pieces.next()) await write(next.value);
      if (next.value.how === "limit") throw new UsageError(`the sequence had not ended at --limit ${limit}`);
      return EXIT.success;
    }
    if (options.svl || options.vl || set.length + options.without.length > 0 || (!source && positionals.length > 0)) {
      throw new UsageError("a case is whole: it takes no other instruction, --svl, --vl, --set or --without");
    }
    const { casesAt } = await import("../run/replay.js");
    let gap = "";
    for await (const testCase of source ? [parseCase(source.text, context)] : casesAt(`${options.case}`, context)) {
      await write(gap + runCase(testCase, running));
      gap = json ? "" : "\n";
    }
    return EXIT.success;
  },
});
