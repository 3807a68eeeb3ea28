import { expect, it } from "vitest";
import { readSpec } from "../../../generator/read/index.js";
import { fuzz } from "../../../scripts/asl-fuzzer.js";
import { fixture, ROOT } from "../../support/index.js";

it.each([`${ROOT}/asl`, fixture("toy-release")])("survives damaged copies of %s", async (path) => {
  const { pages, shared } = await readSpec([path]);
  const corpus = [...shared, ...pages.flatMap((page) => [page.encodings[0].decode, page.operation])].filter(Boolean);
  expect(() => fuzz(corpus, 1, 1000)).not.toThrow();
});
