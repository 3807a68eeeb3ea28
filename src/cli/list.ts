import type { Catalogue, Entry } from "../../common/assembly/catalogue.js";
import { findNamed, GROUPS, ONLY_HELP } from "../../common/select.js";
import { counted } from "../../common/text/counted.js";
import { printable } from "../../common/text/errors.js";
import { UsageError } from "../../runtime/outcome.js";
import { loadModel } from "../model/load.js";
import { defineCommand, EXIT, listOption, MODEL_OPTION } from "./command.js";
import { write } from "./output.js";

const SUMMARIES = {
  pages: ({ page }: Entry) => [page],
  mnemonics: ({ mnemonics }: Entry) => mnemonics,
  features: ({ features }: Entry) => features,
} as const;

export default defineCommand({
  usage: "[OPTION...] [PATTERN...]",
  description: `Shows a model's encodings, one on a line: name, page, group, syntax and the features that its decode tests.
PATTERN is a name that --only takes, or else a part of one; * stands for anything.`,
  options: {
    model: MODEL_OPTION,
    only: { value: "NAMES", multiple: true, help: ONLY_HELP },
    pages: { help: "Show only the pages, each with its count of encodings" },
    mnemonics: { help: "The same for the mnemonics" },
    features: { help: "The same for the features" },
    json: { help: "Write a JSON object on each line" },
  },
  examples: [
    "aslmodel list fadd",
    "aslmodel list --model model FEAT_SME_F16F16",
    "aslmodel list --model model --only sme --mnemonics",
  ],

  async run(options, patterns) {
    const { catalogue } = (await loadModel(options.model)).assembler;
    const only = listOption(options.only);
    const [summary, other] = (["pages", "mnemonics", "features"] as const).filter((kind) => options[kind]);
    if (other) throw new UsageError(`give --${summary} or --${other}, not both`);
    const matched = new Set(listOption(patterns).flatMap((pattern) => matching(catalogue, pattern)));
    const selected = only.length > 0 ? catalogue.select(only, "--only") : catalogue.held;
    const entries = selected.filter((entry) => patterns.length === 0 || matched.has(entry));
    if (entries.length === 0) throw new UsageError("no encoding has both the pattern and a name of --only");

    const objects = summary ? tally(entries.flatMap(SUMMARIES[summary])) : entries.map(shown);
    const rows = objects.map((object) =>
      "page" in object
        ? [object.name, object.page, object.group, object.syntax, object.features.join(", ")]
        : [object.name, counted(object.encodings, "encoding")],
    );
    const lines = options.json ? objects.map((object) => JSON.stringify(object)) : columns(rows);
    await write(lines.map((line) => `${line}\n`).join(""));
    return EXIT.success;
  },
});

function shown({ name, page, group, syntax, mnemonics, features }: Entry): Omit<Entry, "bits" | "excluded"> {
  return { name, page, group, syntax, mnemonics, features };
}

/** A name shows all that has it, so `abs` is the page and the mnemonic too. */
function matching(catalogue: Catalogue, pattern: string): Entry[] {
  if (GROUPS.includes(pattern.toLowerCase())) return catalogue.select([pattern]);
  const exact = (entries: readonly Entry[]): Entry[] =>
    ["", "mnemonic:"].flatMap((kind) => findNamed(entries, kind + pattern));
  const named = exact(catalogue.held);
  if (named.length > 0) return named;
  const isGlob = pattern.includes("*");
  const pieces = (isGlob ? pattern : `*${pattern}*`).toLowerCase().split("*");
  const found = catalogue.held.filter(({ name, page, mnemonics, features }) =>
    [name, page, ...mnemonics, ...features].some((text) => fitsPieces(text.toLowerCase(), pieces)),
  );
  return found.length > 0 && exact(catalogue.lacking).length === 0 ? found : catalogue.select([pattern]);
}

/** Whether the text is these pieces in order, with anything between them. */
function fitsPieces(text: string, [first, ...rest]: readonly string[]): boolean {
  const last = rest.pop() ?? "";
  let at = text.startsWith(first) ? first.length : -1;
  for (const piece of rest) at = at < 0 || !text.includes(piece, at) ? -1 : text.indexOf(piece, at) + piece.length;
  return at >= 0 && text.slice(at).endsWith(last);
}

function tally(names: readonly string[]): { name: string; encodings: number }[] {
  const counts = new Map<string, number>();
  for (const name of names.toSorted()) counts.set(name, (counts.get(name) ?? 0) + 1);
  return Array.from(counts, ([name, encodings]) => ({ name, encodings }));
}

/** A cell that is longer than this pushes the rest of its row along, and does not widen its column. */
const WIDEST = 72;

function columns(rows: readonly string[][]): string[] {
  const widths = (rows[0] ?? []).map((_, at) => Math.min(WIDEST, Math.max(...rows.map((row) => row[at].length))));
  return rows.map((row) =>
    printable(
      row
        .map((cell, at) => cell.padEnd(widths[at]))
        .join("  ")
        .trimEnd(),
    ),
  );
}
