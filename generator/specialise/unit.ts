import { createHash } from "node:crypto";
import type { Program } from "../check/index.js";
import type { Routine, Stmt } from "../check/typed.js";
import type { Expr } from "../mir/mir.js";
import type { Span } from "../syntax/source.js";
import type { Points } from "./points.js";
import type { Compiled } from "./procedures.js";

export interface UnitOptions {
  /** Whether the runtime's primitives take the usual accesses to memory. */
  readonly tunes: boolean;
  /** Whether short loops are written out. */
  readonly unrolls: boolean;
  /** Makes the code report to a tracer. */
  readonly points?: Points;
}

/** What the instructions of one build share: the options, and the procedures compiled so far. */
export class Unit {
  readonly tunes: boolean;
  readonly unrolls: boolean;
  readonly points: Points | undefined;
  readonly traced: boolean;
  /** The routines being specialised, the outermost first. */
  readonly active: Routine[] = [];
  /** What the platform settles, of the features and choices that have been met. */
  readonly answers = new Map<string, Expr | undefined>();
  private readonly compiled = new Map<Routine, Map<string, Compiled>>();

  constructor(
    readonly program: Program,
    { tunes, unrolls, points }: UnitOptions,
  ) {
    this.tunes = tunes;
    this.unrolls = unrolls;
    this.points = points;
    this.traced = points !== undefined;
  }

  isPrelude({ source }: Span): boolean {
    const layer = this.program.layerOf(source);
    return layer === "prelude" || layer === "fallback";
  }

  /** What to say to the caller when an assertion of the prelude fails. */
  describeAssertion({ span, hidden, failure }: Stmt & { kind: "assert" }): string {
    if (hidden) return failure;
    const condition = span.source.text.slice(span.start, span.end).replace(/^assert\s*|;$/g, "");
    return `\`${this.active.at(-1)?.name}\` needs \`${condition}\``;
  }

  compiledFor(routine: Routine): Map<string, Compiled> {
    const known = this.compiled.get(routine) ?? new Map<string, Compiled>();
    this.compiled.set(routine, known);
    return known;
  }

  /** The routine's name and widths, then a hash that tells its procedures apart, such as `FPRound_32$1x9k2f`. */
  nameFor(routine: Routine, parameters: readonly Expr[], key: string): string {
    const widths = parameters.flatMap((each) => (each.kind === "constant" ? [`${each.value}`.replace("-", "m")] : []));
    const overload = this.program.routinesNamed(routine.name).indexOf(routine);
    const hash = createHash("sha256").update(`${overload} ${key}`).digest().readUIntBE(0, 5).toString(36);
    return `${[routine.name, ...widths].join("_")}$${hash}`;
  }
}
