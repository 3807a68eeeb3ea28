import { paint } from "../../common/text/paint.js";
import { nameOf } from "../../common/text/read.js";
import { Judge } from "../cases/index.js";
import { Findings } from "../diff/findings.js";
import { encodingsNamed } from "../diff/naming.js";
import { byReason, describeCompared, missingOf } from "../diff/scope.js";
import { setAside } from "../diff/set-aside.js";
import { sniff } from "../traces/read/input.js";
import { CaseRun } from "./check-cases.js";
import { TRACE_OPTIONS, TraceRun } from "./check-trace.js";
import { defineCommand, EXIT, listOption, MODEL_OPTION, openDevice, PROFILE_OPTION } from "./command.js";
import { FINDING_OPTIONS, openFindings } from "./findings.js";
import { write } from "./output.js";

export default defineCommand({
  usage: "[OPTION...] [FILE...]",
  description: `Compares the results that one device recorded with the model's, and explains each mismatch. Exits 1 if
there is one, or if the model does not hold a case's word. FILE holds cases, a Tarmac trace or a log of QEMU's. With no
FILE, or with -, it reads standard input.`,
  options: {
    model: MODEL_OPTION,
    profile: PROFILE_OPTION,
    ...FINDING_OPTIONS,
    ...TRACE_OPTIONS,
    require: { value: "NAME,...", multiple: true, help: "Fail unless each of these encodings was compared" },
    coverage: { help: "Report which statements and branches of the ASL the cases reached" },
    full: { help: "List every lane that differs, and say how many encodings were compared" },
    quiet: { short: "q", help: "Print only the summary" },
  },
  examples: [
    "aslmodel vectors --seed 1 --count 100 | aslmodel check",
    "aslmodel check --model model results.jsonl.gz",
    "aslmodel check --model model --elf program trace.tarmac",
  ],

  async run(options, given) {
    const files = given.length > 0 ? given : ["-"];
    const { model, profile } = await openDevice(options);
    const required = listOption(options.require);
    if (required.length > 0) encodingsNamed(model, required, "--require");
    const outputs = await openFindings(options, model, given);
    const judge = new Judge(model, profile);
    const findings = new Findings(model, { known: outputs.known, profile, judge });
    const measuring = options.coverage ? await import("../coverage/index.js") : undefined;
    const coverage = measuring && new measuring.Coverage(model.core);
    const cases = new CaseRun(judge, findings, options, coverage?.tracer);
    const traces = new TraceRun(judge, findings, options, coverage?.tracer);
    for (const file of files) {
      const { format, input } = await sniff(file);
      await (format ? traces.check(input, format) : cases.check(input));
    }

    const record = { ...findings.record({ peer: files.map(nameOf).join(", ") }), coverage: coverage?.toJSON() };
    const missing = missingOf(record, model, required);
    await outputs.writeRecord(record, missing);
    const status = cases.hasFailed || traces.hasFailed || missing.size > 0 ? EXIT.difference : EXIT.success;
    process.exitCode = status;
    if (coverage) await write(`${measuring.formatCoverage(coverage.summary())}\n`);
    const lines = [
      ...setAside(record),
      ...(options.full || required.length > 0 ? [`compared: ${describeCompared(record, model)}`] : []),
      ...byReason(missing, options.full).map((line) => `${paint("red", "required, and missing")}: ${line}`),
      ...traces.totals,
      ...(traces.totals.length < files.length ? [cases.totals()] : []),
    ];
    await write(`${lines.join("\n")}\n`);
    if (status === EXIT.success) traces.requireChecked();
    return status;
  },
});
