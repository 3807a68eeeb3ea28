import { describe, expect, test } from "vitest";
import { readSpec } from "../../../generator/read/index.js";
import type { Page } from "../../../generator/read/spec.js";
import { ROOT, release } from "../../support/index.js";
import { contentOf } from "./support.js";

const [xml, xhtml, of2023] = ["xml-2025-09", "html-2025-09", "html-2023-09"].map(release);
const count = (pages: readonly Page[]) => pages.flatMap((page) => (page.isAlias ? [] : page.encodings)).length;

/** XHTML has no `psname` and no `encodedin`, and lays out the lists in a few base instructions' prose another way. */
function inBothForms(page: Page) {
  const { group: _, encodings, ...rest } = contentOf(page);
  const isListing = ["base", "simd"].includes(page.group);
  return {
    ...rest,
    encodings: encodings.map((encoding) => ({
      ...encoding,
      symbols: encoding.symbols.map(({ name, text, table }) => ({
        name,
        table,
        text: isListing ? text.slice(0, 40) : text,
      })),
    })),
  };
}

describe.skipIf(!xml || !xhtml)("2025-09", () => {
  test("XML and XHTML give the same diagrams, pseudocode, templates and symbols", async () => {
    const [a, b] = [await readSpec([xml ?? ""]), await readSpec([xhtml ?? ""])];
    expect([count(a.pages), count(a.pages.filter(({ group }) => group === "sme"))]).toEqual([4331, 838]);
    expect(b.pages).toHaveLength(a.pages.length);
    for (const [index, page] of a.pages.entries()) expect(inBothForms(b.pages[index])).toEqual(inBothForms(page));
    expect(b.shared.map(({ text }) => text)).toEqual(a.shared.map(({ text }) => text));
    expect(b.features).toEqual(a.features);
  });
});

test.skipIf(!of2023)("the bundled encodings have the names, bits and templates of 2023-09", async () => {
  const { pages } = await readSpec([`${ROOT}/asl`]);
  const arm = await readSpec([of2023 ?? ""], { only: pages.map(({ name }) => name) });
  const outline = (all: readonly Page[]) =>
    all.flatMap(({ encodings }) => encodings.map(({ name, mask, value, template }) => [name, mask, value, template]));
  expect(outline(pages)).toEqual(outline(arm.pages));
});
