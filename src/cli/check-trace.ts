/** The side of `check` that reads traces. */
import { counted } from "../../common/text/counted.js";
import { printable, quoted } from "../../common/text/errors.js";
import { paint } from "../../common/text/paint.js";
import { type Input, nameOf } from "../../common/text/read.js";
import { UsageError } from "../../runtime/outcome.js";
import { VECTOR_LENGTHS } from "../../runtime/state/layout.js";
import type { Tracer } from "../../runtime/trace.js";
import { Evaluator, type Judge } from "../cases/index.js";
import type { Findings } from "../diff/findings.js";
import { lackedLength } from "../model/profile.js";
import { OMISSIONS, type Omission } from "../traces/check/habits.js";
import type { CheckOptions, TraceFinding } from "../traces/index.js";
import { keyOf, type Range } from "../traces/known/key.js";
import type { TraceFormat } from "../traces/read/input.js";
import { EXIT, integerOption, listOption, type Values } from "./command.js";
import { write } from "./output.js";
import { Progress } from "./progress.js";

export const TRACE_OPTIONS = {
  elf: { value: "FILE", help: "For a trace: its program, which gives memory and symbols" },
  svl: { value: "BITS", help: "For a trace: the streaming vector length, where the trace does not show it" },
  vl: { value: "BITS", help: "For a trace: the vector length outside streaming mode" },
  accept: { value: "WHAT,...", multiple: true, help: "For a trace: accept that its producer leaves these out" },
  volatile: {
    value: "START-END,...",
    multiple: true,
    help: "For a trace: memory that something outside it may change, or `all`",
  },
} as const;

type Options = Values<typeof TRACE_OPTIONS> & { readonly full: boolean; readonly quiet: boolean };

/** How many findings of one encoding and cause are shown. */
const SHOWN_ALIKE = 10;

export class TraceRun {
  hasFailed = false;
  /** A last line for each trace. */
  readonly totals: string[] = [];
  /** The traces in which nothing could be checked. */
  private readonly empty: string[] = [];
  private readonly settings: Pick<CheckOptions, "accept" | "volatile" | "permitted" | "observe">;

  constructor(
    private readonly judge: Judge,
    private readonly findings: Findings,
    private readonly options: Options,
    tracer?: Tracer,
  ) {
    const { profile } = judge.evaluator;
    const traced = tracer && new Evaluator(judge.model, tracer, profile);
    const [svl, vl] = (["svl", "vl"] as const).map((name) => lengthOf(name, options[name]));
    const lacked = lackedLength(profile, { svl, vl });
    if (lacked) throw new UsageError(lacked);
    this.settings = {
      accept: listOption(options.accept).map(omissionOf),
      volatile: listOption(options.volatile).map(rangeOf),
      permitted: { svl: svl ? [svl] : undefined, vl: vl ? [vl] : undefined },
      observe: traced && ((testCase) => traced.evaluate(testCase)),
    };
  }

  /** A run with no finding is a pass only if each trace had something to check, and each option a trace. */
  requireChecked(): void {
    if (this.empty.length > 0)
      throw new UsageError(`${this.empty.join(", ")}: nothing could be checked, so it is no pass`);
    const given = (Object.keys(TRACE_OPTIONS) as (keyof typeof TRACE_OPTIONS)[]).find(
      (name) => this.options[name]?.length,
    );
    if (given && this.totals.length === 0) throw new UsageError(`--${given} is for a trace, and no file is one`);
  }

  async check(input: Input, format: TraceFormat): Promise<void> {
    const { judge, findings, options } = this;
    // Left to itself, the engine lets the heap grow to four times what is live.
    (await import("node:v8")).setFlagsFromString("--heap-growing-percent=30");
    const { checkTrace } = await import("../traces/index.js");
    const elf =
      options.elf === undefined ? undefined : await (await import("../elf/index.js")).readElfFile(options.elf);
    const name = nameOf(input);
    const progress = new Progress("Checking");
    const alike = new Map<string, number>();
    let text = "";
    const report = (finding: TraceFinding): void => {
      // If the reader stops here, the run has failed all the same.
      process.exitCode = EXIT.difference;
      const count = (alike.get(finding.group) ?? 0) + 1;
      alike.set(finding.group, count);
      if (!options.quiet && (options.full || count <= SHOWN_ALIKE)) text += formatFinding(name, finding);
    };
    const flush = async (): Promise<void> => {
      if (text !== "") progress.clear();
      await write(text);
      text = "";
    };
    const all = {
      ...this.settings,
      model: judge.model,
      judge,
      ledger: findings,
      elf,
      name,
      report,
      full: options.full,
    };
    const summary = await checkTrace(input, format, all, async (instructions) => {
      await flush();
      progress.update(instructions, undefined, `instructions: ${name}`);
    }).finally(async () => {
      progress.clear();
      await flush();
    });

    const { full, inPart, none, end, known, notes } = summary;
    if (end.how === "unended")
      process.stderr.write(
        `${name}:${end.line}: no line end: if the trace was cut short, it was checked up to there\n`,
      );
    const more = [...alike].filter(([, count]) => count > SHOWN_ALIKE && !options.full && !options.quiet);
    const lines = more.map(([group, count]) => `and ${count - SHOWN_ALIKE} more of ${group} (--full shows all)`);
    await write([...lines, ...notes].map((line) => `${printable(`${name}: ${line}`)}\n`).join(""));
    const isEmpty = full + inPart === 0;
    if (isEmpty) this.empty.push(name);
    if (summary.findings > 0) this.hasFailed = true;
    const verdict = summary.findings > 0 ? counted(summary.findings, "finding") : isEmpty ? "no pass" : "no findings";
    const extent = `${counted(full, "checked", "checked")} in full, ${counted(inPart, "in part", "in part")}, ${counted(none, "not at all", "not at all")}`;
    const total = `${printable(name)}: ${counted(full + inPart + none, "instruction")}: ${extent}; ${verdict}${known > 0 ? `, ${counted(known, "known", "known")}` : ""}`;
    this.totals.push(paint(summary.findings > 0 || isEmpty ? "red" : "green", total));
  }
}

function formatFinding(name: string, { kind, line, title, lines }: TraceFinding): string {
  return `${name}:${line}: ${paint("red", kind)}: ${title}\n${lines.map((text) => `  ${printable(text)}\n`).join("")}\n`;
}

function lengthOf(name: string, text: string | undefined): number | undefined {
  const bits = text === undefined ? undefined : integerOption(name, text);
  if (bits === undefined || VECTOR_LENGTHS.includes(bits)) return bits;
  throw new UsageError(`--${name} takes one of ${VECTOR_LENGTHS.join(", ")}, not ${bits}`);
}

function omissionOf(text: string): Omission {
  if (Object.hasOwn(OMISSIONS, text.toLowerCase())) return text.toLowerCase() as Omission;
  throw new UsageError(`--accept takes any of ${Object.keys(OMISSIONS).join(", ")}, not ${quoted(text)}`);
}

function rangeOf(text: string): Range {
  if (text === "all") return [0, Number.POSITIVE_INFINITY];
  const ends = /^(?:0x)?([\da-f]{1,16})-(?:0x)?([\da-f]{1,16})$/i.exec(text.replaceAll("_", ""));
  const [start, end] = ends ? [ends[1], ends[2]].map((digits) => keyOf(BigInt(`0x${digits}`))) : [0, -1];
  if (start <= end) return [start, end + 1];
  throw new UsageError(
    `--volatile takes a first and a last address in hex, such as 0x9000000-0x9000fff, not ${quoted(text)}`,
  );
}
