/** The errors for assembly that may be right, though the model lacks its instruction. */
import { nearest } from "../text/nearest.js";
import type { Catalogue } from "./catalogue.js";
import { Encoder, type Outside } from "./encode.js";
import { AssemblyError, quote } from "./error.js";
import type { Syntax } from "./syntax.js";

export function outsideOf(syntax: Syntax, catalogue: () => Catalogue): Outside {
  let namesakes: Encoder | undefined;
  return {
    noMnemonic(mnemonic, known) {
      const { isComplete, lacking } = catalogue();
      const excuse = catalogue().explainName(`mnemonic:${mnemonic}`, mnemonic);
      if (excuse) return new AssemblyError(excuse);
      const near = nearest(mnemonic, [...known, ...lacking.flatMap(({ mnemonics }) => mnemonics)]);
      const start = `this model has no instruction ${quote(mnemonic)}`;
      if (isComplete)
        return new AssemblyError(`${start}, nor has its release${near ? `: did you mean ${quote(near)}?` : ""}`);
      const only = /^[a-z][\w.]{0,20}$/.test(mnemonic) ? mnemonic : "NAME";
      return new AssemblyError(`${start}: ${catalogue().cure(only)}${near ? `. Or did you mean ${quote(near)}?` : ""}`);
    },
    noOperands(mnemonic, operands, fault, isFar) {
      const { isComplete, lacking } = catalogue();
      namesakes ??= new Encoder(
        syntax.catalogue?.namesakes ?? { parts: [], forms: {} },
        lacking.map(({ name, bits: [mask, value] }) => ({ name, mask, value })),
      );
      const word = namesakes.tryEncode(mnemonic, operands);
      if (word !== undefined)
        return new AssemblyError(`this ${quote(mnemonic)} is sound, but ${catalogue().explainWord(word)}`);
      if (isComplete) return fault;
      const cure = catalogue().cure(`mnemonic:${mnemonic}`);
      if (!isFar) return new AssemblyError(`${fault.message}. If Arm has this form, ${cure}`);
      return new AssemblyError(
        `this model has no such form of ${quote(mnemonic)}: ${cure}. For its own forms: ${fault.message}`,
      );
    },
  };
}
