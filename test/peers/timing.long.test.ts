import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { CommandPeer } from "../../src/peers/command.js";
import { tempFile } from "../support/index.js";
import { ask, commandLine, NEVER, quietCases, unruly } from "./support.js";

/** How often the command is started for one batch and then three small attempts, as when a finding is shrunk. */
async function startsOf(command: string) {
  const log = tempFile("starts", "");
  const peer = new CommandPeer(`echo >>${commandLine(log)}; ${command}`, 60);
  for (const [at, testCase] of quietCases(4, []).entries()) {
    const { answers } = await peer.attempt([{ testCase }], NEVER, at > 0);
    expect(answers[0].result.detail).toBe(testCase.name);
  }
  peer.close();
  return readFileSync(log).length;
}

describe("a command that takes its time", () => {
  test("is kept running between small attempts, however slowly it starts", async () => {
    expect(await startsOf(`sleep 2.2; ${unruly("well")}`)).toBe(2);
  });

  test("is started for each if it holds its answers back", async () => {
    expect(await startsOf(unruly("buffered"))).toBe(4);
  });

  test("may take longer to start than it may for a case", async () => {
    expect((await ask(`sleep 3; ${unruly("well")}`, 2, [], { seconds: 2 })).texts).toEqual(["case-0", "case-1"]);
  });

  test("has a hang pinned on its case", async () => {
    const { texts } = await ask(unruly("hang"), 3, [1], { seconds: 3 });
    expect(texts).toEqual(["case-0", expect.stringMatching(/^the peer hung: .* 3 s/), "case-2"]);
  });
});
