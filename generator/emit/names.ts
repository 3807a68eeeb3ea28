import * as float from "../../runtime/float/index.js";
import * as vectors from "../../runtime/primitives/vectors.js";
import * as integers from "../../runtime/values/integer.js";
import { PRIMITIVES } from "../mir/primitives.js";
import { identifier } from "./code.js";

const KEYWORDS = `arguments as async await break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in instanceof interface let new null package private
  protected public return static super switch this throw true try typeof undefined var void while with yield`;

const GLOBALS = "BigInt Math Number Real Thrown Decoder Operation Kernels kernels decoders failed CurrentSVL CurrentVL";

/** Words that generated code uses for itself. Its other names have a `$`, which no name in ASL has. */
const RESERVED: ReadonlySet<string> = new Set([
  ...`${KEYWORDS} ${GLOBALS}`.split(/\s+/),
  ...[float, vectors, integers, PRIMITIVES].flatMap(Object.keys),
]);

/** The names in one block of generated code. Each is the spec's own, with a number added if that is taken. */
export class Names {
  private readonly taken = new Set<string>();
  private readonly counts = new Map<string, number>();

  constructor(
    private readonly outer?: Names,
    private readonly given: Map<object, string> = outer?.given ?? new Map(),
  ) {}

  declare(item: object, hint: string): string {
    const stem = identifier(hint).replaceAll("$", "_");
    let name = stem;
    let count = this.countOf(stem);
    while (this.has(name)) name = `${stem}_${++count}`;
    this.counts.set(stem, count);
    this.taken.add(name);
    this.given.set(item, name);
    return name;
  }

  of(item: { readonly name: string }): string {
    const name = this.given.get(item);
    if (name === undefined) throw new Error(`\`${item.name}\` is used outside its scope`);
    return name;
  }

  private countOf(stem: string): number {
    return this.counts.get(stem) ?? this.outer?.countOf(stem) ?? 1;
  }

  private has(name: string): boolean {
    return this.taken.has(name) || (this.outer ? this.outer.has(name) : RESERVED.has(name));
  }
}
