/** The forms of one template. */
import { ANY, bitCount, both, fits, settingsOf } from "../../common/assembly/bits.js";
import type { Bits, Form, Tiles } from "../../common/assembly/syntax.js";
import type { Encoding } from "../read/spec.js";
import { type Diagnostic, didYouMean, fail, SpecError } from "../syntax/diagnostic.js";
import { MAX_CONDITION_BITS } from "./condition.js";
import { readDefinition } from "./definition.js";
import { Layout, type Piece } from "./layout.js";
import { Meaning } from "./meaning.js";
import { readProse } from "./prose.js";
import { type Node, parseTemplate, templateSpan } from "./template.js";
import { withVariants } from "./variants.js";
import type { Pseudocode } from "./wording.js";

const MAX_MNEMONICS = 256;

export interface Draft {
  readonly mnemonic: string;
  /** The bits that the mnemonic says. */
  readonly when: Bits;
  readonly pieces: readonly Piece[];
  readonly label: Form["label"];
}

export interface Context {
  readonly pseudocode: Pseudocode;
  /** The bits that an alias's condition settles. */
  readonly tied: number;
  /** The words that are UNDEFINED for their bits alone. */
  readonly reserved: readonly Bits[];
  /** The symbols of an alias that its equivalence defines. */
  readonly solved?: ReadonlyMap<string, Meaning>;
}

/**
 * One draft for each mnemonic that the template spells, as `B.<cond>` spells many. Throws a SpecError with every fault
 * in the symbols.
 */
export function draftsOf(encoding: Encoding, context: Context): Draft[] {
  const { tied, reserved } = context;
  const nodes = parseTemplate(encoding);
  const meanings = meaningsOf(nodes, encoding, context);
  const layout = new Layout(({ name }) => meanings.get(name) as Meaning | Tiles);
  const [head, operands] = splitMnemonic(nodes);
  const mnemonics = mnemonicsOf(layout.pieces(head), encoding);
  const pieces = withVariants(layout.pieces(operands), encoding);
  checkMentioned(encoding, layout.mentioned | tied, reserved);
  const last = nodes.at(-1);
  const meaning = last?.kind === "symbol" ? meanings.get(last.name) : undefined;
  const label = meaning instanceof Meaning ? meaning.label : undefined;
  return mnemonics.map((mnemonic) => ({ ...mnemonic, pieces, label }));
}

function* symbolsIn(nodes: readonly Node[]): Generator<Extract<Node, { kind: "symbol" }>> {
  for (const node of nodes) {
    if (node.kind === "symbol") yield node;
    else if (node.kind !== "text") yield* symbolsIn(node.kind === "braces" ? node.nodes : node.options.flat());
  }
}

function meaningsOf(
  nodes: readonly Node[],
  encoding: Encoding,
  { pseudocode, solved }: Context,
): Map<string, Meaning | Tiles> {
  const meanings = new Map<string, Meaning | Tiles>();
  const faults: Diagnostic[] = [];
  const names = encoding.symbols.map(({ name }) => name);
  for (const { name, span } of new Map([...symbolsIn(nodes)].map((node) => [node.name, node])).values()) {
    try {
      const symbol = encoding.symbols[names.indexOf(name)];
      if (!symbol) {
        const cure = didYouMean(name, names) ?? `define it, as in \`${name} = ${encoding.fields.at(-1)?.name ?? 0}\``;
        fail(span, `${name} of ${encoding.name} is not defined`, cure);
      }
      meanings.set(
        name,
        solved?.get(name) ??
          (symbol.form === "prose" ? readProse(symbol, encoding, pseudocode) : readDefinition(symbol, encoding)),
      );
    } catch (error) {
      if (!(error instanceof SpecError)) throw error;
      faults.push(...error.diagnostics);
    }
  }
  if (faults.length > 0) throw new SpecError(faults);
  return meanings;
}

function splitMnemonic(nodes: readonly Node[]): [head: Node[], operands: Node[]] {
  const index = nodes.findIndex((node) => node.kind === "text" && node.text.includes(" "));
  const node = nodes[index];
  if (node?.kind !== "text") return [[...nodes], []];
  const at = node.text.indexOf(" ");
  const text = (value: string): Node => ({ kind: "text", text: value });
  return [
    [...nodes.slice(0, index), text(node.text.slice(0, at))],
    [text(node.text.slice(at).trimStart()), ...nodes.slice(index + 1)],
  ];
}

function mnemonicsOf(pieces: readonly Piece[], encoding: Encoding): Pick<Draft, "mnemonic" | "when">[] {
  const refuse = (): never =>
    fail(
      templateSpan(encoding),
      `the template of ${encoding.name} does not start with a mnemonic`,
      "put a space after it",
    );
  let mnemonics = [{ mnemonic: "", when: ANY }];
  for (const piece of pieces) {
    const spellings =
      typeof piece === "string" ? [{ text: piece }] : piece.kind === "value" ? piece.spellings : refuse();
    mnemonics = mnemonics.flatMap(({ mnemonic, when }) =>
      spellings.flatMap((spelling) => {
        if ("number" in spelling) refuse();
        const bits = both(when, "when" in spelling ? spelling.when : ANY);
        return bits ? [{ mnemonic: mnemonic + spelling.text, when: bits }] : [];
      }),
    );
    if (mnemonics.length > MAX_MNEMONICS)
      fail(templateSpan(encoding), `a template may spell ${MAX_MNEMONICS} mnemonics`);
  }
  return mnemonics.every(({ mnemonic }) => /^[a-z][\w.]*$/.test(mnemonic)) ? mnemonics : refuse();
}

/** Whether, whatever the other bits are, at most one setting of the `lost` bits is not reserved. */
function isSettled(lost: number, reserved: readonly Bits[]): boolean {
  const tested = reserved.reduce((all, [mask]) => (mask & lost ? all | mask : all), lost) >>> 0;
  if (bitCount(tested) > MAX_CONDITION_BITS) return false;
  const relevant = reserved.filter(([mask]) => !(mask & ~tested));
  const valid = [...settingsOf(tested)].filter((word) => !relevant.some((bits) => fits(word, bits)));
  return new Set(valid.map((word) => word & ~lost)).size === valid.length;
}

/** A bit that no symbol speaks of would be lost in disassembly. */
function checkMentioned(encoding: Encoding, mentioned: number, reserved: readonly Bits[]): void {
  const lost = ~(mentioned | encoding.mask | encoding.shouldBe.mask);
  if (isSettled(lost, reserved)) return;
  const names = encoding.fields.flatMap(({ name, low, width }) => {
    const bits = Array.from({ length: width }, (_, bit) => bit).filter((bit) => (lost >>> (low + bit)) & 1);
    return bits.length === width ? [name] : bits.map((bit) => `${name}<${bit}>`);
  });
  fail(
    templateSpan(encoding),
    `the template of ${encoding.name} does not mention ${names.map((name) => `\`${name}\``).join(", ") || "every free bit"}`,
    "use each free field in a symbol of the template, or fix its bits in the diagram",
  );
}
