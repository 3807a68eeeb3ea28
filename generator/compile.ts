/** The compiler's stages, in order: check, specialise, optimise, emit. */

import {
  type ChoiceInfo,
  type EncodingInfo,
  type LeftOut,
  MODEL_FORMAT,
  type ModelInfo,
} from "../runtime/definition.js";
import { deriveCatalogue } from "./assembly/catalogue.js";
import { deriveSyntax } from "./assembly/index.js";
import type { Instruction } from "./check/index.js";
import { separate } from "./decoder.js";
import {
  encodingInfo,
  featuresIn,
  leftOutEntry,
  noteChoices,
  notePoints,
  notesOn,
  notesOnStandIns,
} from "./describe.js";
import { allocate, type Decoded, Emitter } from "./emit/index.js";
import { eachStatement } from "./mir/walk.js";
import { Optimiser } from "./optimise/index.js";
import { CheckedSpec } from "./program.js";
import { byName } from "./read/names.js";
import type { Encoding, Page, Spec } from "./read/spec.js";
import { Points, specialise, Unit, Unsupported } from "./specialise/index.js";
import { type Diagnostic, placeOf, SpecError } from "./syntax/diagnostic.js";

export interface CompileOptions {
  /** Compile the spec's own arithmetic, with the optimiser off. */
  readonly reference: boolean;
  /** Where the runtime lies, from the model's folder. */
  readonly runtimePath?: string;
  onProgress?(done: number, total: number, page: string): void;
}

export interface Compiled {
  /** TypeScript, by its path in the model's folder. */
  readonly files: Map<string, string>;
  readonly info: ModelInfo;
  readonly leftOut: LeftOut[];
  /** What the user should be told. */
  readonly notes: readonly string[];
}

/** The features that decide which bits FPCR has. */
const RUNTIME_FEATURES = ["FEAT_AFP", "FEAT_EBF16"];

/** Throws a SpecError for faults in the user's own ASL. An encoding of a release that has one is left out. */
export function compile(spec: Spec, { reference, runtimePath = "runtime", onProgress }: CompileOptions): Compiled {
  const checked = new CheckedSpec(spec);
  const emitter = new Emitter(runtimePath);
  const points = new Points();
  const builds = [false, true].map((traced) => {
    const optimiser = new Optimiser(reference ? "none" : traced ? "traced" : "full");
    const options = { tunes: !reference, unrolls: !reference && !traced, points: traced ? points : undefined };
    return { unit: new Unit(checked.program, options), optimiser, files: emitter.build(traced, optimiser) };
  });
  const build = (page: Page, encoding: Encoding, instruction: Instruction): Decoded[] =>
    builds.map(({ unit, optimiser }) => {
      const { word, body } = specialise(unit, instruction, encoding, page.name);
      const optimised = optimiser.run({ parameters: [word], body });
      eachStatement(optimised.body, (stmt) => stmt.kind === "operation" && allocate(stmt));
      return { name: encoding.name, word, ...optimised };
    });

  const pages = spec.pages.filter(({ isAlias }) => !isAlias);
  const overlaps = separate(pages.flatMap((page) => page.encodings.map((encoding) => ({ page, encoding }))));
  const faults = [...checked.ownFaults];
  const encodings: EncodingInfo[] = [];
  const leftOut: LeftOut[] = [];
  const choices = new Map<string, ChoiceInfo>();
  const reached = new Set<number>();

  for (const [done, page] of pages.entries()) {
    onProgress?.(done, pages.length, page.name);
    const built: Decoded[][] = [];
    for (const encoding of page.encodings) {
      const reject = (stage: LeftOut["stage"], diagnostics: readonly Diagnostic[]): void => {
        const own = diagnostics.filter(
          ({ span }) => page.origin === "own" || checked.program.layerOf(span.source) === "own",
        );
        faults.push(...own);
        if (diagnostics.length > own.length) leftOut.push(leftOutEntry(page, encoding, stage, diagnostics[0]));
      };
      const { instruction, syntaxFaults } = checked.check(page, encoding);
      const overlap = overlaps.faults.get(encoding);
      if (overlap) reject("generate", [overlap]);
      if (!instruction) reject("parse", syntaxFaults);
      else if (page.origin === "own") reject("check", instruction.diagnostics);
      if (overlap || !instruction || (page.origin === "own" && instruction.diagnostics.length > 0)) continue;
      try {
        const [fast, traced] = build(page, encoding, instruction);
        built.push([fast, traced]);
        encodings.push(encodingInfo(page, encoding, overlaps.excluded.get(encoding) ?? [], featuresIn(fast.body)));
        notePoints(traced.body, reached);
        noteChoices(traced.body, choices);
      } catch (error) {
        if (!(error instanceof SpecError)) throw error;
        reject(error instanceof Unsupported ? error.stage : "generate", error.diagnostics);
      }
    }
    if (built.length === 0 || faults.length > 0) continue;
    for (const [index, { files }] of builds.entries())
      files.page(
        page.name,
        built.map((pair) => pair[index]),
      );
  }

  const names = new Set(encodings.map(({ name }) => name));
  const { syntax, problems } = deriveSyntax(spec.pages, names);
  const ownFiles = new Set(spec.pages.filter(({ origin }) => origin === "own").map(({ file }) => file));
  faults.push(...problems.filter(({ span }) => ownFiles.has(span.source.file)));
  if (faults.length > 0)
    throw new SpecError([...new Map(faults.map((each) => [`${placeOf(each.span)} ${each.message}`, each])).values()]);

  const features = new Set([...spec.features, ...RUNTIME_FEATURES, ...encodings.flatMap((each) => each.features)]);
  for (const { files, optimiser } of builds) {
    for (const procedure of files.finish()) {
      const { body } = optimiser.procedure(procedure);
      notePoints(body, reached);
      noteChoices(body, choices);
      for (const feature of featuresIn(body)) features.add(feature);
    }
  }
  const { release, inputHash } = spec;
  const info = {
    format: MODEL_FORMAT,
    release,
    inputHash,
    reference,
    whole: spec.whole,
    features: [...features].sort(),
    choices: [...choices.values(), { name: "ShouldBeBitsUndefined" }].sort(byName),
    encodings,
  };
  emitter.describe(
    info,
    points.all.map((point, index) => ({ ...point, reachable: reached.has(index) })),
    leftOut,
    { ...syntax, catalogue: deriveCatalogue(spec, names) },
  );
  const notes = [
    ...notesOnStandIns(checked.program.standIns()),
    ...notesOn(problems, builds[0].optimiser.floats.unproved),
  ];
  return { files: emitter.files, info, leftOut, notes };
}
