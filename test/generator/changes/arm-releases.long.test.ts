import { expect, it } from "vitest";
import { compareSpecs } from "../../../generator/changes/index.js";
import { readSpec } from "../../../generator/read/index.js";
import { release } from "../../support/index.js";

const read = (name) => readSpec([release(name)]);

it.skipIf(!release("html-2023-06") || !release("html-2025-06"))("finds what two years added and changed", async () => {
  const older = await read("html-2023-06");
  const { pages } = compareSpecs(older, await read("html-2025-06"), ["sme"]);
  const gate = { aspect: "feature gate", old: "FEAT_SME2 && FEAT_SVE_B16B16", new: "FEAT_SME_B16B16" };
  expect(pages.find(({ name }) => name === "bfsub_za_zw")).toMatchObject({
    changed: [{ replacements: [gate] }, { replacements: [gate] }],
    operation: [],
  });
  const fp8 = pages.filter(({ added }) => added.some(({ gate }) => /FEAT_SME_F8F(16|32)/.test(gate)));
  expect(fp8.map(({ name }) => name)).toEqual(expect.arrayContaining(["fmopa_za32_pp_z8z8", "fmlall_za32_z8z8i"]));
  expect(compareSpecs(older, older)).toMatchObject({ pages: [], shared: [] });
});

it.skipIf(!release("html-2025-09") || !release("xml-2025-09"))("finds nothing between XHTML and XML", async () => {
  expect(compareSpecs(await read("html-2025-09"), await read("xml-2025-09"))).toMatchObject({ pages: [], shared: [] });
});
