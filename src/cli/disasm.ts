import { formatWord, WordReader } from "../../common/assembly/word.js";
import { InputError } from "../../common/text/errors.js";
import { nameOf, peek, readAll } from "../../common/text/read.js";
import { type Elf, isElf, readElf } from "../elf/index.js";
import { loadModel } from "../model/load.js";
import { defineCommand, EXIT, MODEL_OPTION } from "./command.js";
import { write } from "./output.js";
import { translateLines } from "./translate.js";

const MAX_ELF_SIZE = 1 << 30;
const WORDS_PER_WRITE = 4096;

export default defineCommand({
  usage: "[OPTION...] [FILE]",
  description: `Reads words, such as 0xc1a01c00, c1a01c00 or [0x00,0x1c,0xa0,0xc1], a listing from objdump, or an ELF file, and
writes each word on a line as LLVM prints it. A word that the model has no text for is written as .inst. With no FILE,
or with -, it reads standard input.`,
  options: { model: MODEL_OPTION },
  maxPositionals: 1,
  examples: ["echo 0xc1a01c00 | aslmodel disasm", "aslmodel disasm --model model kernel.o"],

  async run(options, [file = "-"]) {
    const model = await loadModel(options.model);
    const { head, input } = await peek(file, 4);
    if (!isElf(head)) {
      const reader = new WordReader();
      await translateLines(input, (line) => reader.read(line).map((word) => model.disassemble(word)));
      return EXIT.success;
    }
    const lines: string[] = [];
    for (const { word, isData } of wordsOf(readElf(await readAll(input, MAX_ELF_SIZE), nameOf(file)), nameOf(file))) {
      lines.push(`${isData ? `.word ${formatWord(word)}` : model.disassemble(word)}\n`);
      if (lines.length === WORDS_PER_WRITE) await write(lines.splice(0).join(""));
    }
    await write(lines.join(""));
    return EXIT.success;
  },
});

/** The words of a file's code. Mapping symbols tell the data among them. */
function* wordsOf({ sections, segments, symbols }: Elf, name: string): Generator<{ word: number; isData: boolean }> {
  const parts = sections.length > 0 ? sections : segments;
  if (!parts.some(({ executable, bytes }) => executable && bytes.length > 0))
    throw new InputError(`${name}: holds no code`);
  for (const [index, { executable, address, bytes }] of parts.entries()) {
    if (!executable) continue;
    const marks = symbols.filter(({ kind, section }) => kind === "mapping" && section === index);
    const startsData = new Map(marks.map((mark) => [Number(mark.address - address), mark.name.startsWith("$d")]));
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    let isData = false;
    for (let at = 0; at + 4 <= bytes.length; at += 4) {
      isData = startsData.get(at) ?? isData;
      yield { word: view.getUint32(at, true), isData };
    }
  }
}
