import { tempDir } from "../../support/index.js";
import { modelOf } from "../generate/support.js";

export type Dialect = "asl0" | "asl1";

/** A page whose only word is `number`, or with `fields`, whose low bits are those. */
export function page(dialect: Dialect, number: number, operation: string, { decode = "", fields = "00000000" } = {}) {
  return `@instruction P${number}
@dialect ${dialect}
@encoding p${number}
@bits ${number.toString(2).padStart(24, "0")} ${fields}
@syntax P${number}
@decode
${decode || "assert TRUE;"}
@operation
${operation}
`;
}

const FRAMES = {
  asl0: (body: string) => `bits(64) a = X[1, 64];\nbits(64) b = X[2, 64];\ninteger r;\n${body}\nV[0, 128] = r<127:0>;`,
  asl1: (body: string) => `let a = X{64}(1);\nlet b = X{64}(2);\nvar r : integer;\n${body}\nV{128}(0) = r[127:0];`,
};

/** Puts a program between reading `a` and `b`, two bits(64), and writing the integer `r`. */
export const framed = (dialect: Dialect, body: string) => FRAMES[dialect](body);

export function filesOf(dialect: Dialect, operations: string[], declarations = "") {
  const files = Object.fromEntries(operations.map((each, at) => [`p${at}.asl`, page(dialect, at, each)]));
  return declarations ? { ...files, "shared.asl": `@dialect ${dialect}\n@declarations\n${declarations}` } : files;
}

/** Builds both models. `machines` gives one for each way in which the code is compiled. */
export async function build(files: Record<string, string>) {
  const folder = tempDir(files);
  const [tuned, reference] = [await modelOf([folder]), await modelOf([folder], { reference: true })];
  const machines = (options = { svl: 128 }) => ({
    optimised: tuned.model.createMachine(options),
    traced: tuned.model.createMachine({ ...options, tracer: {} }),
    reference: reference.model.createMachine(options),
  });
  return { machines, folders: [tuned.out, reference.out] };
}

/** Builds framed programs. `run` gives the low 128 bits of `r`, signed, from each build. */
export async function programs(dialect: Dialect, bodies: string[], declarations = "") {
  const operations = bodies.map((body) => framed(dialect, body));
  const { machines, folders } = await build(filesOf(dialect, operations, declarations));
  const all = Object.values(machines());
  const run = (number: number, a: bigint, b: bigint) =>
    all.map((machine) => {
      machine.set("x1", a);
      machine.set("x2", b);
      try {
        const outcome = machine.step(number << 8);
        return outcome === "ok" ? BigInt.asIntN(128, machine.get("z0")) : outcome;
      } catch (error) {
        return (error as Error).message.replace(/^\w+\.asl:\d+: /, "");
      }
    });
  return { run, folders };
}

export const thrice = (value: bigint | string) =>
  Array(3).fill(typeof value === "bigint" ? BigInt.asIntN(128, value) : value);

export const EDGES = [0n, 1n, 2n, 7n, 0x80n, 0xffffn, 0x7fffffffn, 0x80000000n, 0xffffffffn, 0x100000000n].concat([
  2n ** 53n + 1n,
  2n ** 63n - 1n,
  2n ** 63n,
  2n ** 64n - 1n,
  2n ** 64n - 7n,
  0x123456789abcdef0n,
]);

export const u = (width: number, value: bigint) => BigInt.asUintN(width, value);
export const s = (width: number, value: bigint) => BigInt.asIntN(width, value);
export const floor = (a: bigint, b: bigint) => a / b - (a % b !== 0n && a < 0n !== b < 0n ? 1n : 0n);
