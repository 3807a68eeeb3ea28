/** From a spec to a model's folder. */
import type { LeftOut, ModelInfo } from "../runtime/definition.js";
import { UsageError } from "../runtime/outcome.js";
import { Faults } from "./read/faults.js";
import { type ReadOptions, readAroundFaults } from "./read/index.js";
import { modelContents } from "./write/contents.js";
import { checkDestination } from "./write/destination.js";
import { installModel } from "./write/install.js";
import { sketchLeftOut } from "./write/summary.js";

export interface GenerateOptions extends ReadOptions {
  /** The model's folder: new, empty, or a model that is to be replaced. */
  readonly out: string;
  /** Compile the spec's own arithmetic in place of the tuned primitives. */
  readonly reference?: boolean;
  /** The most threads to use; by default, one for each core. */
  readonly jobs?: number;
  onNote?(note: string): void;
  onProgress?(stage: "compiling" | "writing", done: number, total: number, item: string): void;
}

export interface Generated {
  readonly info: ModelInfo;
  readonly leftOut: readonly LeftOut[];
}

/** Nothing is written until the whole model is in memory, and if this throws, `out` is as it was. */
export async function generate(paths: readonly string[], options: GenerateOptions): Promise<Generated> {
  const { out, reference = false, onNote, onProgress } = options;
  checkDestination(out);
  const faults = new Faults();
  const spec = await readAroundFaults(paths, options, faults);
  for (const note of spec.notes) onNote?.(note);

  // Loaded late, since that takes longer than refusing a bad path or option.
  const { compileInParallel } = await import("./compile.js");
  const compiled = await compileInParallel(spec, {
    reference,
    jobs: options.jobs,
    onProgress: (...progress) => onProgress?.("compiling", ...progress),
  }).catch((error: unknown) =>
    faults.attempt(() => {
      throw error;
    }),
  );
  if (!compiled || faults.any) throw faults.error();
  const { files, info, leftOut, notes } = compiled;
  for (const note of notes) onNote?.(note);
  if (leftOut.length > 0 && spec.shared.length === 0) {
    onNote?.("the spec has no shared pseudocode, which most instructions need: borrow a release's with --shared FILE");
  }
  if (info.encodings.length === 0) {
    const cause = leftOut.length > 0 ? `\n${sketchLeftOut(leftOut)}` : " an alias needs the page of its instruction";
    throw new UsageError(`no encoding could be built, so ${out} was not written:${cause}`);
  }

  const contents = modelContents(files, info, (...progress) => onProgress?.("writing", ...progress));
  await installModel(out, contents);
  return { info, leftOut };
}
