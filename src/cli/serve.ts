import { readFeatures } from "../model/settings.js";
import { Server } from "../serve/server.js";
import { answerLines } from "../serve/streams.js";
import { defineCommand, EXIT, integerOption, listOption, MODEL_OPTION, openDevice, PROFILE_OPTION } from "./command.js";
import { FINDING_OPTIONS, openFindings } from "./findings.js";

export default defineCommand({
  usage: "[OPTION...]",
  description: `Holds a machine for a testbench to step and compare with. Each line of standard input is a request, and
gets one line in reply. The package's clients/ folder has clients for C, Python and SystemVerilog.

  hello  reset                    the protocol and the vector lengths; back to the start
  load FILE  load 0xADDRESS FILE  an ELF program, or a file's bytes; also load {CASE}
  set NAME=VALUE...  get NAME...  registers, lanes and memory, named as for \`run --set\`
  step [WORD]  changed            run a word, or the one at pc; and list what it changed
  override NAME=VALUE...          replace a result of the step, and leave it out of the comparison
  compare NAME=VALUE...           judge all that the device changed: ok, allowed, known, mismatch or unknown
  retire WORD NAME=VALUE...       step and compare at once
  explain  case                   the last step in words, and as a case
  &REQUEST  sync                  a request with no reply; and the first of those that failed

A bad request gets \`error\`, and the server goes on. At the end of its input it exits: 1 if a comparison failed.`,
  options: {
    svl: { value: "BITS", help: "The streaming vector length: 128 (the default), 256, 512, 1024 or 2048" },
    vl: { value: "BITS", help: "The non-streaming vector length; by default the same" },
    without: { value: "FEATURE", multiple: true, help: "Switch a feature off" },
    ...FINDING_OPTIONS,
    model: MODEL_OPTION,
    profile: PROFILE_OPTION,
  },
  maxPositionals: 0,
  examples: [`printf 'set z0.s=1,2\\nretire 0xc1211810 za[0].s=1,3\\nexplain\\n' | aslmodel serve --svl 512`],

  async run(options) {
    const { model, profile } = await openDevice(options);
    const outputs = await openFindings(options, model, []);
    const setting = {
      svl: options.svl === undefined ? undefined : integerOption("svl", options.svl),
      vl: options.vl === undefined ? undefined : integerOption("vl", options.vl),
      without: readFeatures(listOption(options.without), model),
    };
    const server = new Server(model, profile, setting, outputs.known);
    answerLines((line, refusal) => server.answer(line, refusal));
    await outputs.write(server.findings, { peer: "the device in lock-step" });
    return server.failures > 0 ? EXIT.difference : EXIT.success;
  },
});
