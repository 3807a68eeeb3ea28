import { pathToFileURL } from "node:url";
import { type Browser, chromium as playwright } from "playwright-core";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { type Report, renderHtml } from "../../src/report/index.js";
import { chromium, tempFile } from "../support/index.js";
import { MARKUP, sampleReport } from "./sample.js";

const heading = (report: Report) => /<h1[^>]*>(.*)<\/h1>/.exec(renderHtml(report))?.[1];
const tags = (html: string) => html.match(/<\/?\w+/g);

/** An outer product at 2048 bits, in which only the last lane of the last row differs. */
function largeReport(): Report {
  const rows = (value: string) => Object.fromEntries(Array.from({ length: 256 }, (_, row) => [`za[${row}]`, value]));
  const final = rows(`0x${"22".repeat(256)}`);
  const finding = {
    ...sampleReport().findings[1],
    case: { word: "0x0", svl: 2048, initial: rows(`0x${"11".repeat(256)}`), outcome: "ok", final },
    actual: { outcome: "ok", final: { ...final, "za[255]": `0x99${"22".repeat(255)}` } },
    laneSizes: { za: 8 },
  };
  return { ...sampleReport(), findings: [finding] };
}

describe("the HTML report", () => {
  it("gives the verdict first", () => {
    const { encodings } = sampleReport();
    const only = (index: number) => ({ ...sampleReport(), findings: [], encodings: [encodings[index]] });
    expect(heading(sampleReport())).toBe("10 mismatches and 2 failures of the peer in 1,550 cases");
    expect(heading(only(0))).toBe("No mismatch in 1,200 compared cases");
    expect(heading(only(1))).toBe("No case was compared");
    expect(renderHtml({ ...only(0), incomplete: "interrupted" })).toContain("The run is incomplete: interrupted");
  });

  it("has the same elements whatever the text in it", () => {
    expect(tags(renderHtml(sampleReport(MARKUP)))).toEqual(tags(renderHtml(sampleReport())));
  });

  it("stays small for a whole ZA, and keeps the lane that differs", () => {
    const html = renderHtml(largeReport()).replace(/<pre class="case">.*/, "");
    expect(html.length).toBeLessThan(100_000);
    expect(html).toContain('title="za[255].b [255]"><mark>99</mark>');
    expect(html).toContain("Not drawn: 4,072 more rows, 0 with a difference.");
  });
});

describe.skipIf(!chromium)("in Chromium", () => {
  let browser: Browser;
  beforeAll(async () => {
    browser = await playwright.launch({ executablePath: chromium });
  });
  afterAll(() => browser?.close());

  async function open(report: Report) {
    const page = await browser.newPage({ viewport: { width: 1200, height: 800 } });
    const events: string[] = [];
    const url = pathToFileURL(tempFile("report.html", renderHtml(report))).href;
    page.on("request", (request) => request.url() !== url && events.push(request.url()));
    page.on("console", (message) => events.push(message.text()));
    await page.goto(url);
    return { page, events };
  }

  it("marks the lanes that differ, and no others", async () => {
    const { page, events } = await open(sampleReport());
    const [mismatch, failure, allowed] = await page.locator(".finding").all();
    const marked = (finding) =>
      finding
        .locator("td.differs")
        .evaluateAll((cells) => cells.map((cell) => `${cell.title}|${cell.firstChild.textContent}`));
    expect(await mismatch.locator(".assembly").innerText()).toBe("fadd za.s[w8, 0, vgx2], { z0.s, z1.s }");
    expect(await marked(mismatch)).toEqual(["|0x0", "|0x10", "za[1].s [0]|3f800001", "za[1].s [0]|3f800000"]);
    expect(await mismatch.locator('td[title="z0.s [9]"]').innerText()).toBe("3fc00000\n1.5");
    expect(await marked(failure)).toEqual([]);
    expect(await failure.innerText()).toMatch(/Segmentation fault.*no answer/s);
    expect((await marked(allowed)).map((cell) => cell.slice(-2)).join("")).toBe("aabbccdd01020304");
    const colour = (selector) =>
      mismatch
        .locator(selector)
        .last()
        .evaluate((cell) => getComputedStyle(cell).backgroundColor);
    expect(await colour(".both td.lane")).not.toBe(await colour(".peer td.differs"));
    expect(events).toEqual([]);
  });

  it("lists the encodings, worst first, with links to their findings, and the coverage", async () => {
    const { page } = await open(sampleReport());
    const rows = await page.locator("#encodings tbody tr").allInnerTexts();
    expect(rows.map((row) => row.split(/\s+/).slice(0, 8).join(" "))).toEqual([
      "add_za_zzv_2x1 add_za_zzv 98 0 2 0 0 0",
      "fadd_za_zw_2x2 fadd_za_zw 90 10 0 0 0 0",
      "st1w_za_p_rrr st1w 97 0 0 3 0 0",
      "bfadd_za_zw_2x2_16 bfadd_za_zw 0 0 0 0 0 50",
      "sub_za_zzv_2x1 sub_za_zzv 1,200 0 0 0 0 0",
    ]);
    await page.locator("#encodings").getByText("ZA differs").click();
    expect(await page.locator(":target").innerText()).toContain("fadd_za_zw_2x2: ZA differs");
    await page.locator("#coverage summary").click();
    expect(await page.locator("#coverage").innerText()).toMatch(/5\/6\s+83\.3%.*f\.asl:7: if a < b then/s);
  });

  it("shows markup as text, and holds a case that can be copied", async () => {
    const report = sampleReport(MARKUP);
    const { page, events } = await open(report);
    expect(await page.locator("script, img").count()).toBe(0);
    expect(await page.locator("dd").first().textContent()).toBe(report.model);
    expect(JSON.parse((await page.locator("pre.case").first().textContent()) ?? "")).toEqual(report.findings[1].case);
    expect(events).toEqual([]);
  });

  it("folds a long vector to the width of the window", async () => {
    const { page } = await open(largeReport());
    const box = await page.locator(".peer td.differs").boundingBox();
    expect(box && box.x + box.width).toBeLessThan(1200);
  });
});
