/** A finding's state: before the instruction, and after it by the model and by the peer. */
import { REGISTERS, type Register, registerWidth } from "../../runtime/state/layout.js";
import { hexText } from "../../runtime/values/text.js";
import { initialValue, type MemoryMap, type Result, valueAfter, vectorLength } from "../cases/case.js";
import { trimmed } from "../cases/hex.js";
import { describeOutcome } from "../cases/instruction.js";
import { LANE_SUFFIXES, type LaneFormat, lanesOf } from "../cases/lanes.js";
import { regionsOf } from "../cases/state.js";
import { grid, type Strip } from "./grid.js";
import { type Content, type Markup, markup } from "./markup.js";
import { type Comparison, groupBy } from "./results.js";

const VECTOR_TITLES: Partial<Record<Register["bank"], string>> = { ZAvector: "ZA", Z: "Z", ZT0: "ZT0" };

export function stateTables(comparison: Comparison): Content {
  const { testCase, model, peer, operands } = comparison;
  const registers = REGISTERS.filter(({ name }) =>
    [testCase.initial, model.final, peer?.final].some((state) => state?.[name] !== undefined),
  );
  const sizeOf = ({ name }: Register): LaneFormat["size"] => operands.formatOf(name)?.size ?? 32;
  const vectors = groupBy(
    registers.filter(({ bank }) => bank in VECTOR_TITLES),
    (register) => `${VECTOR_TITLES[register.bank]}, ${sizeOf(register)}-bit lanes`,
  );
  const scalars = registers.filter(({ bank }) => !(bank in VECTOR_TITLES));
  return [
    scalarTable(comparison, scalars),
    [...vectors].map(([caption, group]) => vectorGrid(comparison, caption, group)),
    memoryGrid(comparison),
  ];
}

function scalarTable(comparison: Comparison, registers: readonly Register[]): Markup {
  const { testCase, model, peer } = comparison;
  const row = (name: string, before: string, show: (result: Result) => string, differs: boolean): Markup => {
    const cell = (result: Result | undefined): Markup =>
      result && differs
        ? markup`<td class="differs"><mark>${show(result)}</mark></td>`
        : markup`<td>${result ? show(result) : "no answer"}</td>`;
    return markup`<tr><th scope="row">${name}</th><td>${before}</td>${cell(model)}${cell(peer)}</tr>\n`;
  };
  const rows = registers.map(({ name }) => {
    const show = (result: Result): string => trimmed(valueAfter(testCase, result, name));
    return row(name, trimmed(initialValue(testCase, name)), show, peer !== undefined && show(model) !== show(peer));
  });
  return markup`<table class="scalars"><thead><tr><td></td><th>before</th><th>model</th><th>${comparison.other}</th></tr></thead>
${row("outcome", "", describeOutcome, peer !== undefined && model.outcome !== peer.outcome)}${rows}</table>\n`;
}

function vectorGrid(comparison: Comparison, caption: string, registers: readonly Register[]): Content {
  const { testCase, model, peer, operands } = comparison;
  // A register that the operands name says best how to read the group's lanes.
  const { name: typical, bank } = registers.find(({ name }) => operands.sizeOf(name)) ?? registers[0];
  const after = operands.formatOf(typical) ?? { size: 32, kind: "bits" };
  const before = bank === "Z" ? (operands.formatOf(typical, operands.inputs) ?? after) : after;
  const modes = [initialValue(testCase, "svcr"), ...[model, peer ?? model].map((r) => valueAfter(testCase, r, "svcr"))];
  const width = registerWidth(bank, testCase.svl, Math.max(...modes.map((svcr) => vectorLength(testCase, svcr))));
  const strips = registers.map(({ name }): Strip => {
    const lanesAfter = (result: Result): bigint[] => lanesOf(valueAfter(testCase, result, name), width, after.size);
    return {
      name: `${name}.${LANE_SUFFIXES[after.size]}`,
      before: lanesOf(initialValue(testCase, name), width, after.size),
      model: lanesAfter(model),
      peer: peer && lanesAfter(peer),
    };
  });
  return grid(strips, {
    caption,
    other: comparison.other,
    size: after.size,
    formats: after.kind === "bits" ? undefined : { before, after },
    heading: ({ name }, first, last) => markup`${name}<small>lanes ${first}–${last}</small>`,
  });
}

function memoryGrid({ testCase, model, peer, other }: Comparison): Content {
  const strips = regionsOf(testCase.initial.mem).map(({ address, bytes }): Strip => {
    const overlaid = (stores: MemoryMap | undefined): bigint[] => {
      const result = Array.from(bytes, BigInt);
      for (const store of regionsOf(stores)) {
        store.bytes.forEach((byte, index) => {
          const offset = Number(store.address - address) + index;
          if (offset >= 0 && offset < result.length) result[offset] = BigInt(byte);
        });
      }
      return result;
    };
    return {
      name: hexText(address),
      before: overlaid(undefined),
      model: overlaid(model.final.mem),
      peer: peer && overlaid(peer.final.mem),
    };
  });
  const heading = ({ name }: Strip, first: number): Markup => markup`${hexText(BigInt(name) + BigInt(first))}`;
  return grid(strips, { caption: "Memory, bytes", size: 8, other, heading });
}
