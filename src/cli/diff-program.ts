/** `diff --program`. */
import { counted } from "../../common/text/counted.js";
import { printable } from "../../common/text/errors.js";
import { paint } from "../../common/text/paint.js";
import { UsageError } from "../../runtime/outcome.js";
import { setAside } from "../diff/set-aside.js";
import { formatFindings } from "../diff/summary.js";
import { LinuxPeer } from "../peers/linux.js";
import { type Comparison, compareProgram } from "../programs/diff/index.js";
import { explainStop, instructionText } from "../programs/explain.js";
import { hostStreams } from "../programs/streams.js";
import { EXIT, listOption, openDevice } from "./command.js";
import { checkProgramRun, type DiffOptions, peerOf, secondsOf } from "./diff-options.js";
import { openFindings } from "./findings.js";
import { write } from "./output.js";
import { programOptionsOf } from "./program-options.js";
import { Progress } from "./progress.js";

const EXIT_INTERRUPTED = 130;
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

export async function diffProgram(program: string, args: readonly string[], options: DiffOptions): Promise<number> {
  checkProgramRun(options);
  const spec = peerOf(options);
  const qemu = spec.kind === "linux" ? spec.target.qemu : undefined;
  if (spec.kind !== "linux" || qemu === undefined) throw new UsageError("--program goes with --against qemu");
  const [svl, ...more] = listOption(options.svl);
  if (more.length > 0) throw new UsageError("--program runs at one --svl");
  const seconds = secondsOf(options);
  const settings = programOptionsOf({ ...options, svl });
  const { model, profile } = await openDevice(options);
  const outputs = await openFindings(options, model, [program]);
  const [stdin, , stderr] = hostStreams();
  const progress = new Progress("Comparing");
  const interrupt = new AbortController();
  for (const signal of SIGNALS) process.once(signal, () => interrupt.abort());
  const comparison = await compareProgram(model, {
    ...settings,
    program,
    args,
    profile,
    qemu,
    openPeer: () => LinuxPeer.open(model, spec.target, seconds, interrupt.signal),
    seconds,
    known: outputs.known,
    shrink: !options["no-shrink"],
    // Standard output is for the results.
    streams: [stdin, stderr, stderr],
    signal: interrupt.signal,
    onNote: (note) => process.stderr.write(`aslmodel: ${note}\n`),
    onProgress: (instructions) => progress.update(instructions, undefined, "instructions"),
  }).finally(() => progress.clear());

  const { conclusion, findings, peer } = comparison;
  const incomplete = "why" in conclusion ? conclusion.why : undefined;
  const about = { peer, facts: [["Program", [program, ...args].join(" ")] as const], incomplete };
  await outputs.write(findings, about);
  const differs = conclusion.kind === "differs" || conclusion.kind === "unplaced";
  if (differs) process.exitCode = EXIT.difference;
  const record = findings.record(about);
  await write(formatFindings(record, model, options.full));
  await write(`${[...setAside(record), ...verdictOf(comparison)].join("\n")}\n`);
  if (differs) return EXIT.difference;
  if (interrupt.signal.aborted) return EXIT_INTERRUPTED;
  if (incomplete !== undefined) throw new UsageError("the run is incomplete, so it is no pass");
  return EXIT.success;
}

function verdictOf({ conclusion, findings, process, peer, systemCalls }: Comparison): string[] {
  const { agreed, allowed, known } = findings.total;
  const against = `against ${printable(peer)}`;
  const compared = `${counted(agreed + allowed + known, "instruction")} ${against}`;
  switch (conclusion.kind) {
    case "differs": {
      const { address, word, before } = conclusion;
      const place = `${process.placeOf(address)}, after ${counted(before, "instruction")}`;
      return [paint("red", `the first difference ${against} is at ${place}:`), `  ${instructionText(process, word)}`];
    }
    case "unplaced":
      return [paint("red", `a difference ${against}: ${conclusion.why}`)];
    case "incomplete":
      return [`${paint("red", "incomplete")}: ${printable(conclusion.why)}`, `${compared}: no difference so far`];
    case "ended": {
      const { ending } = conclusion;
      const end =
        "status" in ending
          ? `the program made ${counted(systemCalls, "system call")}, and exited with status ${ending.status}`
          : `the program ended with ${explainStop(process, ending).text}`;
      return [end, paint("green", `${compared}: no ${known > 0 ? "new " : ""}difference`)];
    }
  }
}
