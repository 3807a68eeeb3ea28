// A peer that answers "ok, nothing changed", but misbehaves as its argument says on a case whose x0 has bit 8 set.
import { writeFileSync, writeSync } from "node:fs";
import { createInterface } from "node:readline";

const [how, pidFile] = process.argv.slice(2);
const print = (text) => writeSync(1, text);
const held = [];

const MISDEEDS = {
  crash() {
    writeSync(2, "assertion failed in \u001b[31mdecode\n");
    process.exit(3);
  },
  killed: () => process.kill(process.pid, "SIGKILL"),
  "crash-buffered": () => process.exit(3),
  quit: () => process.exit(0),
  hang() {
    if (pidFile) writeFileSync(pidFile, String(process.pid));
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100_000);
  },
  rubbish: () => print("Segmentation fault?\n"),
  binary: () => print(Buffer.from([0xff, 0x00, 0x80, 0x0a])),
  "no-outcome": (answer) => print(`${JSON.stringify({ ...answer, outcome: undefined })}\n`),
  "bad-register": (answer) => print(`${JSON.stringify({ ...answer, final: { q7: "0x1" } })}\n`),
  "other-word": (answer) => print(`${JSON.stringify({ ...answer, word: "0x1" })}\n`),
  twice: (answer) => print(`${JSON.stringify(answer)}\n`.repeat(2)),
  silent() {},
  unknown: (answer) => print(`${JSON.stringify({ ...answer, outcome: "unknown" })}\n`),
};

let count = 0;
for await (const line of createInterface({ input: process.stdin })) {
  const testCase = JSON.parse(line);
  const answer = { word: testCase.word, outcome: "ok", final: {}, detail: testCase.name };
  if (how === "tires" && ++count > 4) process.exit(3);
  if (BigInt(testCase.initial.x0 ?? 0) & 0x100n && MISDEEDS[how]) MISDEEDS[how](answer);
  else if (how.endsWith("buffered")) held.push(JSON.stringify(answer));
  else print(`${JSON.stringify(answer)}\n`);
}
print(held.join("\r\n"));
