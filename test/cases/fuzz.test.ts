import { expect, it } from "vitest";
import { fuzzCases, fuzzQuickPass } from "../../scripts/fuzz-cases.js";

it("reads a damaged case file as JSON.parse does, or refuses it with its place", async () => {
  const { read, refused } = await fuzzCases(400, 1);
  expect(read).toBeGreaterThan(70);
  expect(refused).toBeGreaterThan(70);
});

it("passes a damaged case quickly only if the full reader passes it", async () => {
  const { passed, left } = await fuzzQuickPass(800, 1);
  expect(passed).toBeGreaterThan(80);
  expect(left).toBeGreaterThan(80);
});
