/** Puts the parts that some compilers made together, in a way that does not show which compiler made which. */
import type { ChoiceInfo, EncodingInfo, LeftOut } from "../runtime/definition.js";
import type { Point } from "../runtime/trace.js";
import { addChoice } from "./describe.js";
import type { PagePart } from "./pages.js";
import { byName } from "./read/names.js";
import type { PlacedPoint } from "./specialise/index.js";

/** Each compiler's parts, in the order in which it made them, with each page's position among all pages. */
export type Work = readonly (readonly (readonly [position: number, part: PagePart])[])[];

export interface Merged {
  readonly files: Map<string, string>;
  readonly encodings: EncodingInfo[];
  readonly leftOut: LeftOut[];
  readonly points: Point[];
  readonly features: Set<string>;
  readonly choices: ChoiceInfo[];
  readonly unproved: Set<string>;
  readonly warnings: string[];
}

/** Two compilers wrote one shared function differently, so that its callers can't be mixed. */
export class Disagreement extends Error {}

const REACH = /^( *reach\()(\w+)(?=\);$)/gm;

export function merge(work: Work): Merged {
  const own = work.map((parts) => parts.flatMap(([, { points }]) => points));
  const keyOf = ({ place }: PlacedPoint): string => place.join();
  const points = [...new Map(own.flat().map((each) => [keyOf(each), each])).values()].sort(
    ({ place: a }, { place: b }) => a[0] - b[0] || a[1] - b[1] || a[2] - b[2],
  );
  const numbers = new Map(points.map((each, at) => [keyOf(each), at]));

  const files = new Map<string, string>();
  const reached = new Set<number>();
  for (const [compiler, parts] of work.entries()) {
    const renumbered = own[compiler].map((each) => numbers.get(keyOf(each)) as number);
    for (const [, part] of parts) {
      for (const point of part.reached) reached.add(renumbered[point]);
      for (const [path, given] of part.files) {
        const text = path.startsWith("traced/")
          ? given.replace(REACH, (_, call, at) => call + renumbered[Number(at)])
          : given;
        if ((files.get(path) ?? text) !== text) throw new Disagreement(`${path} was compiled in two ways`);
        files.set(path, text);
      }
      part.files.clear();
    }
  }

  const parts = work
    .flat()
    .sort(([a], [b]) => a - b)
    .map(([, part]) => part);
  const choices = new Map<string, ChoiceInfo>();
  for (const part of parts) for (const choice of part.choices.values()) addChoice(choices, choice);
  return {
    files,
    encodings: parts.flatMap((part) => part.encodings),
    leftOut: parts.flatMap((part) => part.leftOut),
    points: points.map(({ point }, at) => ({ ...point, reachable: reached.has(at) })),
    features: new Set(parts.flatMap((part) => [...part.features])),
    choices: [...choices.values()].sort(byName),
    warnings: [...new Set(parts.flatMap((part) => [...part.warnings]))].sort((a, b) =>
      a.localeCompare(b, "en", { numeric: true }),
    ),
    unproved: new Set(parts.flatMap((part) => [...part.unproved])),
  };
}
