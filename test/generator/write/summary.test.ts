import { expect, test } from "vitest";
import { describeLeftOut, summarise } from "../../../generator/write/summary.js";

test("encodings are grouped by cause, the commonest first", () => {
  const leftOut = [
    { name: "a", reason: "a.xml:3: unknown name `x`" },
    { name: "b1", reason: "b.xml:7: unknown function `F`" },
    { name: "b2", reason: "b.xml:7: unknown function `F`" },
    { name: "c", reason: "c.xml:9: unknown function `F`" },
  ];
  expect(describeLeftOut(leftOut as never)).toBe(
    `  b.xml:7: unknown function \`F\` (and in 1 more place)
      b1 b2 c
  a.xml:3: unknown name \`x\`
      a`,
  );
});

test("the summary has a count for each group, and a few lines on what was left out unless all is asked for", () => {
  const leftOut = Array.from({ length: 70 }, (_, at) => ({ name: `e${at}`, group: "sve", reason: `cause ${at % 7}` }));
  const info = { encodings: [{ group: "sve" }, { group: "base" }] };
  const [short, long] = [false, true].map((all) => summarise(info as never, leftOut as never, all));
  expect(short).toContain("  cause 0\n      e0 e7 e14 and 7 others\n");
  expect(short).toMatch(
    / 2 other causes; --left-out lists them all\n\n {2}base +1 of 1 encoding\n {2}sve +1 of 71 encodings\n$/,
  );
  expect(leftOut.filter(({ name }) => !long.split(/\s+/).includes(name))).toEqual([]);
});
