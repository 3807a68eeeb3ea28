/** The stages that each page goes through, in order: check, specialise, optimise, emit. */
import type { ChoiceInfo, EncodingInfo, LeftOut } from "../runtime/definition.js";
import type { Instruction } from "./check/index.js";
import { separate } from "./decoder.js";
import { encodingInfo, featuresIn, leftOutEntry, noteChoices, notePoints } from "./describe.js";
import { allocate, type Decoded, Emitter } from "./emit/index.js";
import { type Block, eachStatement } from "./mir/walk.js";
import { Optimiser } from "./optimise/index.js";
import { CheckedSpec } from "./program.js";
import type { Code, Encoding, Page } from "./read/spec.js";
import { type PlacedPoint, Points, specialise, Unit, Unsupported } from "./specialise/index.js";
import { type Diagnostic, SpecError } from "./syntax/diagnostic.js";

export interface PageOptions {
  /** Compile the spec's own arithmetic, with the optimiser off. */
  readonly reference: boolean;
  /** Where the runtime lies, from the model's folder. */
  readonly runtimePath?: string;
}

/** What a page adds to a model. It is plain data, so that it can come from another thread. */
export interface PagePart {
  readonly encodings: EncodingInfo[];
  readonly leftOut: LeftOut[];
  /** The page's modules, and those of the shared functions that its compiler had not yet written, by their paths. */
  readonly files: Map<string, string>;
  /** The points that its compiler had not yet numbered. Each compiler counts from zero. */
  readonly points: PlacedPoint[];
  readonly reached: Set<number>;
  readonly features: Set<string>;
  readonly choices: Map<string, ChoiceInfo>;
  /** What is doubtful in the user's own code, so far. */
  readonly warnings: Set<string>;
  /** The floating-point functions for which no fast path could be proved. */
  readonly unproved: Set<string>;
}

interface Build {
  readonly unit: Unit;
  readonly optimiser: Optimiser;
  readonly files: ReturnType<Emitter["build"]>;
}

/** What it makes of a page does not depend on which pages it has compiled before. */
export class PageCompiler {
  readonly checked: CheckedSpec;
  /** Aliases have no code. */
  readonly pages: readonly Page[];
  /** Faults in the user's own ASL. An encoding of a release that has one is left out instead. */
  readonly faults: Diagnostic[];

  private readonly emitter: Emitter;
  private readonly points: Points;
  private readonly builds: readonly Build[];
  private readonly overlaps: ReturnType<typeof separate>;

  constructor(code: Code, { reference, runtimePath = "runtime" }: PageOptions) {
    this.checked = new CheckedSpec(code, reference);
    this.faults = [...this.checked.ownFaults];
    this.pages = code.pages.filter(({ isAlias }) => !isAlias);
    this.overlaps = separate(this.pages.flatMap((page) => page.encodings.map((encoding) => ({ page, encoding }))));
    this.emitter = new Emitter(runtimePath);
    this.points = new Points(code);
    this.builds = [false, true].map((traced) => {
      const optimiser = new Optimiser(reference ? "none" : traced ? "traced" : "full");
      const options = { tunes: !reference, unrolls: !reference && !traced, points: traced ? this.points : undefined };
      return { unit: new Unit(this.checked.program, options), optimiser, files: this.emitter.build(traced, optimiser) };
    });
  }

  compile(page: Page): PagePart {
    const firstPoint = this.points.all.length;
    const leftOut: LeftOut[] = [];
    const built = page.encodings.flatMap((encoding) => {
      const builds = this.attempt(page, encoding, leftOut);
      return builds ? { encoding, builds } : [];
    });
    const bodies: Block[] = built.map(({ builds }) => builds[1].body);
    for (const [at, { files, optimiser }] of built.length > 0 && this.faults.length === 0
      ? this.builds.entries()
      : []) {
      const decoded = built.map(({ builds }) => builds[at]);
      for (const procedure of files.page(page.name, decoded)) bodies.push(optimiser.procedure(procedure).body);
    }

    const part: PagePart = {
      encodings: built.map(({ encoding, builds }) =>
        encodingInfo(page, encoding, this.overlaps.excluded.get(encoding) ?? [], featuresIn(builds[0].body)),
      ),
      leftOut,
      files: this.emitter.takeFiles(),
      points: this.points.all.slice(firstPoint),
      reached: new Set(),
      features: new Set(bodies.flatMap(featuresIn)),
      choices: new Map(),
      warnings: new Set(this.checked.program.warnings),
      unproved: new Set(this.builds[0].optimiser.floats.unproved),
    };
    for (const body of bodies) {
      notePoints(body, part.reached);
      noteChoices(body, part.choices);
    }
    return part;
  }

  private attempt(page: Page, encoding: Encoding, leftOut: LeftOut[]): Decoded[] | undefined {
    const { checked } = this;
    const reject = (stage: LeftOut["stage"], diagnostics: readonly Diagnostic[]): undefined => {
      const own = diagnostics.filter(
        ({ span }) => page.origin === "own" || checked.program.layerOf(span.source) === "own",
      );
      this.faults.push(...own);
      if (diagnostics.length > own.length) leftOut.push(leftOutEntry(page, encoding, stage, diagnostics[0]));
    };
    const { instruction, syntaxFaults } = checked.check(page, encoding);
    const overlap = this.overlaps.faults.get(encoding);
    if (overlap) reject("generate", [overlap]);
    if (!instruction) return reject("parse", syntaxFaults);
    if (page.origin === "own" && instruction.diagnostics.length > 0) return reject("check", instruction.diagnostics);
    try {
      return overlap ? undefined : this.builds.map((build) => decoded(build, page, encoding, instruction));
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      return reject(error instanceof Unsupported ? error.stage : "generate", error.diagnostics);
    }
  }
}

function decoded({ unit, optimiser }: Build, page: Page, encoding: Encoding, instruction: Instruction): Decoded {
  const { word, body } = specialise(unit, instruction, encoding, page.name);
  const optimised = optimiser.run({ parameters: [word], body });
  eachStatement(optimised.body, (stmt) => stmt.kind === "operation" && allocate(stmt));
  return { name: encoding.name, word, ...optimised };
}
