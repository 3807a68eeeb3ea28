/** What the checker and the specialiser say of faulty ASL. */
import { expect, it } from "vitest";
import { compile } from "../../../generator/compile.js";
import { readSpec } from "../../../generator/read/index.js";
import { tempDir } from "../../support/index.js";
import { type Dialect, filesOf, framed } from "./support.js";

const DECLARATIONS = {
  asl0: "type Pair is (integer low, integer high)",
  asl1: "func Missing() => integer;\nfunc Narrow{N}(x : bits(N)) => bits(8) begin return x; end;",
};

async function faultsOf(dialect: Dialect, body: string, declarations = DECLARATIONS[dialect]) {
  const spec = await readSpec([tempDir(filesOf(dialect, [framed(dialect, body)], declarations))]);
  try {
    compile(spec, { reference: false });
  } catch (error) {
    return (error as Error).message;
  }
  return "no fault";
}

it.each<[Dialect, string, message: string, help?: string]>([
  ["asl0", "r = Uint(a);", "unknown function `Uint`", "did you mean `UInt`?"],
  ["asl0", "integer total = 1;\nr = totl;", "unknown name `totl`", "did you mean `total`?"],
  ["asl0", "integer nreg = 1;\nnreq = 2;", "unknown name `nreq`", "did you mean `nreg`?"],
  ["asl0", "Pair p;\nr = p.hihg;", "Pair has no field `hihg`"],
  ["asl0", "intger x = 1;", "unknown type `intger`", "did you mean `integer`?"],
  ["asl0", "r = a;", "`r` must be integer, but this is bits(64)", "`UInt(...)`"],
  ["asl0", "if a<0> then r = 1;", "a condition must be boolean", "x == '1'"],
  ["asl0", "a = a<7:0>;", "`a` must be bits(64), but this is bits(8)", "ZeroExtend"],
  ["asl0", "r = UInt(a + b<7:0>);", "`+` needs equal widths"],
  ["asl0", "r = UInt(a<64>);", "bits 64:64 lie outside bits(64)"],
  ["asl0", "r = UInt(a<0:7>);", "this slice runs backwards"],
  ["asl0", "r = UInt(a[3]);", "bits(64) is not an array", "x<i>"],
  ["asl0", "r = 4 / 2;", "`/` does not apply to integer and integer", "`DIV`"],
  ["asl0", "r = UInt(a, b);", "no `UInt` takes (bits(64), bits(64))", "it takes (bits(N))"],
  ["asl0", "r = UInt(Zeros());", "nothing here gives the width `N` of `Zeros`"],
  ["asl0", "integer r = 1;", "`r` is declared twice"],
  ["asl0", "constant integer k = 1;\nk = 2;", "`k` cannot be changed"],
  ["asl0", "Z[0, 64] = a;", "`Z` needs `width == CurrentVL()`"],
  ["asl0", "X[32, 64] = a;", "there is no such X register"],
  ["asl1", "UInt(a);", "the result of `UInt` is not used"],
  ["asl1", "r = 3 DIV 2;", "`DIV` leaves a remainder", "`DIVRM`"],
  ["asl1", "r = Missing();", "`Missing` has no body here"],
  ["asl1", "r = UInt(Narrow(a));", "this needs bits(8), but has bits(64)"],
  ["asl1", "r = UInt(FPAdd_ZA(a[7:0], b[7:0], FPCR()));", "`FPAdd_ZA` has no body here"],
  ["asl1", "throw 1;", "only an exception can be thrown"],
  ["asl1", "assert FALSE;", "the operation always fails"],
])("%s: %s", async (dialect, body, message, help) => {
  const text = await faultsOf(dialect, body);
  expect(text).toMatch(/^.*\.asl:\d+:\d+: error: .*\n.*\n +\^+/);
  expect(text).toContain(message);
  if (help) expect(text.slice(text.indexOf("help:"))).toContain(help);
});

it("reports several faults in one run", async () => {
  const text = await faultsOf("asl0", "r = one;\nr = a;\nTwo();");
  expect(text.match(/: error: /g)).toHaveLength(3);
});

it("refuses two functions that no call could tell apart", async () => {
  const twins = "integer Size(bits(8) x)\n    return 8;\ninteger Size(bits(16) x)\n    return 16;";
  expect(await faultsOf("asl0", "r = 1;", twins)).toMatch(/:5:\d+: error: `Size` is already declared for these types/);
});
