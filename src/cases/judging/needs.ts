/** What a device's results say of the answers that must hold for its whole run. */
import type { Answer } from "../../../runtime/choices.js";

export type Answers = Readonly<Record<string, Answer>>;

/** The ways in which a result can come about: the device gives all the answers of at least one. None is no way. */
export type Need = readonly Answers[];

export const NOTHING_NEEDED: Need = [{}];

export function needsNothing(need: Need): boolean {
  return need.some((way) => Object.keys(way).length === 0);
}

function includes(answers: Answers, part: Answers): boolean {
  return Object.entries(part).every(([name, answer]) => answers[name] === answer);
}

function clashes(a: Answers, b: Answers): boolean {
  return Object.entries(b).some(([name, answer]) => Object.hasOwn(a, name) && a[name] !== answer);
}

/** One spelling for each need, with no way that another makes needless. */
export function tidied(need: Need): Need {
  const texts = need.map((way) => JSON.stringify(Object.entries(way).sort(([a], [b]) => (a < b ? -1 : 1))));
  const ways = [...new Set(texts)].sort().map((text): Answers => Object.fromEntries(JSON.parse(text)));
  return ways.filter((way) => !ways.some((other) => other !== way && includes(way, other)));
}

/** `SPAlignmentChecked = false` */
export function describeNeed(need: Need): string {
  const describe = (way: Answers): string[] => Object.entries(way).map(([name, answer]) => `${name} = ${answer}`);
  return need.map((way) => describe(way).join(" and ")).join(", or ");
}

/** Answers that meet every need, if there are any. */
function solve(needs: readonly Need[], given: Answers = {}): Answers | undefined {
  const open = needs
    .filter((need) => !need.some((way) => includes(given, way)))
    .map((need) => need.filter((way) => !clashes(given, way)))
    .sort((a, b) => a.length - b.length);
  if (open.length === 0) return given;
  for (const way of open[0]) {
    const solution = solve(open, { ...given, ...way });
    if (solution) return solution;
  }
  return undefined;
}

/** The needs that one device has shown so far, each with the first witness to it. They never contradict each other. */
export class Needs<Witness> {
  /** A set of answers that meets them all. */
  answers: Answers = {};
  private readonly held = new Map<string, { readonly need: Need; readonly witness: Witness }>();
  private readonly forced = new Map<string, boolean>();

  /** Takes a tidied need; or else gives the fewest earlier witnesses that, together, it contradicts. */
  add(need: Need, witness: Witness): Witness[] | undefined {
    const key = JSON.stringify(need);
    if (needsNothing(need) || this.held.has(key)) return undefined;
    let others = [...this.held.values()];
    const solveWith = (some: typeof others): Answers | undefined => solve([need, ...some.map((one) => one.need)]);
    const answers = solveWith(others);
    if (answers) {
      this.answers = answers;
      this.held.set(key, { need, witness });
      this.forced.clear();
      return undefined;
    }
    for (const dropped of others.toReversed()) {
      const rest = others.filter((other) => other !== dropped);
      if (!solveWith(rest)) others = rest;
    }
    return others.map((other) => other.witness);
  }

  /** Whether every set of answers that meets the needs has this one. */
  isForced(name: string, answer: Answer): boolean {
    if (this.answers[name] !== answer) return false;
    let forced = this.forced.get(name);
    if (forced === undefined) {
      forced = !solve([...this.held.values()].map(({ need }) => need.filter((way) => way[name] !== answer)));
      this.forced.set(name, forced);
    }
    return forced;
  }
}
