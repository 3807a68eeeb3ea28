import { ONLY_HELP } from "../../common/select.js";
import { counted } from "../../common/text/counted.js";
import { printable } from "../../common/text/errors.js";
import { UsageError } from "../../runtime/outcome.js";
import { defineCommand, EXIT, integerOption, listOption } from "./command.js";
import { tuneEngine } from "./engine.js";
import { write } from "./output.js";
import { Progress } from "./progress.js";

export default defineCommand({
  usage: "SPEC... --out DIR [options]",
  description:
    "Makes a model that other commands load with --model DIR. SPEC is .asl files or a folder of them, an Arm release " +
    "(a folder or a .tar.gz), or single pages of one. Your .asl files are laid over a release that is given with them.",
  options: {
    out: { value: "DIR", short: "o", help: "The folder to write: new, empty, or a model to replace" },
    only: { value: "NAMES", multiple: true, help: ONLY_HELP },
    shared: { value: "FILE", help: "Take the shared pseudocode from FILE, or from another release" },
    release: { value: "NAME", help: "Which release to take, where SPEC holds several" },
    reference: { help: "Compile the spec as it is written, with no fast path and no optimiser" },
    jobs: { value: "N", short: "j", help: "How many threads compile (default: one a core)" },
    "left-out": { help: "List every encoding that was left out, under its cause" },
  },
  examples: [
    "aslmodel generate asl --out model",
    "aslmodel generate ISA_A64_xml_A_profile-2025-09.tar.gz --out model",
    "aslmodel generate ISA_A64_xml_A_profile-2025-09.tar.gz --only sme --out model",
    "aslmodel generate ISA_A64_xml_A_profile-2025-09 erratum.asl --only fadd_za_zw,bfsub_za_zw --out model",
  ],

  async run({ out, only: given, shared, release, reference, jobs, "left-out": listsAll }, paths) {
    const only = listOption(given);
    if (paths.length === 0) throw new UsageError("generate needs a SPEC: .asl files, or an Arm release");
    if (!out) throw new UsageError("generate needs --out DIR, the folder for the model");
    if (given.length > 0 && only.length === 0) throw new UsageError("--only needs a group, a page or an encoding");
    const bars = {
      reading: new Progress("reading"),
      compiling: new Progress("compiling"),
      writing: new Progress("writing"),
    };
    const clear = (): void => {
      for (const bar of Object.values(bars)) bar.clear();
    };
    // With every core compiling pages, deep inlining takes more from them than it gives back.
    tuneEngine("--max-inlined-bytecode-size-cumulative=200");
    const [{ generate }, { summarise }] = await Promise.all([
      import("../../generator/index.js"),
      import("../../generator/write/summary.js"),
    ]);
    bars.reading.update(paths.length, undefined, paths.length === 1 ? "spec" : "specs");
    const { info, leftOut } = await generate(paths, {
      out,
      only,
      shared,
      release,
      reference,
      jobs: jobs === undefined ? undefined : integerOption("jobs", jobs, 1, 256),
      onNote(note) {
        clear();
        process.stderr.write(`aslmodel: note: ${printable(note)}\n`);
      },
      onProgress: (stage, ...progress) => bars[stage].update(...progress),
    }).finally(clear);

    await write(summarise(info, leftOut, listsAll));
    const pages = new Set(info.encodings.map(({ page }) => page));
    const built = `${counted(info.encodings.length, "encoding")} of ${counted(pages.size, "page")}`;
    await write(`Built ${built} from ${info.release} in ${out}; ${leftOut.length || "none"} left out.\n`);
    return EXIT.success;
  },
});
