import { expect, it } from "vitest";
import { parseDeclarations, parseStatements } from "../../../generator/parse/index.js";
import { readSpec } from "../../../generator/read/index.js";
import { render } from "../../../generator/syntax/diagnostic.js";
import { release } from "../../support/index.js";

const XHTML = ["2022-09", "2023-06", "2023-09", "2024-03", "2025-06", "2025-09"].map((date) => `html-${date}`);

for (const name of ["xml-2022-12", "xml-2025-03", "xml-2025-09", ...XHTML]) {
  it.skipIf(!release(name))(`every block of ${name} parses`, async () => {
    const { pages, shared } = await readSpec([release(name)]);
    const all = pages.flatMap((page) => [
      ...page.encodings.map(({ decode }) => decode),
      page.sharedDecode,
      page.operation,
    ]);
    const blocks = [...new Set(all)].filter(Boolean);
    const results = [...blocks.map(parseStatements), ...shared.map(parseDeclarations)];
    expect(results.flatMap(({ diagnostics }) => diagnostics.map(render))).toEqual([]);
    expect(blocks.length).toBeGreaterThan(2000);
    expect(shared.length > 1000).toBe(/202[25]-09/.test(name));
  });
}
