import { join } from "node:path";
import { generate } from "../../../generator/index.js";
import { loadModel } from "../../../src/index.js";
import { aslmodel, ROOT, runNode, tempDir } from "../../support/index.js";

export const newFolder = () => join(tempDir(), "model");

/** Generates a model in this process, and loads it. */
export async function modelOf(paths: string[], options = {}) {
  const out = newFolder();
  const { leftOut } = await generate(paths, { ...options, out });
  return { out, leftOut, model: await loadModel(out) };
}

type Model = Awaited<ReturnType<typeof loadModel>>;

/** Runs one word at 128 bits, and gives its outcome and a way to read the registers. */
export function step(model: Model, word: number, initial: Record<string, bigint> = {}, without: string[] = []) {
  const machine = model.createMachine({ svl: 128, without });
  for (const [register, value] of Object.entries(initial)) machine.set(register, value);
  return { outcome: machine.step(word), get: (register: string) => machine.get(register) };
}

/** Runs the command on `files`, in their folder, so that messages have short paths. */
export function generateIn(files: Record<string, string>, ...args: string[]) {
  const cwd = tempDir(files);
  return { cwd, ...aslmodel(["generate", ".", "--out", "model", ...args], { cwd }) };
}

/** What strict tsc says of a model's folder, by the tsconfig.json that is in it. */
export const typeCheck = (folder: string) =>
  runNode([join(ROOT, "node_modules/typescript/bin/tsc"), "-p", folder], { seconds: 800 });
