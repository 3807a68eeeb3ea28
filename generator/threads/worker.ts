/** A thread that compiles whichever pages no other has claimed. */
import { parentPort, workerData } from "node:worker_threads";
import { PageCompiler } from "../pages.js";
import { toJavaScript } from "../write/contents.js";
import type { Job, Report } from "./index.js";
import { unpack } from "./pack.js";

const { packed, options, claimed, first } = workerData as Job;
const compiler = new PageCompiler(unpack(packed), options);
const report = (message: Report): void => parentPort?.postMessage(message);

// Neighbouring pages call the same functions, so each thread keeps to its own stretch for as long as that lasts.
for (let step = 0; step < claimed.length && compiler.faults.length === 0; step++) {
  const position = (first + step) % claimed.length;
  if (Atomics.exchange(claimed, position, 1) !== 0) continue;
  const part = compiler.compile(compiler.pages[position]);
  for (const [path, text] of [...part.files]) part.files.set(...toJavaScript(path, text));
  report([position, part]);
}
if (compiler.faults.length > 0) report("faulty");
