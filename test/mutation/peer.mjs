/** `node peer.mjs [FAULT]` behaves as `aslmodel eval` does, but for the fault. */
import { createInterface } from "node:readline";
import { emulate } from "./emulator.mjs";
import { FAULTS } from "./faults.mjs";

const [fault] = process.argv.slice(2);
if (fault !== undefined && !Object.hasOwn(FAULTS, fault)) throw new Error(`no such fault: ${fault}`);

for await (const line of createInterface({ input: process.stdin })) {
  const testCase = JSON.parse(line);
  process.stdout.write(`${JSON.stringify({ word: testCase.word, ...emulate(testCase, fault) })}\n`);
}
