/** Made-up instructions that do what the bundled ones don't: use memory, stop late, and meet open choices. */
import { join } from "node:path";
import { expect } from "vitest";
import { aslmodel, tempDir } from "../support/index.js";

const OPERATIONS = {
  load: "X[1, 64] = LoadMemory(X[0, 64]);",
  store: "StoreMemory(X[0, 64], X[1, 32]);\nStoreMemory(X[0, 64] + 8, X[1, 32]);",
  late: 'X[1, 64] = Ones(64);\nif X[0, 64] == Zeros(64) then RaiseTrap("late");',
  choose: `if ImpDefBool("First") then
    X[1, 64] = (if ImpDefBool("Second") then 3 else 2)<63:0>;
else
    X[1, 64] = 1<63:0>;`,
  anything: "X[1, 64] = bits(64) UNKNOWN;",
  wild: "UNPREDICTABLE;",
  failing: "assert X[0, 64] != Zeros(64);",
  endless: "while X[0, 64] == Zeros(64) do\n    X[1, 64] = X[1, 64] + 1;",
};

/** Each instruction's word, as a case gives it. */
export const WORDS = Object.fromEntries(Object.keys(OPERATIONS).map((name, index) => [name, `0x0f00000${index}`]));

/** Generates the model, and gives its folder. */
export function toyModel() {
  const pages = Object.entries(OPERATIONS).map(([name, operation]) => [
    `${name}.asl`,
    `@instruction ${name}
@dialect asl0
@encoding ${name}
@bits ${Number(WORDS[name]).toString(2).padStart(32, "0")}
@syntax ${name.toUpperCase()}
@decode
integer unused = 0;
@operation
${operation}
`,
  ]);
  const model = join(tempDir(), "model");
  const run = aslmodel(["generate", tempDir(Object.fromEntries(pages)), "--out", model]);
  expect(run).toMatchObject({ status: 0, stderr: "" });
  return model;
}
