import { createHash } from "node:crypto";
import type { Core } from "../../runtime/core.js";
import { UsageError } from "../../runtime/outcome.js";
import type { Tracer } from "../../runtime/trace.js";
import { type CoverageSummary, summarise } from "./summary.js";

/** A Coverage as plain JSON, to pass between workers and shards. */
export interface CoverageData {
  /** A hash of the model's points, which gives their numbers a meaning. */
  readonly points: string;
  /** One bit for each point, in base 64. */
  readonly reached: string;
}

/** The points that have been reached. Run cases on machines made with `tracer`, then ask for the `summary`. */
export class Coverage {
  readonly tracer: Tracer;
  private readonly reached: Uint8Array;
  private fingerprint: string | undefined;

  constructor(private readonly core: Core) {
    const reached = new Uint8Array(core.points().length);
    this.reached = reached;
    this.tracer = {
      reach(point: number): void {
        reached[point] = 1;
      },
    };
  }

  toJSON(): CoverageData {
    const bits = Buffer.alloc(Math.ceil(this.reached.length / 8));
    this.reached.forEach((reached, point) => {
      bits[point >> 3] |= reached << (point & 7);
    });
    return { points: this.pointsHash(), reached: bits.toString("base64") };
  }

  /** Adds what another worker or shard reached on the same model. */
  merge(data: CoverageData): void {
    if (data?.points !== this.pointsHash()) throw new UsageError("the coverage was recorded on another model");
    const bits = Buffer.from(String(data.reached), "base64");
    if (bits.length !== Math.ceil(this.reached.length / 8)) throw new UsageError("the recorded coverage is damaged");
    for (let point = 0; point < this.reached.length; point++)
      this.reached[point] |= (bits[point >> 3] >> (point & 7)) & 1;
  }

  /** The counts for the pages of `encodings` (by default, for every page), and for the shared pseudocode. */
  summary(encodings?: readonly { readonly page: string }[]): CoverageSummary {
    return summarise(this.core.points(), this.reached, encodings && new Set(encodings.map(({ page }) => page)));
  }

  /** The pages in which any point was reached. */
  entered(): { readonly page: string }[] {
    return this.core.points().flatMap(({ page }, point) => (page !== undefined && this.reached[point] ? { page } : []));
  }

  private pointsHash(): string {
    if (this.fingerprint === undefined) {
      const hash = createHash("sha256");
      for (const { page, line, text, arm } of this.core.points()) hash.update(JSON.stringify([page, line, text, arm]));
      this.fingerprint = hash.digest("hex").slice(0, 16);
    }
    return this.fingerprint;
  }
}
