/** The limits on ASL as it is compiled and run, each under a cap on memory and time. */
import { beforeAll, describe, expect, it } from "vitest";
import { capped, tempDir } from "../../support/index.js";
import { modelOf } from "../generate/support.js";
import { filesOf, framed } from "./support.js";

const folderOf = (bodies: string[], declarations = "") =>
  tempDir(
    filesOf(
      "asl1",
      bodies.map((body) => framed("asl1", body)),
      declarations,
    ),
  );

function expectRefusal({ status, stderr }: ReturnType<typeof capped>, message: string) {
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(status).toBe(2);
}

const chain = (count: number, body: (next: string) => string) =>
  Array.from({ length: count }, (_, at) => {
    const rest = at + 1 < count ? body(`F${at + 1}`) : "return x;";
    return `func F${at}{N}(x : bits(N)) => bits(N) begin ${rest} end;`;
  }).join("\n");

const VECTOR_CALL = "Z{CurrentVL()}(1) = F0(Z{CurrentVL()}(1));";

it.each([
  ["bit width", "var x : bits(1048577);", "", "over the limit of 1048576 bits"],
  ["array length", "var x : array [[1025]] of integer;", "", "limit of 1024 elements"],
  [
    "room for vectors",
    "var x : array [[8]] of bits(131072);\nx[[UInt(a)]][0] = '1';\nvar y = x; y[[0]][1] = '1';\n".concat(
      ...Array.from(
        { length: 7 },
        (_, at) => `var z${at} = y; z${at}[[${at}]][2] = '1'; r = r + UInt(z${at}[[UInt(b)]][7:0]);\n`,
      ),
    ),
    "",
    "vectors need more than the limit",
  ],
  ["depth of calls", VECTOR_CALL, chain(70, (next) => `return ${next}(x);`), "calls nest more than 64 deep"],
  ["statements", VECTOR_CALL, chain(40, (next) => `return ${next}(${next}(NOT x));`), "more than 50000 statements"],
])("refuses to generate past the limit on %s", (_, body, declarations, message) => {
  expectRefusal(
    capped(["generate", ".", "--out", "model"], { cwd: folderOf([body], declarations), heapMB: 512 }),
    message,
  );
});

describe("as the model runs", () => {
  const RUNS = [
    ["an endless loop", "while UInt(a) >= 0 do r = 1 - r; end;", "loop and recursion steps"],
    ["a long counted loop", "for i = 0 to UInt(a) do r = 1 - r; end;", "loop and recursion steps"],
    ["endless recursion", "r = Deeper(UInt(a));", "passed a limit"],
    ["recursion that branches", "r = Wider(UInt(a[5:0]));", "loop and recursion steps"],
    ["a huge shift", "r = (1 << UInt(a)) MOD 7;", "limit of 4194304 bits"],
    ["a huge power", "r = (3 ^ UInt(a)) MOD 7;", "limit of 4194304 bits"],
    ["repeated squaring", "r = UInt(a);\nfor i = 1 to 99 do r = r * r; end;\nr = r MOD 7;", "limit of 4194304 bits"],
    ["a huge real", "r = RoundDown(3.0 ^ UInt(a)) MOD 7;", "bits"],
    ["a huge width", "r = UInt(Ones{UInt(a)}());", "over the limit of 1048576 bits"],
  ];
  const DECLARATIONS = `func Deeper(n : integer) => integer begin return if n < 0 then 0 else Deeper(n + 1) + 1; end;
func Wider(n : integer) => integer begin return if n == 0 then 0 else Max(Wider(n - 1), Wider(n - 1)); end;`;
  let model: string;
  beforeAll(async () => {
    model = (
      await modelOf([
        folderOf(
          RUNS.map(([, body]) => body),
          DECLARATIONS,
        ),
      ])
    ).out;
  });

  it.each(RUNS.map(([name, , message], number) => [name, number, message] as const))(
    "stops %s",
    (_, number, message) => {
      expectRefusal(capped(["run", "--model", model, `p${number}`, "--set", "x1=0xffffffffffff"]), message);
    },
  );
});
