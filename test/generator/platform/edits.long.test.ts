/** An edit to a release's shared pseudocode takes effect, or else `generate` says that it does not. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { release, tempFile } from "../../support/index.js";
import { modelOf } from "../generate/support.js";

/** Replaces `from` in the first block of pseudocode that begins with a comment naming `title`. */
type Edit = [title: string, from: string | RegExp, to: string];

const BLOCK = /(<pstext[^>]*>|<p class="pseudocode">)(.*?)(?=<\/pstext>|<\/p>)/gs;

async function modelWith(name: string, pages: string[], edits: Edit[]) {
  const [folder, form] = [release(name) ?? "", name.startsWith("xml") ? "xml" : "html"];
  const left = new Set(edits);
  const text = readFileSync(join(folder, `shared_pseudocode.${form}`), "utf8").replace(BLOCK, (whole, tag, block) => {
    let code = block.replace(/<[^>]*>/g, "");
    const fitting = [...left].filter(([title]) => new RegExp(`^\\s*// ${title}\\b`).test(code));
    for (const edit of fitting) {
      const before = code;
      code = code.replace(edit[1], edit[2]);
      if (code !== before) left.delete(edit);
    }
    return fitting.length > 0 ? tag + code : whole;
  });
  expect([...left]).toEqual([]);
  const notes: string[] = [];
  const options = { shared: tempFile(`shared_pseudocode.${form}`, text), onNote: (note: string) => notes.push(note) };
  const { model } = await modelOf(
    pages.map((page) => join(folder, `${page}.${form}`)),
    options,
  );
  const run = (line: string, initial: Record<string, bigint>, shown: string) => {
    const machine = model.createMachine({ svl: 128 });
    for (const [register, value] of Object.entries(initial)) machine.set(register, value);
    machine.memory.map(
      0x1000n,
      Uint8Array.from({ length: 64 }, (_, at) => at),
    );
    const outcome = machine.step(model.assemble(line));
    return outcome === "ok" ? machine.get(shown) : outcome;
  };
  return { run, notes: notes.filter((note) => note.includes("does not follow")) };
}

const ADD = "add za.s[w8, 0], {z0.s-z1.s}, z2.s";

describe.skipIf(!release("xml-2025-09"))("xml-2025-09", () => {
  const PAGES = ["add_za_zzv", "ldr_imm_gen"];
  const results = ({ run }: Awaited<ReturnType<typeof modelWith>>) => ({
    zaOff: run(ADD, { svcr: 1n, z0: 5n }, "za[0]"),
    zaOn: run(ADD, { z0: 5n }, "za[0]"),
    unaligned: run("ldr w0, [x1]", { x1: 0x1001n }, "x0"),
    aligned: run("ldr w0, [x1]", { x1: 0x1004n }, "x0"),
    stack: run("ldr w0, [sp]", { sp: 0x1008n }, "x0"),
  });
  const AS_RELEASED = { zaOff: "trap", zaOn: 5n, unaligned: 0x04030201n, aligned: 0x07060504n, stack: "fault" };

  it.each<[string, Edit, object]>([
    [
      "an enable check",
      ["CheckStreamingSVEAndZAEnabled", /PSTATE.ZA == /, "PSTATE.ZA != "],
      { zaOff: 5n, zaOn: "trap" },
    ],
    ["ZAvector", ["ZAvector", /\[width-1:0\] = value/, "[width-1:0] = value + 1"], { zaOn: 6n }],
    ["the alignment check", ["AlignmentEnforced", /return A == /, "return A != "], { unaligned: "fault" }],
    ["the use of that check", ["Mem", /AArch64_UnalignedAccessFaults\(.*?\)/, "TRUE"], { unaligned: "fault" }],
    ["the check of SP", ["CheckSPAlignment", /sp, 16/, "sp, 8"], { stack: 0x0b0a0908n }],
    ["the byte order", ["BigEndian", /E0E != /, "E0E == "], { unaligned: 0x01020304n, aligned: 0x04050607n }],
  ])("follows an edit to %s", async (_, edit, changed) => {
    const edited = await modelWith("xml-2025-09", PAGES, [edit]);
    expect([results(edited), edited.notes]).toEqual([{ ...AS_RELEASED, ...changed }, []]);
  });

  it("names a function that it replaces once that has changed, but not for layout, comments or local names", async () => {
    const edited = await modelWith("xml-2025-09", PAGES, [
      ["AArch64_TranslateAddress", /\bresult\b/g, "translated"],
      ["AArch64_TranslateAddress", /\bva\b/g, "input"],
      ["SMEAccessTrap", /begin\n/, "begin   // Another comment.\n\n"],
      ["CurrentSVL", /\* 128/, "* 256"],
    ]);
    expect(edited.notes).toEqual([
      expect.stringMatching(/^the model does not follow this spec's CurrentSVL \(shared_/),
    ]);
    expect(results(edited)).toEqual(AS_RELEASED);
  });
});

describe.skipIf(!release("html-2022-09"))("html-2022-09", () => {
  it.each<[string, Edit[], bigint]>([
    ["nothing", [], 5n],
    ["Elem", [["Elem", /return vector(.*);/, "return vector$1 + 1;"]], 0x00000002_00000002_00000002_00000007n],
    ["the standard library", [["UInt", /return result;/, "return result + 1;"]], 0n],
  ])("follows an edit to %s", async (_, edits, row) => {
    const { run, notes } = await modelWith("html-2022-09", ["add_za_zzv"], edits);
    expect([run(ADD, { z0: 5n }, "za[0]"), notes]).toEqual([row, []]);
  });
});
