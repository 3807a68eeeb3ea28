/** The definitions under `@symbols`, and the templates that use them. generator/assembly gives them meaning. */
import { didYouMean } from "../../syntax/diagnostic.js";
import type { Faults } from "../faults.js";
import type { SymbolExplanation } from "../spec.js";
import { matchesIn, type Piece, part, type Section } from "./sections.js";

const SYMBOL = /<[^<>\s]+>/g;
const MARKUP = /^<(?:\/\w+|u|a|pre|math)>$/;

/** By encoding, then by symbol. Definitions for every encoding are under "". */
export type Definitions = ReadonlyMap<string, ReadonlyMap<string, SymbolExplanation>>;

/** Word processors turn hyphens into dashes. */
function plain(text: string): string {
  return text.replace(/[\u2010-\u2015\u2212]/g, "-");
}

function definitionsIn(body: Piece, faults: Faults): SymbolExplanation[] {
  return matchesIn(body, /^ *\S.*/gm).flatMap((line): SymbolExplanation[] => {
    const head = /^(<[^<>\s]+>) *= *(?=\S)/.exec(line.text);
    if (!head) {
      faults.add({ span: line, message: "not a definition of a symbol", suggestion: "write, say, `<Wv> = W[8 + Rv]`" });
      return [];
    }
    const { text, ...span } = part(line, head[0].length);
    return [{ name: head[1], text: plain(text), span, form: "definition" }];
  });
}

export function readDefinitions(
  sections: readonly Section[],
  encodings: readonly string[],
  faults: Faults,
): Definitions {
  const definitions = new Map(["", ...encodings].map((name) => [name, new Map<string, SymbolExplanation>()]));
  for (const { argument, body } of sections) {
    const found = definitionsIn(body, faults);
    for (const scope of argument.text === "" ? [argument] : matchesIn(argument, /[^ ,]+/g)) {
      const table = definitions.get(scope.text);
      if (!table) {
        const suggestion =
          didYouMean(scope.text, encodings) ?? "list encodings here, and definitions on the lines below";
        faults.add({ span: scope, message: `this file has no encoding \`${scope.text}\``, suggestion });
        continue;
      }
      for (const definition of found) {
        if (table.has(definition.name)) {
          const suggestion = "to give one encoding its own definition, put that under `@symbols ENCODING`";
          faults.add({ span: definition.span, message: `\`${definition.name}\` is defined twice`, suggestion });
        }
        table.set(definition.name, definition);
      }
    }
  }
  return definitions;
}

/** Undefined if it uses a symbol that has no definition. */
export function readTemplate(
  line: Piece,
  encoding: string,
  definitions: Definitions,
  faults: Faults,
): { template: string; symbols: SymbolExplanation[] } | undefined {
  const visible = new Map([...(definitions.get("") ?? []), ...(definitions.get(encoding) ?? [])]);
  const used = new Map(matchesIn(line, SYMBOL).map((use) => [use.text, use]));
  for (const [name, span] of used) {
    if (visible.has(name)) continue;
    const define = `define it under \`@symbols\`, as \`${name} = ...\``;
    const nearest = didYouMean(name, visible.keys());
    const suggestion = MARKUP.test(name)
      ? "it looks like markup: remove it"
      : nearest
        ? `${define}; or ${nearest}`
        : define;
    faults.add({ span, message: `the symbol \`${name}\` has no definition`, suggestion });
  }
  const symbols = [...used.keys()].flatMap((name) => visible.get(name) ?? []);
  return symbols.length === used.size ? { template: plain(line.text).replace(/ +/g, " "), symbols } : undefined;
}
