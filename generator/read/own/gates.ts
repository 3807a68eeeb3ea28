/** Finds a decode that has lost its feature test, and so would run where it should be UNDEFINED. */
import type { Source, Span } from "../../syntax/source.js";
import type { Faults } from "../faults.js";
import { MAX_NAME_LENGTH } from "../limits.js";
import { matchesIn, type Piece, withoutComments } from "./sections.js";

/** The same for `FEAT_SME_I16I64` and `HaveSMEI16I64`. */
export function keyOf(name: string): string {
  return name.replace(/^FEAT_|^Have|Ext$|_/g, "").toLowerCase();
}

export class FeatureTests {
  /** The text of the user's functions, by name: a decode may leave its test to one. */
  private readonly functions = new Map<string, string>();

  constructor(declarations: readonly Source[]) {
    for (const { text } of declarations) {
      for (const chunk of withoutComments(text).split(/^(?=\S)(?!begin\b)/m)) {
        for (const [, name] of chunk
          .slice(0, 2 * MAX_NAME_LENGTH)
          .split("\n", 1)[0]
          .matchAll(/\b(\w+) ?[({]/g)) {
          if (name !== "bits") this.functions.set(name, (this.functions.get(name) ?? "") + chunk);
        }
      }
    }
  }

  /** The keys of the features that the pseudocode tests. */
  in(...blocks: (Source | undefined)[]): Set<string> {
    const namesIn = (text: string): string[] => text.match(/\w+/g) ?? [];
    const names = new Set(blocks.flatMap((block) => namesIn(withoutComments(block?.text ?? ""))));
    for (const name of names) for (const inner of namesIn(this.functions.get(name) ?? "")) names.add(inner);
    return new Set([...names].filter((name) => /^(?:FEAT_|Have[A-Z])/.test(name)).map(keyOf));
  }
}

export interface Gate {
  readonly encoding: string;
  /** Where the decode begins. */
  readonly span: Span;
  readonly requires?: Piece;
  readonly tested: ReadonlySet<string>;
}

/** `precedent` names a decode that does test features, if there is one to compare with. */
export function checkGate(
  { encoding, span, requires, tested }: Gate,
  precedent: string | undefined,
  faults: Faults,
): void {
  if (!requires) {
    if (tested.size > 0 || !precedent) return;
    faults.add({
      span,
      message: `the decode of \`${encoding}\` has no feature test, though ${precedent} has one`,
      suggestion: "restore its `if !IsFeatureImplemented(FEAT_...) then UNDEFINED;`, or state `@requires none`",
    });
    return;
  }
  if (requires.text === "none") return;
  for (const feature of matchesIn(requires, /[^ ,()&|]+/g)) {
    const { text } = feature;
    if (!/^FEAT_\w+$/.test(text)) {
      const suggestion = "list names with their underscores, such as `FEAT_SME2, FEAT_SME_F16F16`, or write `none`";
      faults.add({ span: feature, message: `\`${text}\` is not the name of a feature`, suggestion });
      return;
    }
    if (tested.has(keyOf(text))) continue;
    faults.add({
      span: feature,
      message: `\`${encoding}\` requires ${text}, but its decode has no feature test for it`,
      suggestion: `begin the decode with \`if !IsFeatureImplemented(${text}) then UNDEFINED;\``,
    });
  }
}
