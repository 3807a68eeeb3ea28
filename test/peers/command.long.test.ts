import { describe, expect, test } from "vitest";
import { ask, unruly } from "./support.js";

describe("a command as a peer", () => {
  test("may hold its answers back, end lines with CRLF and leave the last one open", async () => {
    expect((await ask(unruly("buffered"), 3, [])).texts).toEqual(["case-0", "case-1", "case-2"]);
  });

  test.each([
    ["crash", /^the peer crashed \(exit status 3\): assertion failed/],
    ["killed", /^the peer crashed \(SIGKILL\)/],
    ["crash-buffered", /^the peer crashed \(exit status 3\)/],
    ["quit", /^the peer ended without answering/],
    ["rubbish", /^the peer's answer is not valid: .*It printed "Segmentation fault\?"/s],
    ["binary", /^the peer's answer is not valid/],
    ["no-outcome", /^the peer's answer is not valid: "outcome" is missing/],
    ["bad-register", /^the peer's answer is not valid: .*q7/],
    ["other-word", /^the peer's answer is not valid: this answers another word/],
    ["twice", /^the peer printed too many lines/],
    ["silent", /^the peer ended without answering/],
    ["unknown", /^skipped: the peer does not implement it/],
  ])("%s is pinned on its case, and the others keep their own answers", async (how, expected) => {
    const { texts } = await ask(unruly(how), 4, [2]);
    expect(texts).toEqual(["case-0", "case-1", expect.stringMatching(expected), "case-3"]);
  });

  test("a failure that no single case causes is still reported", async () => {
    const { texts } = await ask(unruly("tires"), 6, []);
    expect(texts.filter((text) => !text?.startsWith("case-"))).toEqual([
      expect.stringMatching(/crashed.*may carry state from case to case/s),
    ]);
  });

  test("one that never answers is given up, unless it is to keep going", async () => {
    const stopped = await ask("exit 1", 20, []);
    expect([stopped.texts.length, stopped.gaveUp]).toEqual([5, expect.stringContaining("no valid answer")]);
    const kept = await ask("exit 1", 20, [], { keepGoing: true });
    expect([kept.texts.length, kept.gaveUp]).toEqual([20, undefined]);
  });

  test("failures that are known do not count toward giving up", async () => {
    const { texts, gaveUp } = await ask("exit 1", 8, [], { isKnown: () => true });
    expect([texts.length, gaveUp]).toEqual([8, undefined]);
  });

  test("one that prints without end is cut off", async () => {
    expect((await ask("yes", 1, [])).texts).toEqual([expect.stringContaining("not valid")]);
  });

  test("one that does not exist is bad usage", async () => {
    await expect(ask("./no-such-emulator", 1, [])).rejects.toThrow(/could not run "\.\/no-such-emulator"/);
  });
});
