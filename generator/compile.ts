/** From a spec to the modules of a model: its pages, as pages.ts compiles them, and what describes them. */
import { type LeftOut, MODEL_FORMAT, type ModelInfo } from "../runtime/definition.js";
import { deriveCatalogue } from "./assembly/catalogue.js";
import { deriveSyntax } from "./assembly/index.js";
import { notesOn, notesOnStandIns } from "./describe.js";
import { Emitter } from "./emit/index.js";
import { Disagreement, type Merged, merge } from "./merge.js";
import { PageCompiler, type PageOptions } from "./pages.js";
import { CheckedSpec } from "./program.js";
import type { Spec } from "./read/spec.js";
import { type Diagnostic, placeOf, SpecError } from "./syntax/diagnostic.js";
import { compileOnThreads, threadsFor } from "./threads/index.js";

export interface CompileOptions extends PageOptions {
  /** The most threads to use; by default, one for each core. The model is the same however many there are. */
  readonly jobs?: number;
  onProgress?(done: number, total: number, page: string): void;
}

export interface Compiled {
  /** TypeScript, by its path in the model's folder. Some of it may come with its JavaScript. */
  readonly files: Map<string, string>;
  readonly info: ModelInfo;
  readonly leftOut: LeftOut[];
  /** What the user should be told. */
  readonly notes: readonly string[];
}

/** What the runtime itself asks: the features that decide which bits FPCR has, and how to take should-be bits. */
const RUNTIME_FEATURES = ["FEAT_AFP", "FEAT_EBF16"];
const RUNTIME_CHOICES = [{ name: "ShouldBeBitsUndefined" }];

/** Throws a SpecError for faults in the user's own ASL. An encoding of a release that has one is left out. */
export function compile(spec: Spec, options: CompileOptions): Compiled {
  const compiler = new PageCompiler(spec, options);
  const parts = compiler.pages.map((page, position, { length }) => {
    options.onProgress?.(position, length, page.name);
    return [position, compiler.compile(page)] as const;
  });
  return described(spec, options, merge([parts]), compiler.checked, compiler.faults);
}

/** The same, on all cores. */
export async function compileInParallel(spec: Spec, options: CompileOptions): Promise<Compiled> {
  const { reference, runtimePath, jobs, onProgress } = options;
  const pages = spec.pages.filter(({ isAlias }) => !isAlias);
  const threads = threadsFor(pages.length, jobs);
  if (threads === 0) return compile(spec, options);
  let done = 0;
  const work = await compileOnThreads(spec, { reference, runtimePath }, { threads, pages: pages.length }, (position) =>
    onProgress?.(done++, pages.length, pages[position].name),
  );
  try {
    if (work) return described(spec, options, merge(work), new CheckedSpec(spec), []);
  } catch (error) {
    // Functions that call each other in a ring come out differently, by where the ring was entered.
    if (!(error instanceof Disagreement)) throw error;
  }
  return compile(spec, options);
}

function described(
  spec: Spec,
  { reference, runtimePath = "runtime" }: CompileOptions,
  { files, encodings, leftOut, points, features, choices, unproved, warnings }: Merged,
  checked: CheckedSpec,
  codeFaults: readonly Diagnostic[],
): Compiled {
  const names = new Set(encodings.map(({ name }) => name));
  const { syntax, problems } = deriveSyntax(spec.pages, names);
  const ownFiles = new Set(spec.pages.filter(({ origin }) => origin === "own").map(({ file }) => file));
  const faults = [...codeFaults, ...problems.filter(({ span }) => ownFiles.has(span.source.file))];
  if (faults.length > 0) {
    throw new SpecError([...new Map(faults.map((each) => [`${placeOf(each.span)} ${each.message}`, each])).values()]);
  }
  const info: ModelInfo = {
    format: MODEL_FORMAT,
    release: spec.release,
    inputHash: spec.inputHash,
    reference,
    whole: spec.whole,
    features: [...new Set([...spec.features, ...RUNTIME_FEATURES, ...features])].sort(),
    choices: [...RUNTIME_CHOICES, ...choices],
    encodings,
  };
  const emitter = new Emitter(runtimePath);
  emitter.describe(info, points, leftOut, { ...syntax, catalogue: deriveCatalogue(spec, names) });
  const notes = [...warnings, ...notesOnStandIns(checked.program.standIns()), ...notesOn(problems, unproved)];
  return { files: new Map([...files, ...emitter.takeFiles()]), info, leftOut, notes };
}
