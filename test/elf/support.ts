export const BASE = 0x400000;
/** Where `elfOf` puts the code, in the file and above BASE. */
export const CODE = 0x100;

/**
 * A static program with one segment, laid out by hand from the ELF specification: the header, a program header,
 * `words` at CODE, the symbols (name to offset and size in the code), their names, and four section headers.
 */
export function elfOf(words: number[], symbols: Record<string, [offset: number, size: number]> = {}) {
  const names = ["", ".text", ".symtab", ".strtab", ...Object.keys(symbols)];
  const nameAt = (name: string) => names.slice(0, names.indexOf(name)).join("\0").length + 1;
  const strings = Buffer.from(`${names.join("\0")}\0`);
  const symbolsAt = CODE + words.length * 4;
  const stringsAt = symbolsAt + (Object.keys(symbols).length + 1) * 24;
  const sectionsAt = stringsAt + strings.length;
  const file = Buffer.alloc(sectionsAt + 4 * 64);
  const put = (at: number, sizes: string, ...values: number[]) =>
    values.reduce((to, value, index) => {
      const size = Number(sizes[index]);
      file.writeUIntLE(value, to, Math.min(size, 6));
      return to + size;
    }, at);
  file.write("\x7fELF\x02\x01\x01", "latin1");
  put(16, "2248884222222", 2, 183, 1, BASE + CODE, 64, sectionsAt, 0, 64, 56, 1, 64, 4, 3);
  put(64, "44888888", 1, 5, 0, BASE, BASE, symbolsAt, symbolsAt, 0x1000);
  put(CODE, "4".repeat(words.length), ...words);
  Object.entries(symbols).forEach(([name, [offset, size]], index) => {
    put(symbolsAt + (index + 1) * 24, "411288", nameAt(name), size ? 0x12 : 0, 0, 1, BASE + CODE + offset, size);
  });
  strings.copy(file, stringsAt);
  put(sectionsAt + 64, "448888", nameAt(".text"), 1, 6, BASE + CODE, CODE, words.length * 4);
  put(sectionsAt + 128, "4488884488", nameAt(".symtab"), 2, 0, 0, symbolsAt, stringsAt - symbolsAt, 3, 1, 8, 24);
  put(sectionsAt + 192, "448888", nameAt(".strtab"), 3, 0, 0, stringsAt, strings.length);
  return file;
}

/** A copy of `file` with a little-endian field changed. */
export function patched(file: Uint8Array, at: number, size: number, value: number | bigint) {
  const copy = Buffer.from(file);
  for (let index = 0; index < size; index++) copy[at + index] = Number((BigInt(value) >> BigInt(index * 8)) & 0xffn);
  return copy;
}
