import { join } from "node:path";
import { expect, it } from "vitest";
import { readTree } from "../../../generator/write/tree.js";
import { filesOf } from "../language/support.js";
import { generateIn } from "./support.js";

const SHARED = `func Sum(n : integer, step : integer) => integer
begin
    var total : integer = 0;
${"    if n > total then total = total + step; end;\n".repeat(30)}    return total;
end;`;

const operations = Array.from({ length: 80 }, (_, at) => `X{64}(0) = Sum(UInt(X{8}(1)), ${at % 7})[63:0];`);

it("writes the same bytes on one thread as on two", () => {
  const [one, two] = ["1", "2"].map((jobs) => generateIn(filesOf("asl1", operations, SHARED), "--jobs", jobs));
  expect([one.stdout, two.stderr]).toEqual([expect.stringContaining("Built 80 encodings"), ""]);
  expect(readTree(join(two.cwd, "model"))).toEqual(readTree(join(one.cwd, "model")));
});

it("names the line and column of a fault that a thread met", () => {
  const { status, stderr } = generateIn(filesOf("asl1", operations.with(70, "X{64}(0) = Misspelt();"), SHARED));
  expect([status, stderr]).toEqual([2, expect.stringContaining("p70.asl:9:12: error: unknown function `Misspelt`")]);
});
