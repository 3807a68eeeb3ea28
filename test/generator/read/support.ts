import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { Header } from "tar";
import type { Page } from "../../../generator/read/spec.js";
import { readTree } from "../../../generator/write/tree.js";
import { fixture, ROOT } from "../../support/index.js";

export const TOY = fixture("toy-release");

/** The toy release's files, under `prefix`. */
export const toyFiles = (prefix = "") =>
  Object.fromEntries([...readTree(TOY)].map(([path, text]) => [prefix + path, text]));

export const bundled = (page: string) => readFileSync(`${ROOT}/asl/${page}.asl`, "utf8");

/** `text` with `from`, which it must hold, replaced. */
export function edited(text: string, from: string | RegExp, to: string) {
  const result = text.replace(from, () => to);
  if (result === text) throw new Error(`nothing to replace: ${from}`);
  return result;
}

/** A page without the places that its parts came from. */
export const contentOf = ({ file: _, ...page }: Page) => ({
  ...page,
  sharedDecode: page.sharedDecode?.text,
  operation: page.operation?.text,
  encodings: page.encodings.map(({ span: _, ...encoding }) => ({
    ...encoding,
    decode: encoding.decode?.text,
    symbols: encoding.symbols.map(({ span: _, ...symbol }) => symbol),
  })),
});

/** The message with which `work` fails. */
export const failure = (work: Promise<unknown>) =>
  work.then(
    () => Promise.reject(new Error("it did not fail")),
    (error: Error) => error.message,
  );

export function tarHeader(path: string, size: number, more = {}) {
  const block = Buffer.alloc(512);
  new Header({ path, size, type: "File", mode: 0o644, mtime: new Date(0), ...more }).encode(block);
  return block;
}

export const tarEntries = (files: Record<string, string>) =>
  Object.entries(files).flatMap(([path, text]) => {
    const bytes = Buffer.from(text);
    return [tarHeader(path, bytes.length), bytes, Buffer.alloc(-bytes.length & 511)];
  });

export const TAR_END = Buffer.alloc(1024);

export const tarGz = (files: Record<string, string>) => gzipSync(Buffer.concat([...tarEntries(files), TAR_END]));
