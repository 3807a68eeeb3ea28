import { ONLY_HELP } from "../../common/select.js";
import { printable } from "../../common/text/errors.js";
import type { Spec } from "../../generator/read/spec.js";
import { UsageError } from "../../runtime/outcome.js";
import type { Side } from "./changes-run.js";
import { describeBriefly, describeChanges } from "./changes-text.js";
import { defineCommand, EXIT, integerOption, listOption } from "./command.js";
import { write } from "./output.js";

export default defineCommand({
  usage: "OLD NEW [options]",
  description:
    "Shows what was added, removed and re-gated between two specs, and each edit once, with the pages that have it. " +
    "It builds the encodings that changed from both specs, and runs them to find a case that tells the two apart. " +
    "Each spec is an Arm release (a folder or a .tar.gz), a page of one, an .asl file or a folder of them. " +
    "The exit status is 1 if their texts differ in more than layout, comments and spelling.",
  options: {
    only: { value: "NAMES", multiple: true, help: ONLY_HELP },
    "no-run": { help: "Compare only the texts" },
    count: { value: "N", help: "Run N cases of each changed encoding (default 100)" },
    seed: { value: "N", help: "Draw other cases (default 1)" },
    all: { help: "Run every encoding that uses changed shared pseudocode, not only the nearest" },
    shared: { value: "FILE", help: "Build a spec that has no shared pseudocode with FILE's, or another release's" },
    brief: { help: "One line for each page or shared name that differs; nothing is run" },
    json: { help: "Print the differences as JSON" },
    release: {
      value: "NAME",
      multiple: true,
      help: "Which release to take: give it once for both, or for OLD then NEW",
    },
  },
  maxPositionals: 2,
  examples: [
    "aslmodel changes asl my-asl",
    "aslmodel changes ISA_A64_xml_A_profile-2025-03.tar.gz ISA_A64_xml_A_profile-2025-09.tar.gz --only sme",
  ],

  async run(options, paths) {
    const { only: given, brief, json, release, all } = options;
    const only = listOption(given);
    if (paths.length < 2) throw new UsageError("changes needs two specs, OLD and NEW");
    if (given.length > 0 && only.length === 0) throw new UsageError("--only needs a name");
    if (release.length > 2) throw new UsageError("--release is given at most twice: for OLD, then for NEW");
    if (brief && json) throw new UsageError("give --brief or --json, not both");
    const [seed, count] = [
      integerOption("seed", options.seed ?? "1"),
      integerOption("count", options.count ?? "100", 1),
    ];
    const [{ readSpec }, { compareSpecs }] = await Promise.all([
      import("../../generator/read/index.js"),
      import("../../generator/changes/index.js"),
    ]);
    const releases = [release.at(0), release.at(-1)];
    const specs = [
      await readSpec([paths[0]], { release: releases[0] }),
      await readSpec([paths[1]], { release: releases[1] }),
    ];
    const { affected, ...changes } = compareSpecs(specs[0], specs[1], only);

    const status = changes.pages.length + changes.shared.length > 0 ? EXIT.difference : EXIT.success;
    process.exitCode = status;
    const onNote = (note: string): void => void process.stderr.write(`aslmodel: note: ${printable(note)}\n`);
    changes.notes.forEach(onNote);
    const sides = paths.map((path, at): Side => {
      const lent = canLend(specs[1 - at], specs[at]) ? paths[1 - at] : undefined;
      return {
        path,
        release: releases[at],
        shared: specs[at].shared.length > 0 ? undefined : (options.shared ?? lent),
      };
    });
    const ran =
      affected.length > 0 && !brief && !options["no-run"]
        ? await (await import("./changes-run.js")).runChanged(sides, affected, { seed, count, all, onNote })
        : undefined;
    if (json) await write(`${JSON.stringify({ ...changes, behaviour: ran?.behaviour }, undefined, 2)}\n`);
    else if (status === EXIT.difference)
      await write(`${(brief ? describeBriefly(changes) : describeChanges(changes, ran)).join("\n")}\n`);
    return status;
  },
});

/** Whether one spec has shared pseudocode in the dialect of another's pages. */
function canLend({ shared }: Spec, { pages }: Spec): boolean {
  return pages.some(
    ({ origin, operation }) => origin === "release" && operation && operation.dialect === shared[0]?.dialect,
  );
}
