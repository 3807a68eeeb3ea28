import { expect, it } from "vitest";
import { decodeText } from "../../common/text/decode.js";
import { quoted } from "../../common/text/errors.js";
import { readLineBatches } from "../../common/text/lines.js";
import { tempDir } from "../support/index.js";

async function linesOf(input, limit?: number) {
  const lines = [];
  for await (const batch of readLineBatches(input, limit)) lines.push(...batch);
  return lines.map(({ number, text }) => `${number} ${text}`);
}

async function* byByte(bytes: Uint8Array) {
  for (const byte of bytes) yield Uint8Array.of(byte);
}

it.each(["utf8", "utf16le"])("numbers the lines of %s that arrives a byte at a time", async (encoding) => {
  const bytes = byByte(Buffer.from("\ufeffa\r\n\r\n\u201cb\u{1f600}\rc", encoding));
  expect(await linesOf({ name: "f", bytes })).toEqual(["1 a", "2 ", "3 \u201cb\u{1f600}", "4 c"]);
});

it("refuses a long line before it has ended", async () => {
  async function* endless() {
    yield Buffer.from("short\n");
    for (;;) yield Buffer.from("x".repeat(30));
  }
  await expect(linesOf({ name: "f", bytes: endless() }, 100)).rejects.toThrow("f:2: the line is longer than the limit");
});

it("names a file that can't be read", async () => {
  const dir = tempDir();
  await expect(linesOf(dir)).rejects.toThrow(`${dir}: a folder, not a file`);
  await expect(linesOf(`${dir}/none`)).rejects.toThrow(`${dir}/none: no such file`);
});

it("reads bytes that are not UTF-8 as Windows-1252, beside those that are", async () => {
  const bytes = Buffer.concat([
    Buffer.from("caf\xe9 \x96 \xc3\n", "latin1"),
    Buffer.from("é\ufffd€\n"),
    Buffer.of(0xe9),
  ]);
  expect(decodeText(bytes)).toBe("café – Ã\né\ufffd€\né");
  expect(await linesOf({ name: "f", bytes: byByte(bytes) })).toEqual(["1 café – Ã", "2 é\ufffd€", "3 é"]);
});

it("does not take the second byte of a Shift JIS character for a backslash", async () => {
  const bytes = Buffer.from('["\x95\\\x83P", "\x95\\", "caf\xe9\\""]', "latin1");
  expect(JSON.parse(decodeText(bytes))).toEqual([expect.any(String), expect.any(String), 'café"']);
  expect(await linesOf({ name: "f", bytes: byByte(bytes) })).toEqual([`1 ${decodeText(bytes)}`]);
});

it("names the line of bytes that are not text", () => {
  expect(() => decodeText(Buffer.from("a\r\nb\0c"), "f")).toThrow("f:2: a NUL character");
  expect(() => decodeText(Buffer.from("\ufeffa\n\ud800b", "utf16le"), "f")).toThrow("f:2: bytes that are not UTF-16LE");
});

it("keeps control characters out of a message", () => {
  expect(quoted("\x1b[2J\x9b")).toBe('"\\u001b[2J\\u009b"');
});
