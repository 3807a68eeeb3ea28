/** Compares the instruction pages of two specs. */
import { Faults } from "../read/faults.js";
import { byName } from "../read/names.js";
import { keyOf } from "../read/own/gates.js";
import { readSelected } from "../read/select.js";
import type { Encoding, Page, Spec } from "../read/spec.js";
import type { Blocks } from "./blocks.js";
import type { Aspect, EncodingChange, EncodingSummary, PageChange, Replacement } from "./change.js";
import { bitsOf, definitionOf, type Placed, pairEncodings, tidy, unwrapped } from "./encodings.js";
import { type Condition, type FeatureNames, gateOf } from "./gate.js";

const placedIn = ({ pages }: Spec): Placed[] =>
  pages.flatMap((page) => page.encodings.map((encoding) => ({ page, encoding })));

/** The encodings that `--only` names in either spec. */
function named(pages: readonly Page[], only: readonly string[]): Set<Encoding> {
  const listings = pages.map((page) => ({
    name: page.name,
    group: page.group,
    encodings: page.encodings.map(({ name }) => name),
    aliasOf: page.encodings[0]?.equivalent?.page,
    read: () => page,
  }));
  return new Set(readSelected(listings, only, new Faults()).pages.flatMap(({ encodings }) => encodings));
}

/** A page, with those of its encodings that have changed, come or gone. */
interface Entry {
  readonly page: Page;
  readonly pairs: [old: Placed, now: Placed][];
  readonly added: Placed[];
  readonly removed: Placed[];
}

export class PageComparison {
  /** The encodings of both specs that are compared. */
  readonly selected: Placed[] = [];
  private readonly entries = new Map<string, Entry>();
  private readonly features: FeatureNames;

  constructor(
    private readonly older: Spec,
    private readonly newer: Spec,
    only: readonly string[],
    private readonly blocks: Blocks,
  ) {
    this.features = new Map([...older.features, ...newer.features].map((name) => [keyOf(name), name]));
    const wanted = named([...older.pages, ...newer.pages], only);
    const [before, after] = [placedIn(older), placedIn(newer)];
    const pairs = pairEncodings(before, after);
    for (const now of after) {
      const old = pairs.get(now.encoding);
      if (!wanted.has(now.encoding) && !(old && wanted.has(old.encoding))) continue;
      if (old) this.entryOf(now.page).pairs.push([old, now]);
      else this.entryOf(now.page).added.push(now);
      this.selected.push(now, ...(old ? [old] : []));
    }
    const kept = new Set(pairs.values());
    for (const old of before.filter((old) => !kept.has(old) && wanted.has(old.encoding))) {
      this.entryOf(old.page).removed.push(old);
      this.selected.push(old);
    }
  }

  get pairs(): [old: Placed, now: Placed][] {
    return [...this.entries.values()].flatMap(({ pairs }) => pairs);
  }

  private entryOf(page: Page): Entry {
    const entry = this.entries.get(page.name) ?? { page, pairs: [], added: [], removed: [] };
    this.entries.set(page.name, entry);
    return entry;
  }

  changes(): PageChange[] {
    const [olderPages, newerPages] = [this.older, this.newer].map(
      ({ pages }) => new Map(pages.map((p) => [p.name, p])),
    );
    const changes = [...this.entries.values()].flatMap(({ page, pairs, added, removed }): PageChange[] => {
      const now = newerPages.get(page.name);
      // Where pages were merged, each one's pseudocode is compared with what now stands for it.
      const origins = [...new Set(pairs.map(([old]) => old.page))];
      const sameName = olderPages.get(page.name);
      if (origins.length === 0 && sameName && now) origins.push(sameName);
      const diff = (part: "sharedDecode" | "operation") =>
        origins.flatMap((origin) => this.blocks.diff(origin[part], now?.[part]));
      const oldName = origins.map(({ name }) => name).join(", ") || page.name;
      const parts = {
        added: added.map((placed) => this.summary(placed)),
        removed: removed.map((placed) => this.summary(placed)),
        changed: pairs.flatMap(([old, now]) => this.compare(old, now)),
        sharedDecode: diff("sharedDecode"),
        operation: diff("operation"),
      };
      if (oldName === page.name && Object.values(parts).every(({ length }) => length === 0)) return [];
      const status = !now ? "removed" : origins.length === 0 ? "added" : "changed";
      const { name, title, group } = page;
      return [{ name, oldName: oldName === name ? undefined : oldName, title, group, status, ...parts }];
    });
    return changes.sort(byName);
  }

  /** Undefined where the decode does not parse. */
  private gate({ page, encoding }: Placed): Condition | undefined {
    const [own, shared] = [encoding.decode, page.sharedDecode].map((source) => this.blocks.statements(source));
    return own && shared && gateOf([...own, ...shared], this.features);
  }

  private summary(placed: Placed): EncodingSummary {
    const { encoding } = placed;
    return {
      name: encoding.name,
      bits: bitsOf(encoding),
      syntax: tidy(encoding.template),
      gate: this.gate(placed)?.text ?? "unknown",
    };
  }

  private compare(old: Placed, now: Placed): EncodingChange[] {
    const [before, after] = [old.encoding, now.encoding];
    const replacements: Replacement[] = [];
    const note = (aspect: Aspect, read: (encoding: Encoding) => string | undefined): void => {
      const [was, is] = [read(before), read(after)];
      if (was === undefined || is === undefined || was.replace(/\s/g, "") === is.replace(/\s/g, "")) return;
      replacements.push({ aspect, old: tidy(was), new: tidy(is) });
    };
    note("name", ({ name }) => name);
    note("bits", bitsOf);
    const [was, is] = [this.gate(old), this.gate(now)];
    if (was && is && was.key !== is.key) replacements.push({ aspect: "feature gate", old: was.text, new: is.text });
    note("syntax", ({ template }) => template);
    for (const { name, form } of after.symbols) {
      note("symbol", ({ symbols }) => {
        const symbol = symbols.find((symbol) => symbol.name === name && symbol.form === form);
        const definition = symbol && definitionOf(symbol);
        return definition && `${name} = ${definition}`;
      });
    }
    note("alias of", ({ equivalent }) =>
      equivalent ? `${equivalent.template}, when ${unwrapped(equivalent.condition)}` : "none",
    );
    const decode = this.blocks.diff(before.decode, after.decode);
    return replacements.length + decode.length > 0 ? [{ name: after.name, replacements, decode }] : [];
  }
}
