/** What the compiler does with a release's pseudocode that it would refuse in the user's own, and with open choices. */
import { expect, it } from "vitest";
import { tempDir } from "../../support/index.js";
import { modelOf, step } from "../generate/support.js";

const escaped = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
const code = (section: string, text: string) =>
  `<ps_section><ps><pstext section="${section}">${escaped(text)}</pstext></ps></ps_section>`;

/** A page whose top bits are `bits`. The rest are the field `imm`. */
function page(name: string, bits: string, operation: string, decode = "integer n = UInt(imm);") {
  const fixed = [...bits].map((bit) => `<c>${bit}</c>`).join("");
  const rest = 32 - bits.length;
  return `<instructionsection id="${name}" title="${name}" type="instruction"><heading>${name}</heading><classes><iclass>
<regdiagram form="32" psname="A64.sme.toy.${name}"><box hibit="31" width="${bits.length}">${fixed}</box>
<box hibit="${rest - 1}" width="${rest}" name="imm" usename="1"><c colspan="${rest}"/></box></regdiagram>
<encoding name="${name}"><asmtemplate><text>${name}</text></asmtemplate></encoding>${code("Decode", decode)}
</iclass></classes>${code("Execute", operation)}</instructionsection>`;
}

const SHARED = `enumeration Unpredictable {Unpredictable_TOY};
enumeration AccessType {AccessType_GPR};
type AccessDescriptor is (AccessType acctype, boolean acqsc)
integer Level(boolean old)
    if old || UsingAArch32() then return Misspelt();
    return 5;`;

/** The prelude has a function of this name to fall back on. */
const UNPARSED = "bits(N) FPAdd_ZA(bits(N) a, bits(N) b, FPCRType fpcr)\n    return a b;";

function release(pages: Record<string, [bits: string, operation: string, decode?: string]>, more = "") {
  const files = Object.entries(pages).map(([name, parts]) => [`${name}.xml`, page(name, ...parts)]);
  const shared = `<instructionsection id="shared_pseudocode" type="pseudocode">${code("Functions", `${SHARED}\n${more}`)}${code("Functions", UNPARSED)}</instructionsection>`;
  return modelOf([tempDir({ ...Object.fromEntries(files), "shared_pseudocode.xml": shared })]);
}

it("leaves out just the encodings that reach a fault", async () => {
  const { model, leftOut } = await release({
    sound: ["000", "X[0, 64] = Level(FALSE)<63:0>;"],
    faulty: ["001", "X[0, 64] = Level(n == 1)<63:0>;"],
    unread: ["101", "X[0, 64] = FPAdd_ZA(X[1, 64], X[2, 64], FPCR[]);"],
    positional: ["110", "X[0, 64] = ZeroExtend(SCTLR_EL1<4>, 64);"],
  });
  expect(leftOut.map(({ name, stage, reason }) => [name, stage, reason.replace(/:\d+:/, ":")])).toEqual([
    ["faulty", "check", "shared_pseudocode.xml: unknown function `Misspelt`"],
    ["positional", "generate", expect.stringContaining("the platform describes SCTLR_EL1 by its fields")],
    ["unread", "parse", "shared_pseudocode.xml: `a b` has a space in it, so it is not one name"],
  ]);
  expect(step(model, 0).get("x0")).toBe(5n);
  expect(step(model, 0x20000000).outcome).toBe("unknown");
});

it("reads a control field that the platform names, takes any other as zero, and lets neither change", async () => {
  const { model } = await release({
    named: ["00", "X[0, 64] = ZeroExtend(CPACR_EL1.SMEN, 64);"],
    other: ["01", "X[0, 64] = if HCR_EL2.<E2H, TGE> == '00' && SCTLR_EL1.A == '0' then TPIDR_EL0 else Zeros(64);"],
    write: ["10", "SCTLR_EL1.A = imm<0>;"],
  });
  expect(step(model, 0).get("x0")).toBe(3n);
  expect(step(model, 0x40000000, { tpidr_el0: 7n }).get("x0")).toBe(7n);
  expect(step(model, 0x80000000).outcome).toBe("ok");
  expect(() => step(model, 0x80000001)).toThrow(/^write.xml:\d+: this changes a system register/);
});

const STORE = "AccessDescriptor access;\nMem[X[1, 64], 4, access] = X[2, 32];";

it.each([
  ["in order", "i", "", [1, 2, 3, 4]],
  ["in reverse", "3 - i", "", [4, 3, 2, 1]],
  ["but for one address", "i", "    if address == 0x1001<63:0> then return;\n", [0, 0, 0, 0]],
  ["but for one value", "i", "    if value == 0x04030201<31:0> then return;\n", [0, 0, 0, 0]],
])("follows an accessor that stores bytes %s", async (_, index, exception, bytes) => {
  const accessor = `Mem[bits(64) address, integer size, AccessDescriptor access] = bits(size*8) value
${exception}    for i = 0 to size - 1
        StoreMemory(address + i, value<8*(${index})+7:8*(${index})>);`;
  const { model } = await release({ store: ["0", STORE] }, accessor);
  const machine = model.createMachine({ svl: 128 });
  machine.memory.map(0x1001n, new Uint8Array(4));
  machine.set("x1", 0x1001n);
  machine.set("x2", 0x04030201n);
  expect([machine.step(0), ...machine.memory.read(0x1001n, 4)]).toEqual(["ok", ...bytes]);
});

it("gives a word to the special case, even one that is left out", async () => {
  const { model } = await release({
    general: ["0", "X[0, 64] = 1<63:0>;"],
    special: ["000", "X[0, 64] = 2<63:0>;"],
    broken: ["001", "Misspelt();"],
  });
  expect([0x40000000, 0].map((word) => step(model, word).get("x0"))).toEqual([1n, 2n]);
  expect(step(model, 0x20000000).outcome).toBe("unknown");
});

it("says on which choices a result depended, each time, and takes other answers", async () => {
  const decode = "boolean early = ConstrainUnpredictableBool(Unpredictable_TOY);\ninteger length = CurrentVL;";
  const { model } = await release({
    open: ["0", "X[0, 64] = if early then bits(64) UNKNOWN else length<63:0>;", decode],
  });
  const machine = model.createMachine({ svl: 128, vl: 256 });
  for (const [svcr, length] of [
    [3n, 128n],
    [0n, 256n],
  ]) {
    machine.set("svcr", svcr);
    machine.step(0);
    expect([machine.get("x0"), machine.choices]).toEqual([length, [{ name: "Unpredictable_TOY", value: false }]]);
  }
  const other = model.createMachine({ svl: 128, choices: { Unpredictable_TOY: true } });
  other.step(0);
  expect(other.choices).toEqual([{ name: "Unpredictable_TOY", value: true }, { name: "UNKNOWN" }]);
});
