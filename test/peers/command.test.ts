import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { CommandPeer } from "../../src/peers/command.js";
import { Asker } from "../../src/peers/index.js";
import { tempFile } from "../support/index.js";
import { commandLine, NEVER, quietCases, unruly } from "./support.js";

/** Each answer as the name of the case that it belongs to, or as what went wrong. */
async function ask(command: string, count: number, marked: number[], { seconds = 60, keepGoing = false } = {}) {
  const asker = new Asker(new CommandPeer(command, seconds), NEVER, keepGoing);
  const own = { outcome: "ok" as const, final: {} };
  const answers = await asker.ask(quietCases(count, marked).map((testCase) => ({ testCase, own })));
  const texts = answers.map((answer) => {
    if (answer.kind === "result") return answer.result.detail;
    return answer.kind === "skipped" ? `skipped: ${answer.reason}` : `${answer.cause}: ${answer.detail}`;
  });
  return { texts, gaveUp: asker.gaveUp };
}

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

  test("is kept running between small attempts, unless it holds its answers back", async () => {
    for (const [how, starts] of [
      ["well", 1],
      ["buffered", 3],
    ]) {
      const log = tempFile("starts", "");
      const peer = new CommandPeer(`echo >>${commandLine(log)}; ${unruly(how)}`, 60);
      for (const testCase of quietCases(3, [])) {
        const { answers } = await peer.attempt([{ testCase }], NEVER, true);
        expect(answers[0].result.detail).toBe(testCase.name);
      }
      peer.close();
      expect(readFileSync(log).length).toBe(starts);
    }
  });

  test("a hang is pinned on its case", async () => {
    const { texts } = await ask(unruly("hang"), 3, [1], { seconds: 2 });
    expect(texts).toEqual(["case-0", expect.stringMatching(/^the peer hung: .* 2 s/), "case-2"]);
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

  test("one that prints without end is cut off", async () => {
    expect((await ask("yes", 1, [])).texts).toEqual([expect.stringContaining("not valid")]);
  });

  test("one that does not exist is bad usage", async () => {
    await expect(ask("./no-such-emulator", 1, [])).rejects.toThrow(/could not run "\.\/no-such-emulator"/);
  });
});
