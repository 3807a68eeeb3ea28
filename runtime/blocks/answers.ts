import { type Answer, type ChoiceMade, type Chooser, kindOfChoice } from "../choices.js";
import { Stop } from "../outcome.js";

const MUST_ASK = new Stop("unknown");

/**
 * Stands in for a machine's chooser while a block is compiled or runs. An IMPLEMENTATION DEFINED answer holds for a
 * whole run, so it gives those that steps have been given. Any other question that the chooser would want to hear is
 * left to a step.
 */
export class Answers implements Chooser {
  private readonly known = new Map<string, Answer>();

  constructor(private readonly isIgnored: (name: string) => boolean = () => false) {}

  learn(choices: readonly ChoiceMade[]): void {
    for (const { name, value } of choices) {
      if (value !== undefined && !this.known.has(name) && kindOfChoice(name) === "device") this.known.set(name, value);
    }
  }

  choose({ name }: { readonly name: string }): Answer | undefined {
    return this.isIgnored(name) ? undefined : (this.known.get(name) ?? this.unknown());
  }

  unknown(): never {
    throw MUST_ASK;
  }
}
