import { expect, test } from "vitest";
import { describeLeftOut } from "../../../generator/write/summary.js";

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
