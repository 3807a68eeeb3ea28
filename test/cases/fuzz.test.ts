import { expect, it } from "vitest";
import { fuzzCases, fuzzQuickPass } from "../../scripts/fuzz-cases.js";

it("reads a damaged case file as JSON.parse does, or refuses it with its place", async () => {
  const { read, refused } = await fuzzCases(800, 1);
  expect(read).toBeGreaterThan(150);
  expect(refused).toBeGreaterThan(150);
});

it("passes a damaged case quickly only if the full reader passes it", async () => {
  const { passed, left } = await fuzzQuickPass(2000, 1);
  expect(passed).toBeGreaterThan(200);
  expect(left).toBeGreaterThan(200);
});
