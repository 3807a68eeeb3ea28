import { once } from "node:events";
import { mkdir, readFile } from "node:fs/promises";
import { createServer, type Server } from "node:http";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import type { Browser, Page } from "playwright-core";
import { extract } from "tar";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { aslmodel, chromium, fixture, jsonLines, launchChromium, ROOT, tempDir } from "../support/index.js";

describe.skipIf(!chromium)("in Chromium", () => {
  let server: Server;
  let browser: Browser;
  let page: Page;

  beforeAll(async () => {
    const home = tempDir();
    expect(aslmodel(["generate", join(ROOT, "asl/fadd_za_zw.asl"), "--out", join(home, "model")]).status).toBe(0);
    await mkdir(join(home, "released"));
    await extract({ file: fixture("released/model.tar.gz"), cwd: join(home, "released") });
    server = createServer(async (request, response) => {
      const { pathname } = new URL(request.url, "http://localhost");
      if (pathname === "/") {
        response.setHeader("content-type", "text/html");
        response.end('<script type="module">import * as lib from "/dist/src/browser.js"; window.lib = lib;</script>');
        return;
      }
      const body = await readFile(join(pathname.startsWith("/dist/") ? ROOT : home, pathname)).catch(() => undefined);
      response.writeHead(body ? 200 : 404, { "content-type": "text/javascript" }).end(body);
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    browser = await launchChromium();
    page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${server.address().port}/`);
  });

  afterAll(async () => {
    await browser?.close();
    server?.close();
  });

  it("the bundled model passes the recorded cases", async () => {
    const cases = jsonLines(String(gunzipSync(await readFile(fixture("vectors/core.jsonl.gz")))));
    const verdicts = await page.evaluate(async (text) => {
      const model = await window.lib.loadModel();
      return JSON.parse(text).map((one) => window.lib.checkCase(model, one).kind);
    }, JSON.stringify(cases));
    expect(verdicts).toEqual(cases.map(() => "agree"));
  });

  it.each([
    [undefined, 24],
    ["model", 4],
    ["released/model", 5],
  ])("the model at %s assembles and steps", async (url, encodings) => {
    const result = await page.evaluate(async (url) => {
      const model = await window.lib.loadModel(url);
      const machine = model.createMachine({ svl: 512 });
      machine.set("z0", 0x3f800000n);
      const outcome = machine.step(model.assemble("fadd za.s[w8, 0], {z0.s-z1.s}"));
      return [model.info.encodings.length, outcome, machine.get("za[0]")];
    }, url);
    expect(result).toEqual([encodings, "ok", 0x3f800000n]);
  });

  it("a folder that is not a model is refused", async () => {
    await expect(page.evaluate(() => window.lib.loadModel("none"))).rejects.toThrow("none is not a model");
  });
});
