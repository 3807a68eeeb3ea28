// A model with other answers to its open choices, as a peer. With "fickle", its control bit follows the word.
import { createInterface } from "node:readline";

const [library, folder, mood] = process.argv.slice(2);
const { loadModel, evaluateCase, parseCase } = await import(library);
const model = await loadModel(folder);
for await (const line of createInterface({ input: process.stdin })) {
  const testCase = parseCase(line, model);
  const SPAlignmentChecked = mood === "fickle" && Number(testCase.word) % 2 === 1;
  const choices = { SPAlignmentChecked, Unpredictable_CHECKSPNONEACTIVE: Number(testCase.word) % 3 === 0 };
  console.log(JSON.stringify(evaluateCase(model, testCase, { choices })));
}
