import { ONLY_HELP } from "../../common/select.js";
import { printable } from "../../common/text/errors.js";
import { UsageError } from "../../runtime/outcome.js";
import { describeChanges } from "./changes-text.js";
import { defineCommand, EXIT, listOption } from "./command.js";
import { write } from "./output.js";

export default defineCommand({
  usage: "OLD NEW [options]",
  description:
    "Shows the encodings that were added or removed between two specs, and the bit patterns, feature gates, syntax " +
    "and pseudocode that changed. Layout and comments are ignored. Each spec is an Arm release (a folder or a " +
    ".tar.gz), a page of one, an .asl file or a folder of them. The exit status is 1 if they differ.",
  options: {
    only: { value: "NAMES", multiple: true, help: ONLY_HELP },
    brief: { help: "One line for each page or shared name that differs" },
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
    "aslmodel changes ISA_A64_xml_A_profile-2025-03.tar.gz ISA_A64_xml_A_profile-2025-09.tar.gz --only sme --brief",
  ],

  async run({ only: given, brief, json, release }, paths) {
    const only = listOption(given);
    if (paths.length < 2) throw new UsageError("changes needs two specs, OLD and NEW");
    if (given.length > 0 && only.length === 0) throw new UsageError("--only needs a group, a page or an encoding");
    if (release.length > 2) throw new UsageError("--release is given at most twice: for OLD, then for NEW");
    if (brief && json) throw new UsageError("give --brief or --json, not both");
    const [{ readSpec }, { compareSpecs }] = await Promise.all([
      import("../../generator/read/index.js"),
      import("../../generator/changes/index.js"),
    ]);
    const older = await readSpec([paths[0]], { release: release.at(0) });
    const newer = await readSpec([paths[1]], { release: release.at(-1) });
    const changes = compareSpecs(older, newer, only);

    const status = changes.pages.length + changes.shared.length > 0 ? EXIT.difference : EXIT.success;
    process.exitCode = status;
    for (const note of changes.notes) process.stderr.write(`aslmodel: note: ${printable(note)}\n`);
    if (json) await write(`${JSON.stringify(changes, undefined, 2)}\n`);
    else if (status === EXIT.difference) await write(`${describeChanges(changes, brief).join("\n")}\n`);
    return status;
  },
});
