import { isFeature } from "../../runtime/features.js";
import { Evaluator } from "../cases/index.js";
import type { Model } from "../model/index.js";
import type { Profile } from "../model/profile.js";
import { type Answer, type Attempt, answered, failure, type Peer, type Question, skipped } from "./peer.js";

/** Another generated model, such as one from an older release. */
export class ModelPeer implements Peer {
  readonly name: string;
  private readonly evaluator: Evaluator;

  constructor(
    private readonly model: Model,
    profile?: Profile,
  ) {
    const { release, reference } = model.info;
    this.name = `the ${reference ? "reference " : ""}model of ${release}`;
    this.evaluator = new Evaluator(model, undefined, profile);
  }

  async attempt(questions: readonly Question[]): Promise<Attempt> {
    return { answers: questions.map((question) => this.answer(question)) };
  }

  close(): void {}

  private answer({ testCase }: Question): Answer {
    const foreign = testCase.without?.find((name) => !isFeature(name) && !this.model.info.features.includes(name));
    if (foreign) return skipped(`the peer has no ${foreign} to switch off`);
    try {
      return answered(this.evaluator.evaluate(testCase));
    } catch (error) {
      if ((error as Error).name !== "PseudocodeError") throw error;
      return failure("the peer's pseudocode failed", (error as Error).message);
    }
  }
}
