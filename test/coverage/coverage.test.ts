import { describe, expect, it } from "vitest";
import { Coverage, formatCoverage } from "../../src/coverage/index.js";

const point = (page: string | undefined, line: number, text: string, more = {}) => ({
  ...{ kind: "statement", page, file: `${page ?? "shared"}.asl`, line, text, reachable: true },
  ...more,
});

const POINTS = [
  point("a", 1, "if x then"),
  point("a", 1, "if x then", { kind: "branch", arm: "then" }),
  point("a", 1, "if x then", { kind: "branch", arm: "else" }),
  point("a", 2, "y = 1;\x1b[2J"),
  point("a", 3, "Unreachable();", { reachable: false }),
  point("b", 1, "z = 2;"),
  point(undefined, 9, "return 0;"),
];

function reaching(numbers: number[], points = POINTS) {
  const coverage = new Coverage({ points: () => points } as never);
  for (const number of numbers) coverage.tracer.reach?.(number);
  return coverage;
}

describe("coverage", () => {
  it("counts what can be reached, by page and apart from the shared pseudocode", () => {
    const { pages, total, shared } = reaching([0, 2, 2, 6]).summary();
    expect(total).toEqual({ statements: { reached: 1, reachable: 3 }, branches: { reached: 1, reachable: 2 } });
    expect(pages[0].missed.map(({ line, arm }) => [line, arm])).toEqual([
      [1, "then"],
      [2, undefined],
    ]);
    expect(shared.statements).toEqual({ reached: 1, reachable: 1 });
    expect(reaching([5]).summary([{ page: "b" }]).total.statements).toEqual({ reached: 1, reachable: 1 });
  });

  it("merges the parts of a run, but not those of another model", () => {
    const merged = reaching([0, 1]);
    merged.merge(JSON.parse(JSON.stringify(reaching([2, 6]))));
    expect(merged.summary()).toEqual(reaching([0, 1, 2, 6]).summary());
    expect(() => merged.merge(reaching([0], POINTS.toReversed()).toJSON())).toThrow("another model");
    expect(() => merged.merge({ ...merged.toJSON(), reached: "" })).toThrow("damaged");
  });

  it("prints the missed lines, then the counts", () => {
    expect(formatCoverage(reaching([0, 2, 6]).summary())).toBe(`Not reached in a:
  a.asl:1: if x then  [branch: then]
  a.asl:2: y = 1;\ufffd[2J
Pages that no case entered (1): b

Coverage           statements    branches
a                  1/2  50.0%  1/2  50.0%
all pages          1/3  33.3%  1/2  50.0%
shared pseudocode  1/1 100.0%  0/0      -
`);
  });
});
