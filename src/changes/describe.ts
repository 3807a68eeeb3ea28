/** What running the changed encodings showed, as text. */
import { counted } from "../../common/text/counted.js";
import { listed } from "../../common/text/listed.js";
import { explainDifferences } from "../cases/explain.js";
import { compareResults } from "../cases/index.js";
import { describeOutcome, Operands } from "../cases/instruction.js";
import type { Tally } from "../coverage/index.js";
import type { Model } from "../model/index.js";
import type { Behaviour, Ending } from "./behaviour.js";

type With<V> = Extract<Behaviour, { verdict: V }>;
type Unchanged = With<"no difference found">;

/** The summary names this many pages that differ, and this many causes for not running. */
const IN_SUMMARY = 3;

const having = <V extends Behaviour["verdict"]>(all: readonly Behaviour[], verdict: V): With<V>[] =>
  all.filter((one): one is With<V> => one.verdict === verdict);

function grouped<T>(items: readonly T[], keyOf: (item: T) => string): [string, T[]][] {
  const groups = new Map<string, T[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return [...groups];
}

/** Coverage is of a page or of a shared name, which is counted once however many encodings have it. */
const unitOf = ({ page, through }: Behaviour): string => (through ? `${through} (shared)` : page);

function noDifference(found: readonly Unchanged[]): string {
  const units = grouped(found, unitOf).map(([, [{ coverage }]]) => coverage);
  const share = (kind: keyof Unchanged["coverage"]): string => {
    const sum = (part: keyof Tally): number => units.reduce((total, unit) => total + unit[kind][part], 0);
    return `${sum("reached")} of ${sum("reachable")} ${kind}`;
  };
  const cases = counted(
    found.reduce((total, one) => total + one.cases, 0),
    "case",
  );
  return `no difference found in ${cases} of ${counted(found.length, "encoding")}, which reach ${share("statements")} and ${share("branches")}`;
}

export function summariseBehaviour(all: readonly Behaviour[]): string[] {
  const [differing, same, skipped] = [
    having(all, "differs"),
    having(all, "no difference found"),
    having(all, "not run"),
  ];
  const pages = [...new Set(differing.map(({ page }) => page))];
  const reasons = grouped(skipped, ({ reason }) => reason).sort(([, a], [, b]) => b.length - a.length);
  const others = reasons.slice(IN_SUMMARY).flatMap(([, some]) => some).length;
  return [
    ...(pages.length > 0
      ? [`differs: ${counted(differing.length, "encoding")} of ${listed(pages, 2 * IN_SUMMARY)}`]
      : []),
    ...(same.length > 0 ? [noDifference(same)] : []),
    ...reasons.slice(0, IN_SUMMARY).map(([reason, some]) => `not run: ${counted(some.length, "encoding")}: ${reason}`),
    ...(others > 0 ? [`not run: ${counted(others, "encoding")}, for other causes`] : []),
  ];
}

/** For each page that differs, a heading and the case of its first encoding that does. */
export function explainDiffering(all: readonly Behaviour[], model: Model): [heading: string, lines: string[]][] {
  return grouped(having(all, "differs"), ({ page }) => page).map(([, found]) => {
    const [{ case: testCase, old, new: now, through }] = found;
    const said = (ending: Ending): string =>
      "error" in ending ? `an error (${ending.error})` : describeOutcome(ending);
    const lines =
      "error" in old || "error" in now
        ? [`old ${said(old)}, new ${said(now)}`]
        : explainDifferences(
            compareResults(testCase, old, now),
            { expected: old, actual: now },
            new Operands(model, Number(testCase.word)),
            false,
            ["old", "new"],
          );
    const heading = `differs: ${found.map(({ encoding }) => encoding).join(", ")}${through ? ` (which uses ${through})` : ""}`;
    return [heading, [String(testCase.asm), ...lines, JSON.stringify(testCase)]];
  });
}

/** A line for each page or shared name in which no difference was found, and for each cause of not running. */
export function describeOthers(all: readonly Behaviour[]): string[] {
  const pagesOf = (some: readonly Behaviour[]): string[] => [...new Set(some.map(({ page }) => page))];
  return [
    ...grouped(having(all, "no difference found"), unitOf).map(([unit, found]) => `${unit}: ${noDifference(found)}`),
    ...grouped(having(all, "not run"), ({ reason }) => reason).map(
      ([reason, some]) => `not run: ${listed(pagesOf(some), 12)}: ${reason}`,
    ),
  ];
}
