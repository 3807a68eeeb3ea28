import type { Answer, ChoiceMade, Chooser } from "../choices.js";
import type { Tracer } from "../trace.js";
import { Memory } from "./memory.js";

/** What the primitives need of a machine besides its registers. */
export class Context {
  readonly memory: Memory = new Memory();
  /** The choices on which the current step has depended. */
  choicesMade: ChoiceMade[] = [];
  chooser: Chooser | undefined;
  globals = new Map<string, unknown>();
  /** What `globals` was before the current step, if that has changed it. */
  globalsBefore: Map<string, unknown> | undefined;
  /** Loop iterations and recursive calls in the current step, where the generator could not bound them. */
  steps = 0;

  constructor(
    readonly without: ReadonlySet<string>,
    readonly choices: ReadonlyMap<string, Answer>,
    readonly tracer: Tracer | undefined,
  ) {}
}

/** The context of the machine whose state is in the workspace. */
export const running: { context: Context } = { context: new Context(new Set(), new Map(), undefined) };
