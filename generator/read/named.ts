/** What each encoding of a spec can be called: its mnemonics, its aliases and its features. */
import { both } from "../../common/assembly/bits.js";
import { featureKey, type Named } from "../../common/select.js";
import { allFeatures } from "../../runtime/features.js";
import { featureOfTest } from "../changes/features.js";
import { addTo } from "../lists.js";
import type { Encoding, Page } from "./spec.js";

export interface NamedEncoding extends Named {
  readonly encoding: Encoding;
}

/** The mnemonics that a template spells, as `SMLAL{2}` spells two. */
function mnemonicsOf({ template, symbols }: Encoding): string[] {
  const head = template
    .trim()
    .split(/\s/, 1)[0]
    .replace(/\.<\w+>$/, ".cond");
  const [, start, optional, symbol, end] = /^([\w.]*)(?:\{(\w+)\}|(<\w+>))?([\w.]*)/.exec(head) ?? [];
  const rows = symbols.find(({ name }) => name === symbol)?.table?.rows.map(({ text }) => text);
  const middles = optional
    ? ["", optional]
    : (rows?.filter((text) => /^\w+$/.test(text) && text !== "RESERVED") ?? [""]);
  return middles.map((middle) => (start + middle + end).toLowerCase()).filter((mnemonic) => mnemonic !== "");
}

let spellings: ReadonlyMap<string, string> | undefined;

function featuresOf(encoding: Encoding, page: Page): string[] {
  spellings ??= new Map(allFeatures().map((name) => [featureKey(name), name]));
  const text = `${encoding.decode?.text}\n${page.sharedDecode?.text}`.replace(/\/\/.*/g, "");
  const names = Array.from(text.matchAll(/\bFEAT_\w+|\b(Have[A-Z\d]\w*)(?=\(\))/g), ([name, test]) =>
    test ? (spellings?.get(featureKey(featureOfTest(test))) ?? featureOfTest(test)) : name,
  );
  return [...new Set(names)];
}

/** The encodings of instructions, in order. An alias only lends its names to the one that it spells. */
export function namedIn(pages: readonly Page[]): NamedEncoding[] {
  const aliasPages = new Map<string, Page[]>();
  for (const page of pages) if (page.isAlias) addTo(aliasPages, page.encodings[0]?.equivalent?.page ?? "", page);
  return pages.flatMap((page) => {
    if (page.isAlias) return [];
    const own = aliasPages.get(page.name) ?? [];
    const spellers = own.flatMap(({ encodings }) => encodings);
    const aliases = [...own, ...spellers].map(({ name }) => name);
    return page.encodings.map((encoding): NamedEncoding => {
      const meeting = spellers.filter(({ mask, value }) => both([mask, value], [encoding.mask, encoding.value]));
      const mnemonics = [...new Set([encoding, ...meeting].flatMap(mnemonicsOf))];
      const { name, group } = page;
      return {
        encoding,
        name: encoding.name,
        page: name,
        group,
        mnemonics,
        features: featuresOf(encoding, page),
        aliases,
      };
    });
  });
}
