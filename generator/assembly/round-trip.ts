/** Tries a syntax that a user wrote, since a template can be well formed and yet print what can't be read. */
import { fits } from "../../common/assembly/bits.js";
import { AssemblyError, createAssembler } from "../../common/assembly/index.js";
import type { Form, Part } from "../../common/assembly/syntax.js";
import type { Encoding } from "../read/spec.js";
import { fail } from "../syntax/diagnostic.js";
import { templateSpan } from "./template.js";

/** Tries the words with no free bit set, with one, with all but one, and with all. */
export function checkRoundTrip(encoding: Encoding, parts: readonly Part[], forms: readonly Form[]): void {
  const { name, mask, value, excluded, shouldBe } = encoding;
  const info = { name, mask, value, excluded, shouldBe, page: "", group: "", fields: [], features: [] };
  const assembler = createAssembler({
    info: { encodings: [info] },
    syntax: () => ({ parts, forms: { [name]: forms } }),
    encodingOf: (word) => (excluded.some((other) => fits(word, [other.mask, other.value])) ? undefined : info),
  });
  const settings = [0, ...Array.from({ length: 32 }, (_, bit) => 1 << bit)].flatMap((bits) => [bits, ~bits]);
  const free = ~(mask | shouldBe.mask);
  for (const word of new Set(settings.map((bits) => (value | shouldBe.value | (bits & free)) >>> 0))) {
    const text = assembler.disassemble(word);
    try {
      if (assembler.assemble(text) === word) continue;
    } catch (error) {
      if (!(error instanceof AssemblyError)) throw error;
    }
    const cure = "part each operand from the next with a comma, and write `#` only before a number";
    fail(templateSpan(encoding), `${name} would be printed as \`${text}\`, which does not assemble back`, cure);
  }
}
