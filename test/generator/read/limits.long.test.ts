import { truncateSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import * as limits from "../../../generator/read/limits.js";
import { capped, tempDir, tempFile } from "../../support/index.js";
import { bundled, edited, tarHeader, toyFiles } from "./support.js";

function expectRefusal(spec: string, message: string) {
  const { status, stderr } = capped(["generate", spec, "--out", join(tempDir(), "model")]);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(2);
}

/** Gzip streams can be joined, so a huge one is quickly made. */
const repeated = (bytes: Uint8Array, times: number) => Buffer.concat(Array(times).fill(gzipSync(bytes)));
const page = (from: string, to: string) => tempFile("add.asl", edited(bundled("add_za_zzv"), from, to));

test("the size of a file, on disk and in an archive", () => {
  const file = tempFile("big.asl", "");
  truncateSync(file, limits.MAX_FILE_BYTES + 1);
  expectRefusal(file, "big.asl: larger than the limit of 64 MB");
  expectRefusal(tempFile("a.tgz", gzipSync(tarHeader("big.xml", limits.MAX_FILE_BYTES + 1))), "big.xml: larger than");
});

test("the unpacked size, whether an entry declares it or not", () => {
  const message = "unpacks to more than the limit of 1024 MB";
  expectRefusal(tempFile("a.tgz", gzipSync(tarHeader("big.pdf", limits.MAX_UNPACKED_BYTES + 1))), message);
  expectRefusal(tempFile("a.tgz", repeated(Buffer.alloc(1 << 20), 1100)), message);
});

test("the number of entries", () => {
  const thousand = Buffer.concat(Array(1000).fill(tarHeader("a.txt", 0)));
  expectRefusal(tempFile("a.tgz", repeated(thousand, limits.MAX_ENTRIES / 1000 + 1)), "limit of 200000 files");
});

test.each(["stamp_za.xml", "xhtml/stamp_za.html"])("the depth of markup in %s", (name) => {
  const text = edited(toyFiles()[name], "STAMP<", `${"<b>".repeat(100_000)}<`);
  expectRefusal(tempFile(name, text), "nested deeper than the limit of 200");
});

test("the length of a name", () => {
  expectRefusal(page("add_za_zzv_2x1", "a".repeat(limits.MAX_NAME_LENGTH + 1)), "100 at most");
});

test("the length of a condition, and the patterns that it makes", () => {
  expectRefusal(page("@requires", `@where ${"Rv != 00 && ".repeat(100)}\n@requires`), "limit of 1000 characters");
  const condition = "!(Zm != 0000 && Zn != 00000 && off3 != 000 && Rv != 00 && Zm != 1111 && Zn != 11111)";
  expectRefusal(page("@requires", `@where ${condition}\n@requires`), "limit of 256 bit patterns");
});
