/** A device for the bundled model's ADD and SUB to ZA, written apart from it, and its run in each format. */
import { hex, seeded } from "./support.js";

const START = 0x8000;

export function runDevice(seed: number, count: number, svl = 128) {
  const random = seeded(seed);
  const rows = svl / 8;
  const vector = () => Array.from({ length: svl / 32 }, () => random(2 ** 32));
  const x = Array.from({ length: 31 }, () => random(1000));
  const z = Array.from({ length: 32 }, vector);
  const za = [Array.from({ length: rows }, vector)];
  const steps = Array.from({ length: count }, (_, index) => {
    const [zm, rv, zn, offset, isSub] = [random(16), random(4), random(32), random(8), random(2)];
    const word = (0xc1201810 | (zm << 16) | (rv << 13) | (zn << 5) | (isSub << 3) | offset) >>> 0;
    const written = [0, 1].map((half) => ((x[8 + rv] + offset) % (rows / 2)) + (half * rows) / 2);
    const after = [...za[index]];
    for (const [half, row] of written.entries()) {
      after[row] = z[(zn + half) % 32].map((lane, at) => (isSub ? lane - z[zm][at] : lane + z[zm][at]) >>> 0);
    }
    za.push(after);
    return { pc: START + 4 * index, word, written };
  });
  return { svl, x, z, za, steps };
}

type Run = ReturnType<typeof runDevice>;

const groups = (lanes: number[], separator: string) =>
  lanes
    .toReversed()
    .map((lane) => hex(lane, 8))
    .join(separator);

export function asTarmac({ x, z, za, steps }: Run, style: "IT" | "ES" = "IT", cpu = "") {
  const front = (time: number) => (style === "IT" ? `${time} clk ${cpu && `${cpu} `}` : " ".repeat(20));
  const row = (time: number, at: number) =>
    `${front(time)}R ZA${at % 4}H_S_${at >> 2} ${groups(za[time][at], style === "IT" ? "_" : " ")}`;
  const lines = [
    ...x.map((value, at) => `${front(0)}R X${at} ${hex(value, 16)}`),
    ...z.map((value, at) => `${front(0)}R Z${at} ${groups(value, "_")}`),
    ...za[0].map((_, at) => row(0, at)),
    ...steps.flatMap(({ pc, word, written }, index) => [
      style === "IT"
        ? `${front(index + 1)}IT (${index + 1}) ${hex(pc, 8)} ${hex(word, 8)} O EL0t_n : ADD      za.s`
        : `${String(index + 1).padStart(11)} tic ES  (${hex(pc, 16)}:${hex(word, 8)}) O el0t_ns:         ADD      za.s`,
      ...written.map((at) => row(index + 1, at)),
    ]),
    `${steps.length} clk CADI E simulation_stopped`,
  ];
  return `${lines.join("\n")}\n`;
}

/** The layout is that of QEMU 11. */
export function asLog({ svl, x, z, za, steps }: Run) {
  const vector = (lanes: number[]) => groups(lanes, "").replace(/.{16}(?!$)/g, "$&:");
  const inRows = (fields: string[], width: number) =>
    fields.map((field, at) => field + (at % width === width - 1 || at === fields.length - 1 ? "\n" : " ")).join("");
  const named = (letter: string, at: number) => `${letter}${String(at).padStart(2, "0")}=`;
  const predicate = "0".repeat(svl / 32);
  const exit = { pc: START + 4 * steps.length, word: 0xd4000001 };
  return [...steps, exit]
    .map(({ pc, word }, index) =>
      [
        `----------------\nIN: main\n0x${hex(pc, 8)}:  ${hex(word, 8)}  .byte    0x00\n\n`,
        inRows(
          [` PC=${hex(pc, 16)}`, ...x.map((value, at) => named("X", at) + hex(value, 16)), ` SP=${hex(0x7000, 16)}`],
          3,
        ),
        "PSTATE=0000000040000000 -Z-- EL0t  SVCR=00000003 ZS  BTYPE=0     FPCR=00000000 FPSR=0800009f FPMR=0x0\n",
        inRows([...Array.from({ length: 16 }, (_, at) => named("P", at) + predicate), `FFR=${predicate}`], 8),
        inRows(
          z.map((value, at) => named("Z", at) + vector(value)),
          svl === 128 ? 2 : 1,
        ),
        ...za[index].map((value, at) => `ZA[${String(at).padStart(2, "0")}]=${vector(value)}\n`),
      ].join(""),
    )
    .join("");
}
