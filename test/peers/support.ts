import { join } from "node:path";
import { CommandPeer } from "../../src/peers/command.js";
import { Asker } from "../../src/peers/index.js";
import { shellQuote } from "../../src/peers/process.js";
import { ROOT } from "../support/index.js";

export const commandLine = (...words: string[]) => words.map(shellQuote).join(" ");

export const unruly = (...args: string[]) =>
  commandLine(process.execPath, join(ROOT, "test/peers/unruly.mjs"), ...args);

/** ADDs of zeros, which change nothing. Those numbered in `marked` upset the unruly peer. */
export const quietCases = (count: number, marked: number[]) =>
  Array.from({ length: count }, (_, index) => ({
    name: `case-${index}`,
    word: `0x${(0xc1201810 + (index % 8)).toString(16)}`,
    svl: 128,
    initial: { x0: marked.includes(index) ? "0x7ff" : "0xff", x1: "0x5" },
  }));

export const NEVER = new AbortController().signal;

/** Each answer as the name of the case that it belongs to, or as what went wrong. */
export async function ask(
  command: string,
  count: number,
  marked: number[],
  { seconds = 60, keepGoing = false, isKnown = undefined } = {},
) {
  const asker = new Asker(new CommandPeer(command, seconds), NEVER, keepGoing, isKnown);
  const own = { outcome: "ok" as const, final: {} };
  const answers = await asker.ask(quietCases(count, marked).map((testCase) => ({ testCase, own })));
  const texts = answers.map((answer) => {
    if (answer.kind === "result") return answer.result.detail;
    return answer.kind === "skipped" ? `skipped: ${answer.reason}` : `${answer.cause}: ${answer.detail}`;
  });
  return { texts, gaveUp: asker.gaveUp };
}
