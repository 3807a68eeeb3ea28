/**
 * Steering by coverage. In each of an encoding's first rounds, candidates are drawn until one reaches a point that the
 * earlier rounds did not. The search depends on nothing but the encoding's own rounds, so any shard can repeat it.
 */
import type { Branches, Frontier } from "./frontier.js";

export interface Candidate {
  readonly points: readonly number[];
  readonly work: number;
}

const STEERED_ROUNDS = 96;
const TRIES_PER_ROUND = 12;
/** The search ends after this many candidates in a row that reach nothing new, or MAX_WORK spent on them. */
const PATIENCE: Readonly<Record<Frontier, number>> = { page: 192, shared: 48, none: 0 };
const MAX_WORK = 400_000;

export class Steering<T extends Candidate> {
  /** The attempt that was kept in each round so far. */
  private readonly kept: number[] = [];
  /** Dropped when the search ends. */
  private reached: Set<number> | undefined = new Set();
  /** What the search may still spend without reaching anything new. */
  private left = { candidates: PATIENCE.page, work: MAX_WORK };

  /** `draw` must be a pure function. A round that is not `affordable` takes its first candidate, unexamined. */
  constructor(
    private readonly branches: Branches,
    private readonly draw: (round: number, attempt: number) => T,
    private readonly affordable: (round: number) => boolean,
  ) {}

  at(round: number): T {
    while (this.reached && this.kept.length <= round) {
      const found = this.search(this.kept.length, this.reached);
      this.kept.push(found?.attempt ?? 0);
      if (this.kept.length === STEERED_ROUNDS || !this.isPatient()) this.reached = undefined;
      if (found && this.kept.length > round) return found.candidate;
    }
    return this.draw(round, this.kept[round] ?? 0);
  }

  /** The first candidate that reaches something new, or else the first of all. */
  private search(round: number, reached: Set<number>): { attempt: number; candidate: T } | undefined {
    if (!this.affordable(round)) return undefined;
    let first: T | undefined;
    for (let attempt = 0; attempt < TRIES_PER_ROUND && this.isPatient(); attempt++) {
      const candidate = this.draw(round, attempt);
      first ??= candidate;
      const before = reached.size;
      for (const point of candidate.points) reached.add(point);
      if (reached.size > before) {
        this.left = { candidates: PATIENCE[this.branches.frontierOf(reached)], work: MAX_WORK };
        return { attempt, candidate };
      }
      this.left.candidates--;
      this.left.work -= candidate.work;
    }
    return first && { attempt: 0, candidate: first };
  }

  private isPatient(): boolean {
    return this.left.candidates > 0 && this.left.work > 0;
  }
}
